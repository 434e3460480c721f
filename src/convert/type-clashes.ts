import type { SheetTable } from '../layout/table/table.js';
import { type Diagnostic, error, InputError, notice } from '../model/diagnostic.js';
import { getPath, isScalar, type Json } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import type { Recipe } from '../model/project.js';
import { show } from '../model/text.js';
import { convertValue } from '../schema/convert.js';
import { Shape } from '../schema/shape.js';
import type { Finding } from '../schema/typing.js';
import { wantedNoun } from '../schema/wording.js';
import { m, type Text } from '../words/message.js';

export interface Clashes {
  diagnostics: Diagnostic[];
  /** The findings that a clash does not account for. */
  rest: Finding[];
  /** The columns that clash, whose cells need no error each. */
  columns: Path[];
}

const nounOf = (shape: Shape): Text =>
  shape.wants('array') && shape.child(0).types
    ? m('convert.listWithItems', { list: wantedNoun(shape), item: wantedNoun(shape.child(0)) })
    : wantedNoun(shape);

const isIn = (column: Path, path: Path): boolean => column.every((step, i) => step === -1 || step === path[i + 1]);

/** Whether a finding, whose path starts with its record, is about the type of a column that clashes. */
export const isOfClash = (columns: readonly Path[], { code, path }: Finding): boolean =>
  code === 'wrong-type' && columns.some((column) => isIn(column, path));

/**
 * The task's schema takes precedence over the sheet's type row. If a cell fits the type row but not the schema, the
 * mistake is in the types, so it is reported once for the column.
 */
export function findClashes(
  { overruled, records }: SheetTable,
  findings: Finding[],
  record: Shape,
  recipe: Recipe,
): Clashes {
  const fits = (value: Json | undefined, type: Shape): boolean => {
    try {
      return !isScalar(value) || convertValue(value, type, {}, recipe.limits) !== undefined;
    } catch (thrown) {
      if (thrown instanceof InputError) return false;
      throw thrown;
    }
  };
  const columns: Path[] = [];
  const diagnostics = overruled.flatMap(({ path, type, word, place }) => {
    const stated = Shape.of(type);
    const misfit = findings.find(
      (found) =>
        isOfClash([path], found) && fits(getPath(records, found.path), stated.at(found.path.slice(path.length + 1))),
    );
    const types = {
      column: formatPath(path),
      stated: show(word),
      wanted: nounOf(record.at(path)),
      file: recipe.schemaFile ?? m('convert.taskSchema'),
    };
    // A schema that only says more of a list's items does not contradict the row.
    if (!misfit && type.type === 'array' && record.at([...path, 0]).wants('array')) return [];
    if (!misfit) return notice('type-clash', m('convert.typeOverruled', types), m('schema.changeOne'), place);
    columns.push(path);
    return error(
      'type-clash',
      m('convert.typeClash', { ...types, value: show(getPath(records, misfit.path)) }),
      m('convert.typeClashHint'),
      place,
    );
  });
  return { diagnostics, columns, rest: findings.filter((found) => !isOfClash(columns, found)) };
}
