import { cellName } from '../../src/model/address.js';
import { zip, type ZipOptions } from './zip.js';

export type Value = string | number | boolean | null | undefined;
export type CellSpec = Value | { v?: Value; format?: string; formula?: string; error?: string };
export type Rows = CellSpec[][];
export type SheetSpec = Rows | { rows: Rows; merges?: string[] } | { xml: string | Buffer };

export const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n';

export const escapeXml = (text: string) =>
  text
    .replaceAll(/_(?=x[\da-f]{4}_)/gi, '_x005F_')
    .replaceAll(/[^\t\n -\ufffd]/g, (char) => `_x${char.charCodeAt(0).toString(16).padStart(4, '0')}_`)
    .replaceAll(/[&<>"]/g, (char) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' })[char]!);

export const date = (serial: number, format = 'yyyy-mm-dd') => ({ v: serial, format });
export const sheetXml = (rows: string, after = '') => ({
  xml: `<worksheet xmlns="${MAIN}"><sheetData>${rows}</sheetData>${after}</worksheet>`,
});

const relationships = (targets: [kind: string, target: string][]) =>
  `${HEAD}<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${targets
    .map(([kind, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${target}"/>`)
    .join('')}</Relationships>`;

/** The parts of a workbook, written the way Excel writes them. */
export function workbookParts(
  sheets: Record<string, SheetSpec>,
  { date1904 = false } = {},
): Record<string, string | Buffer> {
  const strings = new Map<string, number>();
  const formats = new Map<string, number>();
  const indexIn = (map: Map<string, number>, key: string) => map.get(key) ?? map.set(key, map.size).size - 1;

  const cellXml = (spec: CellSpec, address: string) => {
    const { v, format, formula, error } =
      typeof spec === 'object' && spec !== null
        ? spec
        : { v: spec, format: undefined, formula: undefined, error: undefined };
    const start = `<c r="${address}"${format ? ` s="${indexIn(formats, format) + 1}"` : ''}`;
    const f = formula ? `<f>${escapeXml(formula)}</f>` : '';
    if (error) return `${start} t="e">${f}<v>${error}</v></c>`;
    if (v === null || v === undefined) return f || format ? `${start}>${f}</c>` : '';
    if (typeof v === 'string')
      return f ? `${start} t="str">${f}<v>${escapeXml(v)}</v></c>` : `${start} t="s"><v>${indexIn(strings, v)}</v></c>`;
    return `${start}${typeof v === 'boolean' ? ' t="b"' : ''}>${f}<v>${Number(v)}</v></c>`;
  };
  const worksheet = (spec: SheetSpec) => {
    if ('xml' in spec) return spec.xml;
    const { rows, merges = [] } = Array.isArray(spec) ? { rows: spec } : spec;
    const width = rows.reduce((most, row) => Math.max(most, row.length), 1);
    const data = rows
      .map((row, y) => `<row r="${y + 1}">${row.map((cell, x) => cellXml(cell, cellName(y, x))).join('')}</row>`)
      .join('');
    const merged =
      merges.length > 0 ? `<mergeCells>${merges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>` : '';
    return `${HEAD}<worksheet xmlns="${MAIN}"><dimension ref="A1:${cellName(Math.max(rows.length, 1) - 1, width - 1)}"/><sheetData>${data}</sheetData>${merged}</worksheet>`;
  };

  const names = Object.keys(sheets);
  const files = names.map((_, i) => `worksheets/sheet${i + 1}.xml`);
  const worksheets = Object.fromEntries(names.map((name, i) => [`xl/${files[i]}`, worksheet(sheets[name]!)]));
  const targets: [string, string][] = [
    ...files.map((file): [string, string] => ['worksheet', file]),
    ['sharedStrings', 'sharedStrings.xml'],
    ['styles', 'styles.xml'],
  ];
  const override = (kind: string, part: string) =>
    `<Override PartName="/xl/${part}" ContentType="${CONTENT}.${kind}+xml"/>`;
  const text = (value: string) =>
    `<si><t${/^\s|\s$|\n/.test(value) ? ' xml:space="preserve"' : ''}>${escapeXml(value)}</t></si>`;
  const codes = [...formats.keys()];
  return {
    '[Content_Types].xml': `${HEAD}<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${override('sheet.main', 'workbook.xml')}${targets.map(([kind, part]) => override(kind, part)).join('')}</Types>`,
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `${HEAD}<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><workbookPr${date1904 ? ' date1904="1"' : ''}/><sheets>${names.map((name, i) => `<sheet name="${escapeXml(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships(targets),
    'xl/styles.xml': `${HEAD}<styleSheet xmlns="${MAIN}"><numFmts count="${codes.length}">${codes.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${escapeXml(code)}"/>`).join('')}</numFmts><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts><fills count="1"><fill><patternFill patternType="none"/></fill></fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0"/></cellStyleXfs><cellXfs count="${codes.length + 1}"><xf numFmtId="0" xfId="0"/>${codes.map((_, i) => `<xf numFmtId="${164 + i}" xfId="0" applyNumberFormat="1"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `${HEAD}<sst xmlns="${MAIN}" uniqueCount="${strings.size}">${[...strings.keys()].map(text).join('')}</sst>`,
    ...worksheets,
  };
}

export function workbook(sheets: Record<string, SheetSpec>, options: ZipOptions & { date1904?: boolean } = {}): Buffer {
  return zip(workbookParts(sheets, options), options);
}
