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
import { t } from '../words/phrase.js';

export interface Clashes {
  diagnostics: Diagnostic[];
  /** The findings that a clash does not account for. */
  rest: Finding[];
  /** The columns that clash, whose cells need no error each. */
  columns: Path[];
}

const nounOf = (shape: Shape): string =>
  wantedNoun(shape) +
  (shape.wants('array') && shape.child(0).types ? `, each item ${wantedNoun(shape.child(0))},` : '');

const isIn = (column: Path, path: Path): boolean => column.every((step, i) => step === -1 || step === path[i + 1]);

/** Whether a finding, whose path starts with its record, is about the type of a column that clashes. */
export const isOfClash = (columns: readonly Path[], { code, path }: Finding): boolean =>
  code === 'wrong-type' && columns.some((column) => isIn(column, path));

/**
 * The task's schema types a column, whatever the sheet's type row says. Where a cell is of the row's type and cannot be
 * had in the schema's, the fault is not the cell's, and is said once.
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
    const victim = findings.find(
      (found) =>
        isOfClash([path], found) && fits(getPath(records, found.path), stated.at(found.path.slice(path.length + 1))),
    );
    const both = t(
      '{0} is {1} here, but {2} in {3}',
      formatPath(path),
      show(word),
      nounOf(record.at(path)),
      recipe.schemaFile ?? t("the task's schema"),
    );
    // A schema that only says more of a list's items does not contradict the row.
    if (!victim && type.type === 'array' && record.at([...path, 0]).wants('array')) return [];
    if (!victim) return notice('type-clash', t('{0}, which decides', both), t('Change one of the two.'), place);
    columns.push(path);
    return error(
      'type-clash',
      t('{0}, which {1} is not', both, show(getPath(records, victim.path))),
      t('Change the type here, or in that file.'),
      place,
    );
  });
  return { diagnostics, columns, rest: findings.filter((found) => !isOfClash(columns, found)) };
}
