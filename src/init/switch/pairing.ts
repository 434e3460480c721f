// Says which sheets each exported table was made from, by its content and then by its name.
import { ensure, isObject, type Json, type JsonObject } from '../../model/json.js';
import { compareText, squash } from '../../model/text.js';
import { stemOf } from '../../plan/naming.js';
import type { Surveyed } from '../survey.js';
import { type ExportedFile, type ExportedTable, tablesIn } from './exports.js';
import { asSingle } from './singles.js';
import { spread, TokenIndex, tokenOf, tokensIn, tokensOfLine } from './tokens.js';
import { HeaderIndex, type HeaderMatch, nameLikeness, View } from './views.js';

const SAMPLED_RECORDS = 40;
/** A row is a record's if it has this share of the record's values. The exporter may have changed the others. */
const SAME_ROW = 0.6;
/** Without the fields' names to go by, the values have to agree this well. */
const SAME_VALUES = 0.8;
const FEWEST_VALUES = 4;
export const BACKUP = /backup|copy|副本|备份|備份|复件|コピー|복사본|사본|(^|[\W_])(old|bak)([\W_\d]|$)/i;

export interface Pair {
  exported: ExportedTable;
  /** The sheets that are merged into it, in the order in which a task reads them. */
  views: View[];
  /** In the first sheet, counted from 0: the row with the fields' names, and the first that is a record. */
  namesRow?: number;
  dataRow?: number;
}

export interface Pairing {
  pairs: Pair[];
  /** The files that may also be read as one record. */
  singles: Pair[];
  /** The files that hold no sheet's data. */
  others: string[];
}

interface Candidate {
  view: View;
  namesRow?: number;
  /** The sampled records that it has. */
  records: Set<number>;
  /** The share of their values that it has, on average. */
  mean: number;
  rank: number;
}

export const nameOfTable = ({ file, wrap }: ExportedTable): string[] => [stemOf(file.path), ...wrap];

export const likenessOf = (exported: ExportedTable, sheet: Surveyed): number =>
  Math.max(...nameOfTable(exported).map((name) => nameLikeness(name, sheet)));

const foldersOf = (path: string): string[] => path.toLowerCase().split('/').slice(0, -1);

/** A list of objects may come from other rows or another sheet, so it says nothing about a record's own row. */
function tokensOfRecord(record: JsonObject, id: string | undefined): Set<string> {
  const own = Object.values(record).filter((value) => !(Array.isArray(value) && value.some(isObject)));
  return tokensIn([...own, id ?? '']);
}

export class Pairer {
  private readonly views: View[];
  private readonly headers: HeaderIndex;
  /** The sheets that have a value near their top. */
  private readonly byToken = new Map<string, Set<View>>();

  /** `settings` is the data of the sheets that read as key paths. */
  constructor(
    sheets: readonly Surveyed[],
    private readonly settings: ReadonlyMap<Surveyed, Json>,
  ) {
    this.views = sheets.map((sheet) => new View(sheet, false));
    this.headers = new HeaderIndex([...this.views, ...sheets.map((sheet) => new View(sheet, true))]);
    for (const view of this.views)
      for (const { text } of view.source.sample.top.flatMap(({ cells }) => cells))
        ensure(this.byToken, tokenOf(text), () => new Set<View>()).add(view);
  }

