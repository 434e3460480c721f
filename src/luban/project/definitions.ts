// What the files of definitions say, as it is written. It is plain data, and is kept in the cache with each file.
import { cellIn } from '../../layout/table/rows.js';
import { type Diagnostic, InputError, messageOf, type Place } from '../../model/diagnostic.js';
import { placeOf } from '../../model/draft.js';
import { isScalar, type JsonObject, recordsOf } from '../../model/json.js';
import type { Path } from '../../model/key-path.js';
import { decodeText } from '../../read/encodings.js';
import type { Workbook } from '../../read/workbook.js';
import { Xml } from '../../read/xml.js';
import type { LubanRecord } from '../data/from-sheet.js';
import { recordsInSheet, sheetIn } from '../data/records.js';
import { type Attributes, type Field, fullName, moduleOf, type Types } from '../model.js';
import { splitTypeCell } from '../sheet/type-text.js';
import { t } from '../../words/phrase.js';

export interface Written {
  /** By XML's names. */
  says: Attributes;
  place: Place;
  /** The cells of some of what it says. */
  cells?: Record<string, string | undefined>;
}

export interface Definition extends Written {
  kind: 'table' | 'bean' | 'enum' | 'constalias' | 'refgroup';
  /** The full one. */
  name: string;
  module: string;
  /** A bean's fields, or an enum's items. */
  members: Written[];
}

export interface Definitions {
  definitions: Definition[];
  diagnostics: Diagnostic[];
}

const ATTRIBUTES =
  'name value input index mode group output readSchemaFromFile parent alias sep type variants flags unique ref comment'.split(
    ' ',
  );
const KINDS = new Set(['table', 'bean', 'enum', 'constalias', 'refgroup']);

export function readXmlDefinitions(bytes: Buffer, file: string): Definitions {
  const xml = new Xml(Buffer.from(decodeText(bytes, 'auto', []).replace(/^<\?xml[^>]*>/, '')), 'the file');
  const definitions: Definition[] = [];
  const written = (): Written => ({
    place: { file },
    says: Object.fromEntries(
      ATTRIBUTES.flatMap((name) => (xml.attribute(name) === undefined ? [] : [[name, xml.attribute(name)!.trim()]])),
    ),
  });
  const visit = (kind: string, module: string, parent?: string): void => {
    const own = written();
    const name = fullName(module, own.says.name ?? '');
    if (kind === 'module') return xml.children((child) => visit(child, name));
    if (!KINDS.has(kind)) return;
    const definition: Definition = { ...own, kind: kind as Definition['kind'], name, module, members: [] };
    if (parent !== undefined) definition.says.parent = parent;
    definitions.push(definition);
    xml.children((child) =>
      child === 'var' ? definition.members.push(written()) : child === 'bean' && visit(child, module, name),
    );
  };
  try {
    visit(xml.root(), '');
  } catch (thrown) {
    const line = xml.bytes.toString('latin1', 0, xml.at).split('\n').length;
    throw new InputError(
      'invalid-definition',
      t('This is not valid XML near line {0}: {1}', line, messageOf(thrown).replace(/^The workbook.*?, as /, '')),
      t('Mend its syntax.'),
    );
  }
  return { definitions, diagnostics: [] };
}

/** The columns of each kind of sheet: its own, and after a `*` those of its members. */
const COLUMNS = {
  table: 'name value readSchemaFromFile input index mode group output comment',
  bean: 'name parent alias sep comment *fields name alias type group variants comment',
  enum: 'name flags unique *items name alias value',
};
const HEADERS: Record<string, string[]> = {
  name: ['full_name'],
  value: ['value_type'],
  readSchemaFromFile: ['read_schema_from_file', 'define_from_file', 'define_from_excel'],
};

/** Types under which a sheet's cells are read as they are. */
export function plainTypes(fields: Field[], members: Field[] = []): Types {
  return {
    type: { kind: 'bean', name: 'row' },
    beans: { row: { name: 'this sheet', fields }, member: { name: 'this sheet', fields: members } },
    enums: {},
    constants: [],
    timeZone: 'UTC',
  };
}

export const textField = (name: string, columns = [name], isOptional = true): Field => ({
  name,
  columns,
  type: { kind: 'string', isNullable: isOptional },
  isOptional,
});

export function readSheetDefinitions(
  workbook: Workbook,
  file: string,
  names: readonly string[],
  kind: keyof typeof COLUMNS,
): Definitions {
  const [own = [], [list, ...members] = []] = COLUMNS[kind].split(' *').map((part) => part.split(' '));
  const fields = own.map((name) => textField(name, HEADERS[name], name !== 'name'));
  if (list)
    fields.push({ name: list, type: { kind: 'list', element: { kind: 'bean', name: 'member' } }, isOptional: true });
  const types = plainTypes(
    fields,
    members.map((name) => textField(name)),
  );
  const diagnostics: Diagnostic[] = [];
  const written = (record: LubanRecord, value: JsonObject, path: Path): Written => {
    const says = Object.entries(value).flatMap(([key, text]) =>
      isScalar(text) && String(text).trim() !== '' ? [[key, String(text).trim()] as const] : [],
    );
    return {
      says: Object.fromEntries(says),
      place: placeOf(record.locate([...path, 'name'])),
      cells: Object.fromEntries(says.map(([key]) => [key, placeOf(record.locate([...path, key])).cell])),
    };
  };
  const definitions = names.flatMap((sheet) => {
    const found = sheetIn(workbook, file, sheet, diagnostics);
    return (found ? recordsInSheet(found, types) : []).flatMap((record): Definition[] => {
      const value = record.read();
      const head = written(record, value, []);
      const { name } = head.says;
      const parts = recordsOf(value[list ?? '']).map((member, i) => written(record, member as JsonObject, [list!, i]));
      return name === undefined
        ? []
        : [
            {
              ...head,
              kind,
              name,
              module: moduleOf(name),
              members: parts.filter(({ says }) => (says.name ?? says.type ?? says.value) !== undefined),
            },
          ];
    });
  });
  return { definitions, diagnostics };
}

/** The fields that the header of a workbook's first Luban sheet defines. Nothing, if there is no such sheet. */
export function readHeaderFields(workbook: Workbook, file: string, names: readonly string[]): Written[] | undefined {
  for (const name of names) {
    const { sheet, header } = sheetIn(workbook, file, name, []) ?? {};
    if (!sheet || !header) continue;
    const titles = header.root.parts.filter((title) => !/^(__|\$)/.test(title.name));
    return titles.flatMap(({ name: field, from, slot }): Written[] => {
      const cell = cellIn(header.types, from);
      const { type, attributes } = splitTypeCell(cell?.text ?? '');
      const variants = titles
        .flatMap((other) => (other.name.startsWith(`${field}@`) ? other.name.slice(field.length + 1) : []))
        .join();
      const group = cellIn(header.groups[0], from)?.text ?? attributes.group ?? '';
      const says = {
        name: field,
        type,
        group,
        variants,
        comment: attributes.comment ?? cellIn(header.captions, from)?.text ?? '',
      };
      return field.includes('@')
        ? []
        : [{ says, place: sheet.place(slot), cells: { type: cell && sheet.place(cell.slot).cell } }];
    });
  }
  return undefined;
}

export const isOn = (text: string | undefined): boolean => /^(1|true|y|yes)$/i.test(text ?? '');
