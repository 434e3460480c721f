// One of Luban's sheets as a table of a task, where there are no definitions but the sheet's own types.
import type { Sheet } from '../sheet.js';
import {
  type CellField,
  cellsOf,
  childrenOf,
  duplicateHeader,
  type HeaderField,
  type Header,
  type ObjectField,
} from '../table/fields.js';
import type { Merges } from '../table/merges.js';
import type { Row, RowCell } from '../table/rows.js';
import { TYPE_NAMES } from '../../model/column-type.js';
import { sharedTargets } from '../../model/convention.js';
import { InputError } from '../../model/diagnostic.js';
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { EACH_ROW, type Path, type Step } from '../../model/key-path.js';
import type { SchemaObject } from '../../model/schema.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import type { ColumnFacts } from '../../model/type-model.js';
import { m, sentences } from '../../words/message.js';
import { LanguageColumns } from '../table/language-columns.js';
import { CLASSIC, isClassic, readTaggedHeader, type Title } from './header.js';
import { parseLubanType } from './type-schema.js';
import { splitAttributes } from './type-text.js';

/** Luban's usual groups, and the targets that people name for them. */
const GROUP_NAMES = new Map(Object.entries({ c: 'client', s: 'server', e: 'editor' }));
const USE_THE_PROJECT = m('layout.useLubanProject');
/** What only a definition can make sense of: a word for no value, or the fields of a bean in one cell. */
const NEEDS_A_TYPE = /^(null|""|(?=.*\d)[^\s,;|]+([,;|] ?[^\s,;|]*)+)$/;

