import { isError } from '../model/diagnostic.js';
import { isObject, isScalar, type Json } from '../model/json.js';
import type { Change, Report } from '../model/report.js';
import { shorten, show } from '../model/text.js';
import { type Sorted, Triage } from '../report/problems.js';
import type { Save, TableDetails } from './page-data.js';

const MOST_SAVES = 30;
const MOST_OUTPUTS = 20;
const MOST_CHANGES = 50;
const MOST_OLD_NUMBERS = 200_000;

/** A whole record or a long text would make the history as large as the tables. */
function small(value: Json | undefined): Json | undefined {
  if (value === undefined || JSON.stringify(value).length <= 200) return value;
  if (!isObject(value)) return typeof value === 'string' ? shorten(value) : show(value);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, member]) => isScalar(member))
      .slice(0, 4)
      .map(([key, member]) => [key, small(member)!]),
  );
}

const trimmed = (change: Change): Change => ({ ...change, from: small(change.from), to: small(change.to) });

/** The recent saves, within bounds. */
export class History {
  readonly saves: Save[] = [];
  private readonly before = new Map<string, TableDetails['before']>();
  problems: Sorted = { fresh: [], older: [] };
  private readonly triage = new Triage();
  private nextId = 1;

  add({ outputs, diagnostics, durationMs }: Report, saved: ReadonlySet<string>): void {
    const { fresh, older } = (this.problems = this.triage.take(diagnostics, saved));
    const isOld = (table: string): boolean =>
      older.some((own) => own.table === table) && !fresh.some(({ first }) => first.table === table);
    const news = outputs.filter(
      ({ status, table }) => status !== 'unchanged' && !(/failed|held/.test(status) && isOld(table)),
    );
    const errors = fresh.reduce((sum, { first, amount }) => sum + (isError(first) ? amount : 0), 0);
    const kept = news.slice(0, MOST_OUTPUTS).map((output) => ({
      ...output,
      changes: output.created ? [] : output.changes.slice(0, MOST_CHANGES).map(trimmed),
    }));
    this.saves.unshift({ id: this.nextId++, time: Date.now(), durationMs, errors, outputs: kept });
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
}
