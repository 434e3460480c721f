import { type Diagnostic, diagnosticOf, InputError } from '../model/diagnostic.js';
import type { Locate } from '../model/draft.js';
import { NONE } from '../model/grid.js';
import type { Json, JsonObject } from '../model/json.js';
import { checkDepth, isLost, parsePath, type Path } from '../model/key-path.js';
import type { Limits } from '../model/limits.js';
import { show } from '../model/text.js';
import { identityOf, m } from '../words/message.js';
import { areaOf } from './area.js';
import { ObjectMaker } from './object-maker.js';
import { type Entry, NeedsTrace, PathTree } from './path-tree.js';
import type { Sheet } from './sheet.js';

const LIST_MARKER = '[]';

/** Reads sheets by `xlsx-json`'s rules into one object. All sheets report into `diagnostics`. */
export function layOutKeyPaths(
  sheets: readonly Sheet[],
  limits: Limits,
  diagnostics: Diagnostic[],
): { data: JsonObject; locate: Locate } {
  /** Each pass has sheets of its own, so that a repeated pass neither repeats nor loses a diagnostic. */
  const assemble = (traced: boolean): { tree: PathTree; found: Diagnostic[] } => {
    const tree = new PathTree(limits, traced);
    const found: Diagnostic[] = [];
    for (const sheet of sheets) new PathReader(sheet.reportingTo(found), tree).readAll();
    return { tree, found };
  };
  let first: ReturnType<typeof assemble>;
  try {
    first = assemble(false);
  } catch (thrown) {
    if (!(thrown instanceof NeedsTrace)) throw thrown;
    first = assemble(true);
  }
  for (const diagnostic of first.found) diagnostics.push(diagnostic);
  // Typing and `transform` change the data in place, so cells are looked up in a tree of their own.
  let traced: PathTree | undefined;
  return { data: first.tree.finish(), locate: (path) => (traced ??= assemble(true).tree).locate(path) };
}

class PathReader {
  /** The heads of the table being read. One that is no path is `undefined`, and its column is passed over. */
  private heads: (Path | undefined)[] = [];
  /** Set while the heads are plain and different names, so that a row can be made in one go. */
  private maker?: ObjectMaker;
  private line = 0;
  private right = 0;
  private readonly entry: Entry;

  constructor(
    private readonly sheet: Sheet,
    private readonly tree: PathTree,
  ) {
    this.entry = { sheet, row: NONE, column: 0, keySlot: NONE };
  }

  readAll(): void {
    const { sheet, entry } = this;
    const { rows } = sheet.grid;
    const area = areaOf(sheet);
    if (!area) return;
    this.right = area.right;
    for (this.line = sheet.grid.lineFrom(area.top); rows[this.line]! <= area.bottom; this.line++) {
      if (rows[this.line] !== entry.row + 1) this.heads = [];
      entry.row = rows[this.line]!;
      let column = area.left;
      if (this.slot(column) === NONE) {
        this.heads = this.runFrom(column + 1).map((slot) => this.pathIn(slot));
        const names = this.heads.flatMap((head) => (head?.length === 1 && typeof head[0] === 'string' ? head[0] : []));
        this.maker = new Set(names).size === this.heads.length ? new ObjectMaker(names) : undefined;
        column += this.heads.length + 1;
      }
      this.readRow(column);
    }
  }

  private readRow(from: number): void {
    const { sheet, entry } = this;
    const { starts, columns } = sheet.grid;
    for (let slot = starts[this.line]!, next = from; slot < starts[this.line + 1]!; slot++) {
      const column = columns[slot]!;
      if (column < next || column > this.right || !sheet.has(slot)) continue;
      entry.keySlot = slot;
      const key = this.pathIn(slot);
      next = this.heads.length > 0 ? this.readTableRow(key, column + 1) : this.readPair(key, column + 1);
    }
  }

  /** Gives the first column after the pair. */
  private readPair(key: Path | undefined, column: number): number {
    const value = this.sheet.value(this.slot(column));
    if (value !== LIST_MARKER) {
      if (key) this.set(key, [], value, column);
      return column + 1;
    }
    const list = this.runFrom(column + 1).map((slot): Json => this.sheet.value(slot) ?? null);
    if (key) this.set(key, [], list, column);
    this.tree.traceRun(list, [...list.keys()], this.entry, column + 1);
    return column + 1 + list.length;
  }

  private readTableRow(key: Path | undefined, first: number): number {
    const { heads, sheet, maker } = this;
    if (key && maker && this.tree.isFree(key) && key.length < sheet.recipe.limits.pathDepth) {
      for (let i = 0; i < heads.length; i++) maker.values[i] = sheet.value(this.slot(first + i));
      if (!sheet.recipe.legacy || !maker.values.includes(undefined)) {
        const object = maker.make() ?? {};
        this.set(key, [], object, first);
        this.tree.traceRun(object, maker.keys, this.entry, first);
        return first + heads.length;
      }
    }
    for (let i = 0; key && i < heads.length; i++) {
      const head = heads[i];
      if (head) this.set(key, head, sheet.value(this.slot(first + i)), first + i);
    }
    return first + heads.length;
  }

  private set(key: Path, head: Path, value: Json | undefined, column: number): void {
    const { sheet, entry } = this;
    entry.column = column;
    try {
      const { limits } = sheet.recipe;
      if (key.length + head.length > limits.pathDepth) checkDepth(Infinity, sheet.text(entry.keySlot), limits);
      this.tree.set(key, head, value, entry);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      const diagnostic = diagnosticOf(thrown, sheet.place(entry.keySlot));
      const last = sheet.diagnostics.at(-1);
      // A row key that clashes does so once for each head.
      if (identityOf(last?.message) !== identityOf(diagnostic.message) || last?.cell !== diagnostic.cell)
        sheet.diagnostics.push(diagnostic);
    }
  }

  private pathIn(slot: number): Path | undefined {
    const { sheet } = this;
    const value = sheet.value(slot);
    const text = sheet.grid.spelling(slot) ?? String(value);
    const { limits, legacy } = sheet.recipe;
    const path =
      value === undefined
        ? undefined
        : sheet.attempt(slot, () => parsePath(text, limits, legacy ? 'legacy' : undefined));
    if (path?.slice(1).some(isLost))
      sheet.warn(slot, 'invalid-path', m('layout.lostIndex', { path: show(text) }), m('layout.lostIndexHint'));
    return path;
  }

  /** The filled cells from a column on, up to the first empty one. */
  private runFrom(column: number): number[] {
    const slots: number[] = [];
    for (let slot = this.slot(column); slot !== NONE; slot = this.slot(column + slots.length)) slots.push(slot);
    return slots;
  }

  private slot(column: number): number {
    const slot = column > this.right ? NONE : this.sheet.grid.slot(this.line, column);
    return this.sheet.has(slot) ? slot : NONE;
  }
}
