// Reads the translations that a table's sheets have in their language columns.
import type { LanguageColumn } from '../../layout/table/fields.js';
import { Merges } from '../../layout/table/merges.js';
import type { Sheet } from '../../layout/sheet.js';
import type { CellTranslation } from '../../locales/choose.js';
import { type Diagnostic, error, type Place } from '../../model/diagnostic.js';
import { display } from '../../model/display.js';
import { type Origin, placeOf, type SheetSource } from '../../model/draft.js';
import { isErrorText } from '../../model/error-text.js';
import { NONE } from '../../model/grid.js';
import { ensure, getPath, type Json, leavesOf } from '../../model/json.js';
import type { Path } from '../../model/key-path.js';
import type { Recipe } from '../../model/project.js';
import { show } from '../../model/text.js';
import { Shape } from '../../schema/shape.js';
import { Typer } from '../../schema/typing.js';
import { m } from '../../words/message.js';
import type { Assembled } from '../assemble.js';
import { type SheetTranslations, unusedTranslation } from './sheet-translations.js';

interface Translated {
  sheet: Sheet;
  lines: readonly number[];
  bySource: Map<number, LanguageColumn[]>;
  /** For each slot of the grid, whether its translation was asked for. */
  used: Uint8Array;
  merges: Merges;
}

/** A number in a translation's cell is the text that the translator sees. A cell that shows an error has none. */
function textAt(sheet: Sheet, slot: number): string | undefined {
  const { grid } = sheet;
  const cell = grid.cells[slot]!;
  if (typeof cell === 'object') return undefined;
  if (typeof cell === 'string') return isErrorText(cell) ? undefined : cell;
  if (typeof cell === 'boolean') return grid.spelling(slot) ?? String(cell).toUpperCase();
  return grid.spelling(slot) ?? display(cell, grid.format(slot), grid.facts.date1904 === true) ?? sheet.text(slot);
}

export class ColumnTranslations implements SheetTranslations {
  private readonly sheets = new Map<SheetSource, Translated>();
  private readonly refused = new Set<LanguageColumn>();

  constructor(
    private readonly table: Assembled,
    private readonly recipe: Recipe,
    private readonly diagnostics: Diagnostic[],
  ) {
    for (const { sheet, columns, lines } of table.tables.flatMap(({ languageColumns }) => languageColumns)) {
      const bySource = new Map<number, LanguageColumn[]>();
      for (const column of columns) ensure(bySource, column.source, () => []).push(column);
      this.sheets.set(sheet.source, {
        sheet,
        lines,
        bySource,
        used: new Uint8Array(sheet.grid.cells.length),
        merges: new Merges(sheet.grid),
      });
    }
  }

  readonly cellsAt: SheetTranslations['cellsAt'] = (path, reached) => {
    const origin = this.table.locate(path);
    const translated = origin && origin.match !== 'near' ? this.sheets.get(origin.source) : undefined;
    const columns = translated?.bySource.get(origin!.column);
    if (!origin || !translated || !columns) return undefined;
    const { sheet, used, merges } = translated;
    const { grid } = sheet;
    const line = grid.lineFrom(origin.row);
    const cells = new Map<string, CellTranslation>();
    for (const column of columns) {
      this.checkTargets(sheet, column, reached);
      const merge = grid.facts.merges.length > 0 ? merges.at(origin.row, column.column) : undefined;
      const slot = merge ? grid.slotAt(merge.top, column.column) : grid.slot(line, column.column);
      if (!sheet.shows(slot)) continue;
      used[slot] = 1;
      const place = (): Place => sheet.place(slot);
      const whole = textAt(sheet, slot);
      const text = whole !== undefined && origin.match === 'inside' ? this.partOf(whole, path) : whole;
      if (text === undefined)
        cells.set(column.language, {
          place,
          fault: whole === undefined ? m('locales.errorCell') : m('locales.otherParts'),
        });
      else cells.set(column.language, { place, text });
    }
    return cells;
  };

  originIn(language: string, origin: Origin): Origin | undefined {
    const translated = this.sheets.get(origin.source);
    const found = translated?.bySource.get(origin.column)?.find((column) => column.language === language);
    const isFilled = found && translated!.sheet.shows(origin.source.grid.slotAt(origin.row, found.column));
    return isFilled ? { ...origin, column: found.column } : undefined;
  }

  reportUnused(): void {
    for (const { sheet, lines, bySource, used } of this.sheets.values()) {
      const { grid } = sheet;
      for (const { column, source } of [...bySource.values()].flat())
        for (const line of lines) {
          const slot = grid.slot(line, column);
          if (slot === NONE || used[slot] || !sheet.shows(slot)) continue;
          // A copy of the source, such as the same number in every language, loses nothing.
          if (sheet.text(slot) === sheet.text(grid.slot(line, source))) continue;
          const place = placeOf({ source: sheet.source, row: grid.rows[line]!, column });
          this.diagnostics.push(unusedTranslation(sheet.text(slot), place));
        }
    }
  }

  /** A translation goes wherever its source does, so a mark that keeps it from one of those targets cannot be obeyed. */
  private checkTargets(sheet: Sheet, column: LanguageColumn, reached: readonly string[] | undefined): void {
    const target = column.targets && reached?.find((found) => !column.targets!.includes(found));
    if (target === undefined || this.refused.has(column)) return;
    this.refused.add(column);
    const message = m('locales.narrowerTargets', { column: show(sheet.text(column.slot)), target });
    this.diagnostics.push(error('target-lost', message, m('locales.narrowerTargetsHint'), sheet.place(column.slot)));
  }

  /** One text of a cell that holds several. The translation is split as its source was, and must have the same parts. */
  private partOf(cell: string, path: Path): string | undefined {
    const { table, recipe } = this;
    let depth = path.length;
    while (depth > 2 && table.locate(path.slice(0, depth))?.match === 'inside') depth--;
    const outer = path.slice(0, depth);
    const record = Shape.of(recipe.schema)
      .child(path[0]!)
      .and(table.schemaOf?.(getPath(table.data, [path[0]!])!));
    const holder = { cell } as Record<string, Json>;
    const shape = new Shape(recipe.schema, [{ properties: { cell: { allOf: record.at(outer.slice(1)).parts } } }]);
    new Typer(recipe.limits, recipe.convention?.separators).run(holder, shape, () => undefined);
    const partsOf = (value: Json | undefined): string =>
      JSON.stringify([...leavesOf(value ?? null)].map(([steps]) => steps));
    const text = getPath(holder.cell, path.slice(depth));
    return partsOf(holder.cell) === partsOf(getPath(table.data, outer)) && typeof text === 'string' ? text : undefined;
  }
}
