import { posix } from 'node:path';
import { type Area, parseArea } from '../model/address.js';
import { digest } from '../model/digest.js';
import type { NumberFormat } from '../model/number-format.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import { SharedStrings, unescapeText } from './strings.js';
import { readStyles } from './styles.js';
import { damaged, type ReadOptions, type Workbook, WPS_PICTURE_SHEET } from './workbook.js';
import { readWorksheet } from './worksheet.js';
import { Xml } from './xml.js';
import type { Zip, ZipEntry } from './zip.js';

interface Relationship {
  id: string;
  /** The last word of its type, which transitional and strict OOXML share. */
  kind: string;
  target: string;
}

function relationshipsOf(zip: Zip, part: string): Relationship[] {
  const folder = posix.dirname(part);
  const entry = zip.find(posix.join(folder, '_rels', `${posix.basename(part)}.rels`));
  if (!entry) return [];
  const xml = new Xml(zip.unpack(entry), entry.name);
  const found: Relationship[] = [];
  xml.root();
  xml.each('Relationship', () => {
    const target = (xml.attribute('Target') ?? '').replaceAll('\\', '/');
    found.push({
      id: xml.attribute('Id') ?? '',
      kind: posix.basename(xml.attribute('Type') ?? ''),
      target: posix.join(target.startsWith('/') ? '.' : folder, target),
    });
  });
  return found;
}

/** A target is a URI; writers differ on whether the zip's own name for the part keeps the percent signs. */
function findPart(zip: Zip, target: string): ZipEntry | undefined {
  try {
    return zip.find(target) ?? zip.find(decodeURIComponent(target)) ?? zip.find(encodeURI(target));
  } catch {
    return undefined;
  }
}

/** The part that an Office package names as its document. */
export function mainPart(zip: Zip): ZipEntry | undefined {
  const main = relationshipsOf(zip, '').find(({ kind }) => kind === 'officeDocument');
  return findPart(zip, main?.target ?? 'xl/workbook.xml');
}

/** The totals rows of a sheet's Tables. */
function totalsOf(zip: Zip, sheet: ZipEntry): Area[] {
  return relationshipsOf(zip, sheet.name).flatMap(({ kind, target }) => {
    const part = kind === 'table' ? findPart(zip, target) : undefined;
    if (!part) return [];
    const xml = new Xml(zip.unpack(part), part.name);
    xml.root();
    const [area, rows] = [parseArea(xml.attribute('ref') ?? ''), Number(xml.attribute('totalsRowCount'))];
    return area && rows > 0 ? { ...area, top: Math.max(area.top, area.bottom - rows + 1) } : [];
  });
}

/** Excel stores a picture in a cell as the error #VALUE!, with a rich value behind it. */
function hasPictures(zip: Zip): boolean {
  const kinds = zip.find('xl/richData/rdrichvaluestructure.xml');
  return !kinds || /_(local|web)image/i.test(zip.unpack(kinds).toString());
}

/** A new workbook's spare sheets are small, so no larger one is unpacked to see whether it has a value. */
const LARGEST_BLANK = 4000;
const isBlank = (zip: Zip, sheet: ZipEntry): boolean => {
  try {
    return (
      sheet.size < LARGEST_BLANK && /^(?![^]*<(\w+:)?(v|is|f)[\s>/])[^]*sheetData/.test(zip.unpack(sheet).toString())
    );
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
};

/** From this many bytes of XML, a sheet is inflated on another thread while this one reads the shared strings. */
const WORTH_A_THREAD = 4_000_000;

/** Opens an .xlsx or .xlsm; nothing if the package is another kind of Office document. */
export function openXlsx(zip: Zip, main: ZipEntry, options: ReadOptions): Workbook | undefined {
  const xmlOf = (entry: ZipEntry): Xml => new Xml(zip.unpack(entry), entry.name, options.keepLineEnds);
  const xml = xmlOf(main);
  if (xml.root() !== 'workbook') return undefined;

  const relationships = relationshipsOf(zip, main.name);
  const parts = new Map<string, ZipEntry>();
  let date1904 = false;
  const addSheet = (): void => {
    const name = unescapeText(xml.attribute('name') ?? '');
    const id = xml.attribute(':id');
    const relationship = relationships.find((found) => found.id === id);
    // Charts, dialogs and macro sheets hold no data; an old macro module has an empty id.
    if (relationship ? relationship.kind !== 'worksheet' : id === '') return;
    if (name === WPS_PICTURE_SHEET) return;
    const entry = relationship && findPart(zip, relationship.target);
    if (!entry) throw damaged(m('read.missingSheetPart', { sheet: show(name) }));
    if (parts.has(name)) throw damaged(m('read.duplicateSheet', { sheet: show(name) }));
    parts.set(name, entry);
  };
  xml.children((name) => {
    if (name === 'workbookPr') date1904 = /^\s*(1|true)\s*$/.test(xml.attribute('date1904') ?? '');
    else if (name === 'sheets') xml.each('sheet', addSheet);
  });

  const [strings, styles] = ['sharedStrings', 'styles'].map((wanted) => {
    const target = relationships.find(({ kind }) => kind === wanted)?.target;
    return findPart(zip, target ?? posix.join(posix.dirname(main.name), `${wanted}.xml`));
  });
  let shared: SharedStrings | undefined;
  let formats: NumberFormat[] | undefined;
  const sharedStrings = (): SharedStrings => (shared ??= new SharedStrings(strings && xmlOf(strings)));
  return {
    isText: false,
    get sheets() {
      const [ofStrings, ofStyles] = [strings, styles].map((entry) => (entry ? zip.signature(entry) : '-'));
      const tables = [...zip.entries].flatMap(([name, entry]) => (name.includes('/tables/') ? entry.crc : []));
      return [...parts].map(([name, part]) => {
        const bareSignature = digest(`${ofStyles} ${date1904} ${tables.join()}`, zip.signature(part));
        const weight = part.size + (strings?.size ?? 0) / parts.size;
        return {
          name,
          signature: digest(bareSignature, ofStrings!),
          bareSignature,
          weight,
          isBlank: isBlank(zip, part),
        };
      });
    },
    async prepare(sheet) {
      const part = parts.get(sheet);
      if (!part || part.size < WORTH_A_THREAD || shared) return;
      const inflating = zip.inflateAhead(part);
      try {
        const table = sharedStrings();
        // This thread would otherwise wait, and a sheet that is most of its workbook uses most of the strings.
        const others = [...parts.values()].reduce((sum, { size }) => sum + size, -part.size);
        if (part.size > others) table.decodeAll();
      } catch {
        // Reading the sheet will say what is wrong.
      }
      await inflating;
    },
    read(sheet, topRows) {
      formats ??= styles ? readStyles(xmlOf(styles)) : [];
      return readWorksheet(xmlOf(parts.get(sheet)!), {
        strings: sharedStrings(),
        formats,
        date1904,
        topRows,
        totals: totalsOf(zip, parts.get(sheet)!),
        limits: options.limits,
        hasPictures: () => hasPictures(zip),
        keepsFormulaText: options.keepLineEnds,
      });
    },
    digestStrings: (ranges) => sharedStrings().digest(ranges),
  };
}
