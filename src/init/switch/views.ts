import { Sample } from '../../layout/infer/sample.js';
import type { Row } from '../../layout/table/rows.js';
import { ensure } from '../../model/json.js';
import { squash } from '../../model/text.js';
import { stemOf } from '../../plan/naming.js';
import type { Surveyed } from '../survey.js';
import { namesOfHeader, TokenIndex, tokensOfLine } from './tokens.js';

const HEADER_ROWS = 16;
const HEADER_COLUMNS = 4;

/** A sheet as it stands, or on its side. */
export class View {
  private turned?: Surveyed;
  private index?: TokenIndex;

  constructor(
    readonly source: Surveyed,
    readonly isVertical: boolean,
  ) {}

  /** The sheet with a record in each row. */
  get upright(): Surveyed {
    const { source } = this;
    return this.isVertical
      ? (this.turned ??= { ...source, sample: new Sample(source.sample.sheet.transposed()) })
      : source;
  }

  /** The tokens of each line of its grid. */
  get lines(): TokenIndex {
    const { sheet } = this.upright.sample;
    return (this.index ??= new TokenIndex(Array.from(sheet.grid.rows, (_, line) => tokensOfLine(sheet, line))));
  }

  /** The texts of each row that may be a header. They are read without turning the sheet. */
  headers(): Map<number, string[]> {
    const { top } = this.source.sample;
    const texts = ({ cells }: Row): string[] => cells.map(({ text }) => text);
    if (!this.isVertical) return new Map(top.slice(0, HEADER_ROWS).map((row) => [row.row, texts(row)]));
    const columns = new Map<number, string[]>();
    for (const { column, text } of top.flatMap(({ cells }) => cells))
      if (column < HEADER_COLUMNS) ensure(columns, column, () => []).push(text);
    return columns;
  }
}

export interface HeaderMatch {
  view: View;
  /** The row with the names, counted from 0. */
  row: number;
  /** The share of the fields that it names. */
  share: number;
}

/** Finds the sheets that have a row with the names of some fields. */
export class HeaderIndex {
  private readonly byName = new Map<string, { view: View; row: number; texts: ReadonlySet<string> }[]>();

  constructor(views: readonly View[]) {
    for (const view of views) {
      for (const [row, texts] of view.headers()) {
        const header = { view, row, texts: new Set(texts) };
        for (const name of new Set(texts.flatMap(namesOfHeader))) ensure(this.byName, name, () => []).push(header);
      }
    }
  }

  /** Each view's best row, if that names at least half of the fields. Of two rows, the one that spells them alike wins. */
  find(fields: readonly string[]): HeaderMatch[] {
    const hits = new Map<{ view: View; row: number; texts: ReadonlySet<string> }, number>();
    for (const field of fields)
      for (const header of this.byName.get(squash(field)) ?? [])
        hits.set(header, (hits.get(header) ?? 0) + (header.texts.has(field) ? 1 : 0.99));
    const best = new Map<View, HeaderMatch>();
    for (const [{ view, row }, count] of hits) {
      const [share, known] = [count / fields.length, best.get(view)];
      const isBetter = !known || share > known.share || (share === known.share && row < known.row);
      if (share >= 0.49 && isBetter) best.set(view, { view, row, share });
    }
    return [...best.values()];
  }
}

/** How much of an exported table's name is that of a sheet or of its workbook, from 0 to 1. */
export function nameLikeness(name: string, { book, name: sheet }: Surveyed): number {
  const wanted = squash(name);
  const likeness = (own: string): number => {
    const [short, long] = [wanted, squash(own)].toSorted((a, b) => a.length - b.length) as [string, string];
    return short !== '' && long.includes(short) ? short.length / long.length : 0;
  };
  // A workbook's name stands for its first sheet more than for the others.
  return Math.max(likeness(sheet), likeness(stemOf(book.file)) * (book.sheets[0]?.name === sheet ? 0.99 : 0.9));
}
