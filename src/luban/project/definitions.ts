// What the files of definitions say, as it is written. It is plain data, and is kept in the cache with each file.
import { cellIn } from '../../layout/table/rows.js';
import { type Diagnostic, error, isError, type Place } from '../../model/diagnostic.js';
import { placeOf } from '../../model/draft.js';
import { isScalar, type JsonObject, recordsOf } from '../../model/json.js';
import type { Path } from '../../model/key-path.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import type { Workbook } from '../../read/workbook.js';
import type { LubanRecord } from '../data/from-sheet.js';
import { headerIn, recordsInSheet, sheetIn } from '../data/records.js';
import { type Attributes, type BeanField, moduleOf, shortName, type Types } from '../model.js';
import { splitTypeCell } from '../../layout/luban-sheet/type-text.js';
import { listOf, m, sentences, type Text } from '../../words/message.js';
import { checkColumns, COLUMNS, HEADERS } from './columns.js';

export interface Written {
  /** By XML's names. */
  says: Attributes;
  place: Place;
  /** The cells of some of what it says. */
  cells?: Record<string, string | undefined>;
  /** In an XML file. */
  line?: number;
  /** What is wrong with the way that it is written. */
  faults?: Diagnostic[];
}

export interface Definition extends Written {
  kind: 'table' | 'bean' | 'enum' | 'constalias' | 'refgroup';
  /** The full one. */
  name: string;
  module: string;
  /** A bean's fields, or an enum's items. */
  members: Written[];
  /** The `mapper` elements of a bean or an enum, which only XML has. */
  mappers?: (Written & { options: Attributes })[];
}

export interface Definitions {
  definitions: Definition[];
  diagnostics: Diagnostic[];
  /** The workbook has no cells at all, which says nothing about the tables that there should be. */
  isBlank?: boolean;
}

export const placeIn = ({ place, cells }: Written, key: string): Place =>
  cells?.[key] ? { ...place, cell: cells[key] } : place;

export const withLine = (message: Text, line: number | undefined): Text =>
  line === undefined ? message : m('luban.atLine', { line, message });

/** Types that read a sheet's cells as plain text. Their beans have no names, because the user did not define them. */
export function plainTypes(fields: BeanField[], members: BeanField[] = []): Types {
  return {
    type: { kind: 'bean', name: 'row' },
    beans: { row: { name: '', fields }, member: { name: '', fields: members } },
    enums: {},
    constants: [],
    timeZone: 'UTC',
  };
}

export const textField = (name: string, columns = [name], isOptional = true): BeanField => ({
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
  const { required, optional, list: nested } = COLUMNS[kind];
  const list = nested?.name;
  const fields = [...required, ...optional].map((name): BeanField =>
    name === list
      ? { name, type: { kind: 'list', element: { kind: 'bean', name: 'member' } }, isOptional: true }
      : textField(name, HEADERS[name], !/^(name|value|input)$/.test(name)),
  );
  const members = nested ? [...nested.columns.required, ...nested.columns.optional] : [];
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
  const sheets = names.flatMap((sheet) => sheetIn(workbook, file, sheet, diagnostics) ?? []);
  const definitions = sheets.flatMap((found) => {
    checkColumns(found, found.header.root, COLUMNS[kind]);
    return recordsInSheet(found, types).flatMap((record): Definition[] => {
      const known = diagnostics.length;
      const value = record.read();
      const head = written(record, value, []);
      const { name = '' } = head.says;
      if (shortName(name) === '') {
        if (diagnostics.length === known)
          diagnostics.push(
            error('invalid-definition', m('luban.unnamedDefinition'), m('lubanData.fillInOrCommentHint'), head.place),
          );
        return [];
      }
      const parts = recordsOf(value[list ?? ''])
        .map((member, i) => written(record, member as JsonObject, [list!, i]))
        .filter(({ says }) => (says.name ?? says.type ?? says.value) !== undefined);
      return [{ ...head, kind, name, module: moduleOf(name), members: parts }];
    });
  });
  // A sheet or a row that is skipped here would take its tables' outputs with it.
  for (const found of diagnostics) if (/^(missing-header|error-cell)$/.test(found.code)) found.severity = 'error';
  const isBlank = sheets.length === 0 && names.every((sheet) => workbook.read(sheet).rows.length === 0);
  if (sheets.length === 0 && !isBlank && !diagnostics.some(isError))
    diagnostics.push(error('missing-header', m('luban.noDefinitionSheet'), m('lubanData.startWithVar'), { file }));
  return { definitions, diagnostics, isBlank };
}

const FIELD_ATTRIBUTES = ['group', 'comment', 'tags'];

function unknownAttribute(key: string, place: Place): Diagnostic {
  const hint = /^(index|ref|path|range|sep|regex|size|set)$/.test(key)
    ? m('luban.typeAttributeHint', { name: key })
    : sentences(suggestion(key, FIELD_ATTRIBUTES), m('lubanData.allowedHint', { names: listOf(FIELD_ATTRIBUTES) }));
  return error('invalid-definition', m('lubanData.notAllowedInHeader', { text: show(`&${key}`) }), hint, place);
}

/** The fields that the header of a workbook's first Luban sheet defines. Nothing, if there is no such sheet. */
export function readHeaderFields(workbook: Workbook, file: string, names: readonly string[]): Written[] | undefined {
  for (const name of names) {
    const { sheet, header } = headerIn(workbook, file, name) ?? {};
    if (!sheet || !header) continue;
    const titles = header.root.parts.filter((title) => !/^(__|\$)/.test(title.name));
    // Only in a vertical sheet does Luban look for the groups after the values.
    const groups = header.groups.find(({ row }) => sheet.source.transposed || row <= header.rows.at(-1)!.row);
    return titles.flatMap(({ name: field, from, slot }): Written[] => {
      const cell = cellIn(header.types, from);
      const { type, attributes } = splitTypeCell(cell?.text ?? '');
      const variants = titles
        .flatMap((other) => (other.name.startsWith(`${field}@`) ? other.name.slice(field.length + 1) : []))
        .join();
      const mark = cellIn(groups, from);
      const group = mark?.text ?? attributes.group ?? '';
      const says = {
        name: field,
        type,
        group,
        variants,
        comment: attributes.comment ?? cellIn(header.captions, from)?.text ?? '',
      };
      const [typeCell, groupCell] = [cell, mark ?? cell].map((found) => found && sheet.place(found.slot).cell);
      const place = sheet.place(slot);
      const faults = Object.keys(attributes)
        .filter((key) => !FIELD_ATTRIBUTES.includes(key))
        .map((key) => unknownAttribute(key, { ...place, cell: typeCell }));
      if (attributes.group === '' && !/&\s*group\s*=/.test(cell!.text))
        faults.push(
          error('invalid-definition', m('luban.emptyGroup'), m('luban.emptyGroupHint'), {
            ...place,
            cell: typeCell,
          }),
        );
      const [base, ...variant] = field.split('@');
      if (variant.length === 0) return [{ says, place, cells: { type: typeCell, group: groupCell }, faults }];
      if (variant.length === 1 && titles.some((other) => other.name === base)) return [];
      const orphan = error(
        'invalid-definition',
        m('luban.variantWithoutField', { name: show(field) }),
        m('luban.variantWithoutFieldHint', { name: base! }),
        place,
      );
      return [{ says: { name: field, type: 'string' }, place, faults: [orphan] }];
    });
  }
  return undefined;
}

export const isOn = (text: string | undefined): boolean => /^(1|true|y|yes)$/i.test(text ?? '');
