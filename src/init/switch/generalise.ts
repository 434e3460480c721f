// What holds for a type word, a header or a mark in every table belongs in the convention, where a new workbook gets it too.
import { cellIn, rowAt } from '../../layout/table/rows.js';
import { parseColumnType, typeWordOf } from '../../model/column-type.js';
import { type Convention, type Mark, markOf } from '../../model/convention.js';
import { ensure } from '../../model/json.js';
import { isSchemaObject, type SchemaObject } from '../../model/schema.js';
import { fold } from '../../model/text.js';
import { filledIn } from '../columns.js';
import { type Attempt, type LearntColumn, sideOf } from './model.js';

/** A longer list of names would not fit a line of the config, and stays in the schemas. */
const MOST_NAMES = 12;

interface Use {
  attempt: Attempt;
  column: LearntColumn;
}

export interface Generalised {
  convention: Convention;
  /** Whether a table reads differently with it. */
  concerns: (attempt: Attempt) => boolean;
}

/** Nothing, if there is nothing to add to the convention. */
export function generalise(convention: Convention, attempts: readonly Attempt[]): Generalised | undefined {
  const all = attempts.flatMap((attempt) => attempt.columns.map((column): Use => ({ attempt, column })));
  // An export of one column, or a column with no values, says nothing about what the exporter leaves out.
  const telling = all.filter(
    ({ attempt, column }) =>
      filledIn([column]).length > 0 &&
      attempt.outputs.some(({ exported, shape }) => !exported.isColumn && !shape.fields),
  );
  const markIn = ({ attempt, column }: Use): string => {
    const isOneRow = convention.rows.indexOf('targets') === convention.rows.lastIndexOf('targets');
    const row = isOneRow ? convention.rows.indexOf('targets') : -1;
    return row < 0
      ? ''
      : fold(cellIn(rowAt(attempt.source.views[0]!.upright.sample.sheet, row), column.column)?.text ?? '');
  };
  const patternOf = ({ column }: Use): string => /^[^\p{L}\p{N}*]/u.exec(column.name)?.[0].concat('*') ?? column.name;
  const wordOf = ({ column }: Use): string => typeWordOf(column.word);

  const types = agreed(telling, wordOf, typeOf);
  const columns = agreed(telling, markIn, (uses, word) => markFor(uses, markOf(convention.marks?.columns, word)));
  const unmarked = telling.filter((use) => !columns.has(markIn(use)) || use.column.exports.length > 0);
  const names = agreed(unmarked, patternOf, (uses, pattern) => {
    const isRule = pattern.endsWith('*') || (uses.length > 1 && !pattern.includes('*'));
    return isRule && uses.every(({ column }) => column.exports.length === 0 && column.own !== undefined)
      ? 'drop'
      : undefined;
  });
  if (types.size + columns.size + names.size === 0) return undefined;

  const kept = Object.entries(convention.types ?? {}).filter(([word]) => !types.has(typeWordOf(word)));
  const spelt = [...types].map(([word, type]) => [all.find((use) => wordOf(use) === word)!.column.word, type] as const);
  const marks = {
    ...convention.marks,
    ...(columns.size > 0 && { columns: { ...convention.marks?.columns, ...Object.fromEntries(columns) } }),
    ...(names.size > 0 && { names: { ...convention.marks?.names, ...Object.fromEntries(names) } }),
  };
  const isChanged = (use: Use): boolean =>
    types.has(wordOf(use)) || columns.has(markIn(use)) || names.has(patternOf(use));
  return {
    convention: {
      ...convention,
      ...(Object.keys(marks).length > 0 && { marks }),
      ...(types.size > 0 && { types: Object.fromEntries([...kept, ...spelt]) }),
    },
    concerns: (attempt) =>
      attempt.columns.length === 0 || attempt.columns.some((column) => isChanged({ attempt, column })),
  };
}

/** Groups columns by a text, and keeps the groups that `decide` has an answer for. */
function agreed<T>(
  uses: readonly Use[],
  textOf: (use: Use) => string,
  decide: (uses: Use[], text: string) => T | undefined,
): Map<string, T> {
  const groups = new Map<string, Use[]>();
  for (const use of uses) if (textOf(use) !== '') ensure(groups, textOf(use), () => []).push(use);
  return new Map(
    [...groups].flatMap(([text, group]) => {
      const answer = decide(group, text);
      return answer === undefined ? [] : [[text, answer]];
    }),
  );
}

function markFor(uses: readonly Use[], stated: Mark | undefined): Mark | undefined {
  const sides = uses.map(({ column }) => [...new Set(column.exports.map(sideOf))].toSorted());
  if (sides.every(({ length }) => length === 0)) return 'drop';
  const isLimited = uses.some(({ attempt }, i) =>
    attempt.outputs.some(({ exported }) => !sides[i]!.includes(sideOf(exported))),
  );
  return isLimited && typeof stated !== 'object' && new Set(sides.map(String)).size === 1 ? sides[0] : undefined;
}

/** The type that a word's columns have all turned out to have, if a type row could say it. */
function typeOf(uses: readonly Use[]): string | undefined {
  if (uses.every(({ column }) => column.exports.length === 0))
    return uses.length > 1 && !parseColumnType(uses[0]!.column.word) ? 'note' : undefined;
  const schemas = uses.flatMap(({ column }) => (column.exports.length > 0 ? [column.schema] : []));
  if (!schemas.every((schema) => schema !== undefined)) return undefined;
  // One column is too little to give a well-known word another meaning.
  if (schemas.length === 1 && parseColumnType(uses[0]!.column.word)) return undefined;
  if (schemas.some((schema) => schema['x-labels'])) return enumOf(schemas);
  const [type, other] = new Set(schemas.map(spell));
  // An empty cell was no error before, and must not become one.
  return type && other === undefined && schemas.every((schema) => spell(schema))
    ? `${type}${/string|\]/.test(type) ? '' : '?'}`
    : undefined;
}

function spell({ type, items, ...rest }: SchemaObject): string | undefined {
  if (Object.keys(rest).length > 0) return undefined;
  const item = isSchemaObject(items) ? spell(items) : undefined;
  if (type === 'array') return item && `${item}[]`;
  return new Map([
    ['string', 'string'],
    ['number', 'float'],
    ['boolean', 'bool'],
  ]).get(String(type));
}

function enumOf(schemas: readonly SchemaObject[]): string | undefined {
  const labels = new Map<string, unknown>();
  for (const [name, value] of schemas.flatMap((schema) => Object.entries(schema['x-labels'] ?? {}))) {
    if (!Number.isInteger(value) || !/^\p{L}[\p{L}\p{N}_]*$/u.test(name) || (labels.get(name) ?? value) !== value)
      return undefined;
    labels.set(name, value);
  }
  const sorted = ([...labels] as [string, number][]).toSorted((a, b) => a[1] - b[1]);
  return labels.size > MOST_NAMES ? undefined : `enum(${sorted.map(([name, value]) => `${name}=${value}`).join('|')})?`;
}
