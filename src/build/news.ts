import { digest } from '../model/digest.js';
import type { OutputReport, Report } from '../model/report.js';
import type { TableState } from './state.js';

/** Picks from the whole state what a build has to tell. */
export class News {
  private verdicts = new WeakMap<TableState, TableState['verdict']>();
  private standing?: string;

  /**
   * The report without the good outputs that the build had nothing to do with; nothing, if it only repeats the last.
   * `touched` are the tables that were converted, or whose workbook was saved.
   */
  of(
    state: Report,
    owners: ReadonlyMap<OutputReport, TableState | undefined>,
    touched: ReadonlySet<TableState>,
  ): Report | undefined {
    const isNew = (output: OutputReport): boolean => {
      const table = owners.get(output);
      if (this.standing === undefined || output.restored || output.status === 'written' || output.status === 'removed')
        return true;
      return table !== undefined && (touched.has(table) || this.verdicts.get(table) !== table.verdict);
    };
    const outputs = state.outputs.filter((output) => output.status !== 'unchanged' || isNew(output));
    const standing = digest(
      JSON.stringify([...state.diagnostics, ...state.notices].filter(({ code }) => code !== 'output-restored')),
    );
    const hasNews = standing !== this.standing || touched.size > 0 || outputs.some(isNew);
    this.standing = standing;
    this.verdicts = new WeakMap(
      [...owners.values()].flatMap((table) => (table ? [[table, table.verdict] as const] : [])),
    );
    return hasNews ? { ...state, outputs } : undefined;
  }
}