  pairAll(files: Iterable<ExportedFile>): Pairing {
    const pairing: Pairing = { pairs: [], singles: [], others: [] };
    const blank: ExportedTable[] = [];
    for (const file of files) {
      const tables = tablesIn(file);
      // Records are stronger evidence than bare values, so the parts of a file are first tried as records.
      const pairs = tables.flatMap((table) => this.pairSettings(table) ?? []).slice(0, 1);
      for (const table of tables.toSorted((a, b) => Number(a.isColumn) - Number(b.isColumn))) {
        if (pairs.some(({ exported }) => overlaps(exported, table))) continue;
        const pair = table.records.length > 0 ? this.pair(table) : undefined;
        if (pair) pairs.push(pair);
      }
      pairing.pairs.push(...pairs);
      const single = pairs.every(({ namesRow }) => namesRow === undefined) ? asSingle(file) : undefined;
      const alone = single && this.pair(single);
      if (alone?.namesRow !== undefined) pairing.singles.push(alone);
      blank.push(
        ...tables.filter(
          (table) => table.records.length === 0 && !pairs.some(({ exported }) => overlaps(exported, table)),
        ),
      );
      if (pairs.length === 0) pairing.others.push(file.path);
    }
    // A table with no records has only its name, which is enough once the project is known to have exports.
    const taken = new Set(pairing.pairs.flatMap(({ views }) => views.map(({ source }) => source)));
    const free = pairing.pairs.length > 0 ? this.views.filter(({ source }) => !taken.has(source)) : [];
    for (const exported of blank) {
      const [view] = free.toSorted((a, b) => likenessOf(exported, b.source) - likenessOf(exported, a.source));
      if (view && likenessOf(exported, view.source) >= 0.4) pairing.pairs.push({ exported, views: [view] });
    }
    const paired = new Set(pairing.pairs.map(({ exported }) => exported.file.path));
    return { ...pairing, others: pairing.others.filter((path) => !paired.has(path)) };
  }

  private pairSettings(exported: ExportedTable): Pair | undefined {
    const { ids = [] } = exported;
    for (const [sheet, data] of this.settings) {
      const names = new Set(Object.keys(isObject(data) ? data : {}));
      if (
        ids.length > 0 &&
        ids.filter((id) => names.has(id)).length >= Math.max(ids.length, names.size) * SAME_VALUES
      ) {
        const [ours, theirs] = [tokensIn(data), tokensIn(exported.value)];
        if ([...theirs].filter((token) => ours.has(token)).length * 2 > theirs.size)
          return { exported, views: this.views.filter(({ source }) => source === sheet), dataRow: 0 };
      }
    }
    return undefined;
  }

  private pair(exported: ExportedTable): Pair | undefined {
    const sample = spread([...exported.records.keys()], SAMPLED_RECORDS)
      .map((i) => tokensOfRecord(exported.records[i]!, exported.ids?.[i]))
      .filter(({ size }) => size > 0);
    const folders = foldersOf(exported.file.path);
    const rate = (view: View, share: number, namesRow?: number): Candidate[] => {
      const scores = sample.map((tokens) => view.lines.best(tokens).score);
      const likeness = likenessOf(exported, view.source);
      const least = namesRow === undefined ? SAME_VALUES : likeness > 0.5 ? 0.3 : SAME_ROW;
      const records = new Set(scores.flatMap((score, i) => (score >= least ? i : [])));
      const mean = scores.reduce((sum, score) => sum + score, 0) / (scores.length || 1);
      const isBackup = BACKUP.test(`${view.source.book.file}/${view.source.name}`);
      // Folders such as Debug and Release may hold nearly the same workbook.
      const nearness = foldersOf(view.source.book.file).filter((name) => folders.includes(name)).length / 20;
      const rank = mean + share / 2 + likeness / 4 + nearness - Number(isBackup) / 3 - Number(view.isVertical) / 100;
      return records.size > 0 ? [{ view, namesRow, records, mean, rank }] : [];
    };
    const named = exported.isColumn ? [] : this.headers.find(exported.fields);
    const rateAll = (matches: readonly HeaderMatch[]): Candidate[] =>
      matches.flatMap(({ view, share, row }) => rate(view, share, row));
    // Hundreds of sheets may have one header. If one with the table's name has all the values, the others need not be compared.
    const namesakes = rateAll(named.filter(({ view }) => likenessOf(exported, view.source) >= 0.9));
    const isSettled = namesakes.some(({ mean, view }) => mean === 1 && !BACKUP.test(view.source.book.file));
    const byNames = pick(isSettled ? namesakes : rateAll(named), sample.length, 0.5);
    const chosen =
      byNames ??
      pick(
        this.likeByValues(exported, sample).flatMap((view) => rate(view, 0)),
        sample.length,
        0.8,
      );
    if (!chosen) return undefined;
    const [first] = chosen as [Candidate];
    const dataRow = firstRecordRow(first, exported);
    const views = byNames ? this.withOtherParts(chosen, exported) : [first.view];
    return { exported, views, namesRow: first.namesRow, dataRow };
  }

