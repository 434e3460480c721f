import { Shelf } from '../convert/converter.js';
import type { TableState } from './state.js';

/**
 * All sheets of a workbook share one table of strings, so editing one text changes the signature of each.
 * This finds the tables for which nothing else has changed, and none of the strings that they use.
 */
export function untouchedByTextEdits(
  tables: readonly TableState[],
  bytes: ReadonlyMap<string, Uint8Array>,
): TableState[] {
  const shelf = new Shelf(
    new Map(tables.flatMap(({ plan }) => [...plan.files].map(([file, path]) => [file, bytes.get(path)!]))),
  );
  return tables.filter(({ plan, current }) => {
    const { sheets } = current!.facts;
    try {
      return (
        sheets.length > 0 &&
        sheets.every(
          ({ file, strings }) =>
            strings && shelf.open(file, plan.recipe).digestStrings?.(strings.ranges) === strings.digest,
        )
      );
    } catch {
      // The conversion will meet the same fault, and report it.
      return false;
    }
  });
}
