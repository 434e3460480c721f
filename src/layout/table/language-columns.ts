// The columns that hold translations. They are no fields: each is tied to the column that it translates.
import { formatPath, type Path } from '../../model/key-path.js';
import { type LanguageName, LanguageNames, leftOutLanguage } from '../../model/language-names.js';
import type { Convention } from '../../model/convention.js';
import type { TableLocales } from '../../model/locales.js';
import { squash } from '../../model/text.js';
import type { Sheet } from '../sheet.js';
import { cellsOf, columnsOf, duplicateHeader, type LanguageColumn, type ObjectField } from './fields.js';

interface Found {
  name: LanguageName;
  /** The path of the field that it translates. */
  path: Path;
  slot: number;
  /** Several, for a list that has a column for each item. */
  columns: readonly number[];
  targets?: readonly string[];
}

/** Gathers the language columns while a header is read. */
export class LanguageColumns {
  readonly names: LanguageNames;
  private readonly found: Found[] = [];

  constructor(
    private readonly sheet: Sheet,
    readonly locales: TableLocales,
    convention?: Convention,
  ) {
    this.names = new LanguageNames(locales, convention);
  }

  add(found: Found): void {
    this.found.push(found);
  }

  /** Ties each to its source column. One whose source is among the `switchedOff` names is left out with it. */
  tieTo(root: ObjectField, switchedOff: readonly string[] = []): LanguageColumn[] {
    const { sheet } = this;
    const cells = cellsOf(root);
    const tied: LanguageColumn[] = [];
    for (const { name, path, slot, columns, targets } of this.found) {
      const { language } = name;
      const wanted = formatPath(path);
      const exact = cells.filter((cell) => formatPath(cell.path) === wanted);
      const fields =
        exact.length > 0 ? exact : cells.filter((cell) => squash(formatPath(cell.path)) === squash(wanted));
      const sources = fields.flatMap(columnsOf);
      if (language === undefined || sources.length === 0) {
        if (sources.length > 0 || !switchedOff.some((other) => squash(other) === squash(name.field)))
          sheet.diagnostics.push(leftOutLanguage(sheet.text(slot), name, sheet.place(slot)));
        continue;
      }
      const twins = tied.filter((other) => other.language === language && sources.includes(other.source));
      sheet.attempt(slot, () => {
        if (twins.length >= sources.length)
          throw duplicateHeader(sheet, twins[0]!, { slot, column: columns[0]! }, sheet.text(slot));
        for (const [i, source] of sources.slice(twins.length, twins.length + columns.length).entries())
          tied.push({ language, source, column: columns[i]!, slot, targets });
      });
    }
    return tied;
  }
}