  /** The few sheets that are worth comparing with a table whose fields they do not name. */
  private likeByValues(exported: ExportedTable, sample: readonly Set<string>[]): View[] {
    const tokens = new Set(
      [...sample, tokensIn(exported.records.slice(0, SAMPLED_RECORDS))].flatMap((found) => [...found]),
    );
    // Small numbers are in every sheet.
    const telling = [...tokens].filter((token) => token.length > 2 || /\P{ASCII}/u.test(token));
    const hits = new Map<View, number>();
    for (const view of telling.flatMap((token) => [...(this.byToken.get(token) ?? [])]))
      hits.set(view, (hits.get(view) ?? 0) + 1);
    return [...hits]
      .filter(([view, count]) => count >= (likenessOf(exported, view.source) >= 0.4 ? 1 : FEWEST_VALUES))
      .toSorted((a, b) => b[1] - a[1])
      .slice(0, 3)
      .map(([view]) => view);
  }

  /** A sample of the records can miss a small sheet, so all records that the chosen sheets lack are looked for. */
  private withOtherParts(chosen: readonly Candidate[], exported: ExportedTable): View[] {
    const [{ namesRow, view: first }] = chosen as [Candidate];
    const views = chosen.map(({ view }) => view);
    const rivals = this.headers
      .find(exported.fields)
      .filter(
        ({ view, row, share }) =>
          row === namesRow && share > 0.7 && view.isVertical === first.isVertical && !views.includes(view),
      );
    const has = (view: View, tokens: ReadonlySet<string>): boolean => view.lines.best(tokens).score >= SAME_VALUES;
    let missing = (rivals.length > 0 ? exported.records : [])
      .map((record, i) => tokensOfRecord(record, exported.ids?.[i]))
      .filter((tokens) => tokens.size > 0 && !views.some((view) => has(view, tokens)));
    for (const { view } of rivals) {
      const found = missing.filter((tokens) => has(view, tokens));
      const rows = view.upright.sample.sheet.grid.rows.length - namesRow! - 1;
      // Most of its rows have to be there, or else it is an old copy that has a few deleted records.
      if (found.length === 0 || found.length * 2 < rows - 4 || BACKUP.test(view.source.book.file)) continue;
      views.push(view);
      missing = missing.filter((tokens) => !found.includes(tokens));
    }
    const placeOf = ({ source }: View): number => source.book.sheets.indexOf(source);
    return views.toSorted((a, b) => compareText(a.source.book.file, b.source.book.file) || placeOf(a) - placeOf(b));
  }
}

function overlaps(a: ExportedTable, b: ExportedTable): boolean {
  return a.wrap.every((name, i) => i >= b.wrap.length || name === b.wrap[i]);
}

/** The best sheet, and those with the same header that have mostly other records. Nothing, if they have too few. */
function pick(candidates: readonly Candidate[], total: number, leastShare: number): Candidate[] | undefined {
  const [best, ...others] = candidates.toSorted((a, b) => b.rank - a.rank);
  if (!best) return undefined;
  const chosen = [best];
  const covered = new Set(best.records);
  const headerOf = ({ view, namesRow }: Candidate): Set<string> =>
    new Set(
      view
        .headers()
        .get(namesRow ?? -1)
        ?.map(squash),
    );
  const names = headerOf(best);
  for (const other of others) {
    const isAlike =
      other.view.isVertical === best.view.isVertical &&
      other.namesRow === best.namesRow &&
      [...headerOf(other)].filter((name) => names.has(name)).length * 2 > names.size;
    if (!isAlike || [...other.records].filter((i) => !covered.has(i)).length * 2 <= other.records.size) continue;
    chosen.push(other);
    for (const i of other.records) covered.add(i);
  }
  return covered.size >= total * leastShare ? chosen : undefined;
}

function firstRecordRow({ view, namesRow = -1 }: Candidate, { records, ids }: ExportedTable): number | undefined {
  const { sheet } = view.upright.sample;
  const index = new TokenIndex(records.map((record, i) => tokensOfRecord(record, ids?.[i])));
  const start = sheet.grid.lineFrom(namesRow + 1);
  for (let line = start; line < Math.min(sheet.grid.rows.length, start + 20); line++) {
    const { score } = index.best(tokensOfLine(sheet, line), (shared, at) => shared / index.sets[at]!.size);
    if (score >= 0.5) return sheet.grid.rows[line];
  }
  return undefined;
}
