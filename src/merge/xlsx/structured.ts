// Structured references, such as Items[[#This Row],[price]], name a Table's columns and so must follow their headers.
import { cellName, parseArea } from '../../model/address.js';
import { unescapeText } from '../../read/strings.js';
import type { Place } from '../../model/diagnostic.js';
import { m } from '../../words/message.js';
import { eachCell, type Side, three, winnerOf } from '../model.js';
import type { Result } from '../stale.js';
import { attribute, childOf, childrenOf } from './dom.js';
import { type Context, tablesOf } from './moving.js';

/** Gives a side's formula with the column names of the result. With a `place`, a column that is gone is a conflict there. */
export type Follow = (side: Side, formula: string, place?: Place) => string;

/** By the upper-case name of each column: its name in the result, unless it is deleted. */
type Columns = Map<string, string | undefined>;

const NAME = String.raw`(?:[^\[\]']|'.)*`;
const REFERENCE = new RegExp(
  String.raw`"(?:[^"]|"")*"|'(?:[^']|'')*'|(?<![\p{L}\p{N}_.\\!])([\p{L}\p{N}_.\\]+)(\[(?:[^\[\]']|'.|\[${NAME}\])*\])`,
  'gsu',
);
const COLUMN = new RegExp(String.raw`\[(?!#)(${NAME})\]`, 'gsu');

/** Call this before any Table is changed. */
export function followerOf(context: Context, result: Result): Follow {
  const tables = three((side) => {
    const own = new Map<string, Columns>();
    for (const sheet of context.plan.all)
      for (const [name, table] of tablesOf(context, sheet, side)) {
        const { top = 0, left = 0 } = parseArea(attribute(table, 'ref') ?? '') ?? {};
        const heads = result.get(sheet)?.[sheet.rows.place(side, top) ?? -1];
        const columns = childrenOf(childOf(table, 'tableColumns')).map((column, i) => {
          const was = unescapeText(attribute(column, 'name') ?? '');
          const place = result.has(sheet) ? sheet.columns.place(side, left + i) : undefined;
          const head = attribute(table, 'headerRowCount') === '0' ? was : (heads?.[place ?? -1]?.value ?? was);
          return [was.toUpperCase(), place === undefined ? undefined : String(head)] as const;
        });
        own.set(name.toUpperCase(), new Map(columns));
      }
    return own;
  });
  return (side, formula, place) => {
    if (!formula.includes('[')) return formula;
    return formula.replaceAll(REFERENCE, (whole, table: string | undefined, inside: string) => {
      const columns = table === undefined ? undefined : tables[side].get(table.toUpperCase());
      if (!columns) return whole;
      const has = three((own) => tables[own].has(table!.toUpperCase()));
      let isLost = !has[winnerOf(has)!];
      const followed = inside.replaceAll(COLUMN, (written, escaped: string) => {
        const was = escaped.replaceAll(/'(.)/gs, '$1').toUpperCase();
        const now = columns.get(was);
        isLost ||= columns.has(was) && now === undefined;
        return now === undefined || now.toUpperCase() === was ? written : `[${now.replaceAll(/[[\]#'@]/g, "'$&")}]`;
      });
      if (isLost && place) context.conflicts.refuse(m('merge.tableReferenceBroken', { reference: whole }), place);
      return table + followed;
    });
  };
}

export function followInCells(result: Result, follow: Follow): void {
  for (const [{ name }, rows] of result)
    eachCell(rows, (cell, row, column) => {
      if (cell.formula?.includes('['))
        cell.formula = follow(cell.from, cell.formula, { sheet: name, cell: cellName(row, column) });
    });
}