export function readLubanHeader(sheet: Sheet, top: readonly Row[], merges: Merges, guide: HeaderGuide): Header {
  if (isClassic(top)) throw new InputError('convention-mismatch', ...CLASSIC, sheet.place(top[0]!.cells[0]!.slot));
  const header = readTaggedHeader(sheet, top, merges);
  const { slot, from, to: right } = header.root;
  /** The cells of a row by column. A merged one stands in each of its columns. */
  const cellsBy = (row: Row | undefined): Map<number, RowCell> =>
    new Map(
      row?.cells.flatMap((cell) =>
        columnsBetween(cell.column, Math.min(right, merges.rightOf(row.row, cell.column))).map(
          (column) => [column, cell] as const,
        ),
      ),
    );
  const [types, captions, groups] = [cellsBy(header.types), cellsBy(header.captions), header.groups.map(cellsBy)];
  /** A value that runs over several columns is under the groups of all of them. */
  const groupsOf = (field: HeaderField, onType?: string): SchemaObject => {
    const columns = isOneValue(field) ? [field.column, ...cellsOf(field).map(({ column }) => column)] : [field.column];
    const texts = groups.flatMap((row) => columns.flatMap((column) => row.get(column)?.text ?? []));
    return targetsOf(
      texts.length > 0 ? texts : [onType ?? splitAttributes(sheet.text(field.slot)).attributes.group ?? ''],
    );
  };

  const languages = sheet.recipe.locales && new LanguageColumns(sheet, sheet.recipe.locales);
  const tree = new FieldTree(
    sheet,
    guide,
    (column) => /^\(?(list|array|set)\b/.test(types.get(column)?.text ?? ''),
    languages,
    (column) => targetsOf(groups.flatMap((row) => row.get(column)?.text ?? []))['x-targets'],
  );
  const root: ObjectField = { kind: 'object', members: tree.members([], header.root), slot, column: from };
  const dataRow = sheet.recipe.dataRow === undefined ? header.rows.at(-1)!.row + 1 : sheet.recipe.dataRow - 1;
  const titles = new Map(header.root.parts.map((title) => [title.slot, title]));
  const required: string[] = [];
  const columnFacts: ColumnFacts[] = [];
  const properties = [...root.members].map(([name, field]): [Step, SchemaObject] => {
    const title = titles.get(field.slot)!;
    const cell = types.get(title.from);
    const type =
      sheet.attempt(cell?.slot ?? title.slot, () => parseLubanType(cell?.text, title.attributes)) ??
      parseLubanType(undefined, {});
    const [unknown] = type.unknown;
    // A type that is defined elsewhere is fine as long as the task's schema says what it is.
    if (cell && unknown !== undefined && !guide.types([name]))
      sheet.error(
        cell.slot,
        'unknown-type',
        m('layout.unknownType', { type: show(unknown) }),
        sentences(suggestion(unknown, TYPE_NAMES), USE_THE_PROJECT),
      );
    if (!cell && !guide.types([name])) warnIfTypeIsNeeded(sheet, title, field, dataRow);
    for (const attribute of type.ignored) {
      const hint = m('layout.ignoredAttributeHint');
      sheet.warn(cell?.slot ?? title.slot, 'unknown-type', m('layout.ignoredAttribute', { attribute }), hint);
    }
    if (type.required) required.push(String(name));
    const description = captions.get(title.from)?.text;
    columnFacts.push({ path: [name], caption: description || undefined, width: type.width });
    const extras = {
      ...groupsOf(field, splitAttributes(cell?.text ?? '').attributes.group),
      ...(description && { description }),
    };
    return [name, { ...type.schema, ...extras, allOf: [marksOf(field, groupsOf)] }];
  });
  return {
    root,
    row: header.names?.row ?? NONE,
    dataRow,
    left: from - 1,
    // To Luban a column without a name is a note.
    isNote: () => true,
    languageColumns: languages?.tieTo(root),
    columnFacts,
    schema: { type: 'object', properties: Object.fromEntries(properties), required },
  };
}

/** A column whose type is defined elsewhere is written as its cells are, which is wrong for some. */
function warnIfTypeIsNeeded(sheet: Sheet, title: Title, field: HeaderField, dataRow: number): void {
  const { grid } = sheet;
  const hasKinds = (part: Title): boolean => /^(\$type|__type__)$/.test(part.name) || part.parts.some(hasKinds);
  if (hasKinds(title))
    return sheet.warn(
      title.slot,
      'unknown-type',
      m('layout.polymorphicField', { name: show(title.name) }),
      USE_THE_PROJECT,
    );
  const columns = cellsOf(field).map(({ column }) => column);
  for (let line = grid.lineFrom(dataRow); line < grid.rows.length; line++) {
    const slots = sheet.text(grid.starts[line]!).startsWith('##')
      ? []
      : columns.map((column) => grid.slot(line, column));
    const slot = slots.find((found) => typeof grid.cells[found] === 'string' && NEEDS_A_TYPE.test(sheet.text(found)));
    if (slot !== undefined)
      return sheet.warn(
        slot,
        'unknown-type',
        m('layout.writtenAsText', { value: show(sheet.text(slot)), name: title.name }),
        USE_THE_PROJECT,
      );
  }
}

const columnsBetween = (left: number, right: number): number[] =>
  Array.from({ length: Math.max(1, right - left + 1) }, (_, i) => left + i);

const isOneValue = (field: HeaderField): boolean =>
  field.kind !== 'object' && (field.kind === 'cell' || childrenOf(field).every(isOneValue));

/** The targets that all of some groups' lists have. */
function targetsOf(groups: readonly string[]): SchemaObject {
  const lists = groups.map((text) =>
    text.split(/[\s,;|，]+/).flatMap((id) => (id === '' ? [] : [id, GROUP_NAMES.get(id) ?? []].flat())),
  );
  const targets = lists
    .filter((list) => list.length > 0)
    .reduce<readonly string[] | undefined>(sharedTargets, undefined);
  return targets ? { 'x-targets': [...targets] } : {};
}

/** Marks where cells are to fill the schema's fields in their order, and the groups of a field's parts. */
function marksOf(field: HeaderField, groupOf: (part: HeaderField) => SchemaObject): SchemaObject {
  if (field.kind === 'rows')
    return { [field.keys ? 'additionalProperties' : 'items']: marksOf(field.element, groupOf) };
  if (field.kind === 'object') {
    const parts = [...field.members].map(
      ([name, part]) => [name, { ...marksOf(part, groupOf), ...groupOf(part) }] as const,
    );
    return { properties: Object.fromEntries(parts) };
  }
  const parts = field.kind === 'run' ? field.items.filter(({ kind }) => kind !== 'cell') : [];
  return parts.length > 0
    ? { items: { allOf: parts.map((part) => marksOf(part, groupOf)) } }
    : { 'x-sheet-stream': true };
}

/** Builds fields from the names of a header. */
class FieldTree {
  constructor(
    private readonly sheet: Sheet,
    private readonly guide: HeaderGuide,
    private readonly isList: (column: number) => boolean,
    private readonly languages: LanguageColumns | undefined,
    private readonly targetsAt: (column: number) => string[] | undefined,
  ) {}

  members(parent: Path, { parts }: Title): Map<Step, HeaderField> {
    const members = new Map<Step, HeaderField>();
    for (const title of parts.filter(({ name }) => name === '__type__' || !/^(__|\/\/)/.test(name))) {
      const translated = this.languages?.names.read(
        title.name,
        parts.map((part) => part.name),
      );
      const written = title.name === '__type__' ? '$type' : (translated?.field ?? title.name);
      const name = this.guide.spell([...parent, written])?.at(-1) ?? written;
      if (translated && translated.language !== this.languages!.locales.source) {
        const path = [...parent, name, ...(title.isRows ? [EACH_ROW] : [])];
        const columns = columnsBetween(title.from, title.to);
        this.languages!.add({ name: translated, path, slot: title.slot, columns, targets: this.targetsAt(title.from) });
        continue;
      }
      this.sheet.attempt(title.slot, () => {
        const twin = members.get(name);
        if (twin) throw duplicateHeader(this.sheet, twin, { slot: title.slot, column: title.from }, written);
        members.set(name, this.field([...parent, name], title));
      });
    }
    return members;
  }

  private field(named: Path, title: Title): HeaderField {
    const { slot, from: column, to, isRows } = title;
    const path = isRows ? [...named, EACH_ROW] : named;
    const members = this.members(path, title);
    const keys = members.get('$key');
    const isMap = isRows && keys?.kind === 'cell' && members.delete('$key');
    const cellAt = (at: number): CellField => ({ kind: 'cell', path, slot, column: at });
    const free = columnsBetween(column, to).filter((at) => !isMap || at !== keys.column);

    let field: HeaderField = { kind: 'object', members, slot, column };
    if (members.size === 0)
      field = free.length === 1 ? cellAt(free[0]!) : { kind: 'run', items: free.map(cellAt), slot, column };
    else if (members.size === 1 && members.has('$value')) field = { ...members.get('$value')!, slot };
    else if (named.length === 1 && !isRows && this.isList(column))
      field = { kind: 'run', items: [...members.values()], slot, column };
    return isRows ? { kind: 'rows', element: field, ...(isMap && { keys }), slot, column } : field;
  }
}
