import { TYPE_NAMES } from '../../model/column-type.js';
import { sharedTargets } from '../../model/convention.js';
import type { HeaderGuide } from '../../model/draft.js';
import { NONE } from '../../model/grid.js';
import { checkDepth, EACH_ROW, type Path, type Step } from '../../model/key-path.js';
import type { SchemaObject } from '../../model/schema.js';
import { didYouMean } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import {
  type CellField,
  cellsOf,
  childrenOf,
  duplicateHeader,
  type Field,
  type Header,
  type ObjectField,
} from './fields.js';
import { parseLubanType, splitAttributes } from './luban-types.js';
import type { Merges } from './merges.js';
import { isNoteHeader, type Row, type RowCell } from './rows.js';

const ROLES = new Set(['var', '+', 'type', 'group', 'comment', 'desc', 'column', 'vertical', 'row']);
/** Luban's usual groups, and the targets that people name for them. */
const GROUP_NAMES = new Map(Object.entries({ c: 'client', s: 'server', e: 'editor' }));

/** `##column#var` has the tags `column` and `var`. Nothing, if the row is not tagged. */
function tagsOf(row: Row | undefined): string[] | undefined {
  const text = row?.cells[0]?.text ?? '';
  return text.startsWith('##') ? text.toLowerCase().split(/[#&]/).filter(Boolean) : undefined;
}

const hasTag = (row: Row | undefined, ...tags: string[]): boolean =>
  tagsOf(row)?.some((tag) => tags.includes(tag)) ?? false;

export function isLuban(rows: readonly Row[]): boolean {
  const [first] = rows;
  const tags = tagsOf(first);
  if (!tags || rows.slice(0, 8).some((row) => hasTag(row, 'var'))) return tags !== undefined;
  return isVertical(rows) || (first!.cells.length > 1 && tags.every((tag) => tag === 'row' || tag.includes('=')));
}

export const isVertical = (rows: readonly Row[]): boolean => hasTag(rows[0], 'column', 'vertical');

/** Reads the tagged rows at the top of one of Luban's sheets. */
export function readLubanHeader(sheet: Sheet, top: readonly Row[], merges: Merges, guide: HeaderGuide): Header {
  const { slot, column: left } = top[0]!.cells[0]!;
  const end = top.findIndex((row) => !tagsOf(row) || row.cells[0]!.column !== left);
  const tagged = top.slice(0, end < 0 ? undefined : end);
  // A first row with no role of its own names the fields.
  const firstNames = tagsOf(top[0])!.every((tag) => /^(column|vertical|row)$|=/.test(tag));
  const names = tagged.filter((row, i) => hasTag(row, 'var', '+') || (i === 0 && firstNames));
  /** The cells of some rows by column. A merged one stands in each of its columns. */
  const cellsBy = (row: Row | undefined): Map<number, RowCell> =>
    new Map(
      row?.cells.flatMap((cell) =>
        columnsBetween(cell.column, Math.min(right, merges.rightOf(row.row, cell.column))).map(
          (column) => [column, cell] as const,
        ),
      ),
    );
  const { right } = sheet.grid.extent()!;
  const types = cellsBy(tagged.find((row) => hasTag(row, 'type')));
  const groups = tagged.filter((row) => hasTag(row, 'group')).map(cellsBy);
  /** A value that runs over several columns is under the groups of all of them. */
  const groupsOf = (field: Field, ...fallbacks: (string | undefined)[]): SchemaObject => {
    const columns = isOneValue(field) ? [field.column, ...cellsOf(field).map(({ column }) => column)] : [field.column];
    const texts = groups.flatMap((row) => columns.flatMap((column) => row.get(column)?.text ?? []));
    return targetsOf(
      texts.length > 0
        ? texts
        : [...fallbacks, splitAttributes(sheet.text(field.slot)).attributes.get('group')]
            .filter((text) => text !== undefined)
            .slice(0, 1),
    );
  };
  const captions = cellsBy(
    tagged.find((row) => hasTag(row, 'comment', 'desc')) ??
      tagged.find((row) => !names.includes(row) && !tagsOf(row)!.some((tag) => ROLES.has(tag))),
  );

  const tree = new FieldTree(sheet, names, merges, guide, (column) =>
    /^\(?(list|array|set)\b/.test(types.get(column)?.text ?? ''),
  );
  const root: ObjectField = {
    kind: 'object',
    members: tree.members([], 0, left + 1, right),
    slot,
    column: left + 1,
  };
  const required: string[] = [];
  const properties = [...root.members].map(([name, field]): [Step, SchemaObject] => {
    const heading = names[0]!.cells.find((cell) => cell.slot === field.slot)!;
    const cell = types.get(heading.column);
    const type = parseLubanType(cell?.text, splitAttributes(heading.text).attributes);
    const [unknown] = type.unknown;
    // A type that is defined elsewhere is fine as long as the task's schema says what it is.
    if (cell && unknown !== undefined && !guide.types([name])) {
      const hint = `${didYouMean(unknown, TYPE_NAMES)}Use int, float, string, bool or date, or describe this column in the task's schema.`;
      sheet.error(cell.slot, 'unknown-type', `${show(unknown)} is not a known type`, hint);
    }
    for (const attribute of type.ignored) {
      const hint = "If it is a rule for the values, state it in the task's schema.";
      sheet.warn(cell?.slot ?? heading.slot, 'unknown-type', `The attribute #${attribute} is not applied`, hint);
    }
    if (type.required) required.push(String(name));
    const onType = splitAttributes(cell?.text ?? '').attributes;
    const targets = groupsOf(field, onType.get('group'));
    const description = captions.get(heading.column)?.text;
    const extras = { ...targets, ...(description && { description }) };
    return [
      name,
      {
        ...type.schema,
        ...extras,
        allOf: [marksOf(field, groupsOf)],
      },
    ];
  });
  return {
    root,
    row: names[0]?.row ?? NONE,
    dataRow: sheet.recipe.dataRow === undefined ? tagged.at(-1)!.row + 1 : sheet.recipe.dataRow - 1,
    left,
    // To Luban a column without a name is a note.
    isNote: () => true,
    schema: { type: 'object', properties: Object.fromEntries(properties), required },
  };
}

const columnsBetween = (left: number, right: number): number[] =>
  Array.from({ length: Math.max(1, right - left + 1) }, (_, i) => left + i);

const isOneValue = (field: Field): boolean =>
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
function marksOf(field: Field, groupOf: (part: Field) => SchemaObject): SchemaObject {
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

/** Builds fields from the rows of names: each row names the parts of the merged cells in the row above. */
class FieldTree {
  constructor(
    private readonly sheet: Sheet,
    private readonly names: readonly Row[],
    private readonly merges: Merges,
    private readonly guide: HeaderGuide,
    private readonly isList: (column: number) => boolean,
  ) {}

  members(parent: Path, tier: number, left: number, right: number): Map<Step, Field> {
    const { sheet } = this;
    const members = new Map<Step, Field>();
    for (const cell of this.names[tier]?.cells ?? []) {
      if (cell.column < left || cell.column > right || isNoteHeader(cell.text) || cell.text.startsWith('__')) continue;
      if (sheet.value(cell.slot) === undefined) continue;
      const { name: starred, attributes } = splitAttributes(cell.text);
      const written = starred.replace(/^\*\s*/, '');
      const name = this.guide.spell([...parent, written])?.at(-1) ?? written;
      const isRows = written !== starred || /^(1|true)$/.test(attributes.get('multi_rows') ?? '');
      const last = Math.min(right, this.merges.rightOf(this.names[tier]!.row, cell.column));
      sheet.attempt(cell.slot, () => {
        const twin = members.get(name);
        if (twin) throw duplicateHeader(sheet, twin, cell, written);
        checkDepth(tier + 1, cell.text, sheet.recipe.limits);
        members.set(name, this.field([...parent, name], tier, cell, last, isRows));
      });
    }
    return members;
  }

  private field(named: Path, tier: number, { slot, column }: RowCell, right: number, isRows: boolean): Field {
    const path = isRows ? [...named, EACH_ROW] : named;
    const members = this.members(path, tier + 1, column, right);
    const keys = members.get('$key');
    const isMap = isRows && keys?.kind === 'cell' && members.delete('$key');
    const cellAt = (at: number): CellField => ({ kind: 'cell', path, slot, column: at });
    const taken = isMap ? keys.column : NONE;
    const free = columnsBetween(column, right).filter((at) => at !== taken);

    let field: Field = { kind: 'object', members, slot, column };
    if (members.size === 0)
      field = free.length === 1 ? cellAt(free[0]!) : { kind: 'run', items: free.map(cellAt), slot, column };
    else if (members.size === 1 && members.has('$value')) field = { ...members.get('$value')!, slot };
    else if (tier === 0 && !isRows && this.isList(column))
      field = { kind: 'run', items: [...members.values()], slot, column };
    return isRows ? { kind: 'rows', element: field, ...(isMap && { keys }), slot, column } : field;
  }
}
