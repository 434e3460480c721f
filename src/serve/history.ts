import type { Engine } from '../engine/engine.js';
import { type Diagnostic, isError, placeName } from '../model/diagnostic.js';
import type { Report } from '../model/report.js';
import { entriesOf, type Entry, type Sorted, Triage } from '../report/problems.js';
import { identityOf } from '../words/message.js';
import type { Save, TableDetails } from './page-data.js';
import { savedTables } from './saved-tables.js';

const MOST_SAVES = 30;
const MOST_OLD_NUMBERS = 200_000;

/** The recent saves, within bounds. */
export class History {
  readonly saves: Save[] = [];
  private readonly before = new Map<string, TableDetails['before']>();
  problems: Sorted = { fresh: [], older: [] };
  /** The notices that are new in the last save, or are about a table that it saved. */
  notices: Entry[] = [];
  private knownNotices = new Set<string>();
  private readonly triage = new Triage();
  private nextId = 1;

  add({ outputs, diagnostics, notices, durationMs }: Report, saved: ReadonlySet<string>, engine: Engine): void {
    this.takeNotices(notices, saved);
    const { fresh, older } = (this.problems = this.triage.take(diagnostics, saved));
    const isOld = (table: string): boolean =>
      older.some((own) => own.table === table) && !fresh.some(({ first }) => first.table === table);
    const news = outputs.filter(
      ({ status, table }) => status !== 'unchanged' && !(/failed|held/.test(status) && isOld(table)),
    );
    const errors = fresh.reduce((sum, { first, amount }) => sum + (isError(first) ? amount : 0), 0);
    const tables = savedTables(news, engine);
    this.saves.unshift({ id: this.nextId++, time: Date.now(), durationMs, errors, tables });
    this.saves.splice(MOST_SAVES);

    const written = news.filter(({ status, restored }) => status === 'written' && !restored);
    for (const table of new Set(written.map((output) => output.table))) {
      const changes = written.flatMap((output) => (output.table === table ? output.changes : []));
      const numbers = changes.flatMap(({ op, path, from }): TableDetails['before'] =>
        op === 'change' && typeof from === 'number' ? [[path, from]] : [],
      );
      this.before.set(table, numbers.slice(0, MOST_OLD_NUMBERS));
    }
    for (const { status, table } of news) if (status === 'removed') this.before.delete(table);
  }

  numbersBefore(table: string): TableDetails['before'] {
    return this.before.get(table) ?? [];
  }

  private takeNotices(notices: readonly Diagnostic[], saved: ReadonlySet<string>): void {
    const keyOf = (found: Diagnostic): string => placeName(found) + identityOf(found.message);
    const isFresh = (found: Diagnostic): boolean =>
      !this.knownNotices.has(keyOf(found)) || saved.has(found.table ?? '');
    this.notices = entriesOf(notices.filter(isFresh));
    this.knownNotices = new Set(notices.map(keyOf));
  }
}
