import type { Origin } from '../../model/draft.js';
import { ensure, getOwn, type Json, type JsonObject, setOwn } from '../../model/json.js';
import { formatPath, type Path } from '../../model/key-path.js';
import { show } from '../../model/text.js';
import { ObjectMaker } from '../object-maker.js';
import type { Sheet } from '../sheet.js';
import { m } from '../../words/message.js';
import { recordAxis } from '../axis.js';
import {
  type CellField,
  cellsOf,
  childrenOf,
  columnsOf,
  type HeaderField,
  fixedCellsOf,
  lengthOf,
  type RowsField,
} from './fields.js';
import type { Merges } from './merges.js';

/** Reads a field from the data rows `from` up to `to`, both counted in `RecordReader.lines`. */
type Read = (from: number, to: number) => Json | undefined;
export type Span = [from: number, to: number];

/** Turns the rows under a header into records, and finds the way back from a value to its cell. */
export class RecordReader {
  private readonly starters = new Map<RowsField, CellField[]>();
  /** Typing asks for the cells of one record's elements one after the other. */
  private readonly lastElements = new Map<RowsField, { from: number; spans: Span[] }>();
  private readonly heads = new Map<CellField, string>();

  constructor(
    private readonly sheet: Sheet,
    /** The lines of the grid that hold data. */
    readonly lines: readonly number[],
    private readonly merges: Merges,
  ) {}

  /** The cell that a column has in a data row, which under a merge is the merge's first. */
  slot(at: number, column: number): number {
    const { grid } = this.sheet;
    const line = this.lines[at]!;
    const merge = grid.facts.merges.length > 0 ? this.merges.at(grid.rows[line]!, column) : undefined;
    return merge ? grid.slotAt(merge.top, merge.left) : grid.slot(line, column);
  }

  /** Whether a column shows something in a data row that is not the data row above reaching down. */
  isFresh(at: number, column: number): boolean {
    const slot = this.slot(at, column);
    return this.sheet.shows(slot) && (at === 0 || slot !== this.slot(at - 1, column));
  }

  /** Settles once for each column all that does not depend on the row. */
  compile(field: HeaderField): Read {
    const { sheet, lines } = this;
    switch (field.kind) {
      case 'cell': {
        const { column } = field;
        if (field.others)
          return (at) => listOf(this.filledColumns(field, at).map((found) => sheet.value(this.slot(at, found))));
        if (this.merges.inColumn(column).length > 0) return (at) => sheet.value(this.slot(at, column));
        return (at) => sheet.value(sheet.grid.slot(lines[at]!, column));
      }
      case 'object':
        return readObject(
          [...field.members.keys()].map(String),
          childrenOf(field).map((member) => this.compile(member)),
        );
      case 'indexed': {
        const members = [...field.members].map(([index, member]) => [Number(index), this.compile(member)] as const);
        return readIndexed(members.toSorted(([a], [b]) => a - b));
      }
      case 'run': {
        const items = field.items.map((item) => [item, this.compile(item)] as const);
        return (from, to) =>
          listOf(items.map(([item, read]) => (this.showsAny(item, from) ? read(from, to) : undefined)));
      }
      case 'rows':
        return this.compileRows(field);
    }
  }

  /** Reports values in the later rows of a span that only its first row has room for. */
  checkContinuation(
    fixed: readonly CellField[],
    [from, to]: Span,
    targets: ReadonlyMap<number, readonly string[]>,
  ): void {
    const { sheet, lines } = this;
    for (let at = from + 1; at < to; at++) {
      if (targets.has(lines[at]!) && String(targets.get(lines[at]!)) !== String(targets.get(lines[from]!))) {
        const message = m('layout.continuationTargets', { noun: recordAxis(sheet).noun });
        sheet.error(
          sheet.grid.starts[lines[at]!]!,
          'stray-value',
          message,
          m('layout.continuationTargetsHint', { noun: recordAxis(sheet).noun }),
        );
      }
      for (const { column, path } of fixed) {
        if (!this.isFresh(at, column)) continue;
        const slot = this.slot(at, column);
        const value = sheet.value(slot);
        if (value === undefined || value === sheet.value(this.slot(from, column))) continue;
        const axis = recordAxis(sheet);
        const message = m('layout.strayValue', {
          value: show(value),
          first: axis.name(sheet.grid.rows[lines[from]!]!),
          name: formatPath(path),
          noun: axis.noun,
        });
        sheet.error(slot, 'stray-value', message, m('layout.strayValueHint', { noun: axis.noun }));
      }
    }
  }

  locate(field: HeaderField, span: Span, path: Path, depth = 0): Origin {
    if (field.kind === 'cell' && field.others) {
      const column = this.filledColumns(field, span[0])[Number(path[depth])];
      if (column === undefined) return this.origin(span[0], field, 'group');
      return this.origin(span[0], { ...field, column }, depth + 1 < path.length ? 'inside' : 'cell');
    }
    if (field.kind === 'cell') return this.origin(span[0], field, depth < path.length ? 'inside' : 'cell');
    const step = path[depth];
    if (step === undefined) return this.origin(span[0], field, 'group');
    if (field.kind === 'rows') {
      const spans = this.elements(field, span);
      const { keys } = field;
      const found = keys
        ? spans.find(([at]) => this.sheet.text(this.slot(at, keys.column)) === step)
        : spans[Number(step)];
      return found ? this.locate(field.element, found, path, depth + 1) : this.origin(span[0], field, 'inside');
    }
    const next =
      field.kind === 'run'
        ? field.items.filter((item) => this.showsAny(item, span[0]))[Number(step)]
        : field.members.get(step);
    return next
      ? this.locate(next, span, path, depth + 1)
      : this.origin(span[0], field, field.kind === 'run' ? 'inside' : 'near');
  }

  private origin(at: number, field: HeaderField, match: Origin['match']): Origin {
    const { source, grid } = this.sheet;
    const row = grid.rows[this.lines[at]!]!;
    const merge = grid.facts.merges.length > 0 ? this.merges.at(row, field.column) : undefined;
    const head = field.kind === 'cell' ? ensure(this.heads, field, () => formatPath(field.path)) : undefined;
    return { source, row: merge?.top ?? row, column: merge?.left ?? field.column, match, head };
  }

  private filledColumns(field: CellField, at: number): number[] {
    const slots = columnsOf(field).map((column) => this.slot(at, column));
    return columnsOf(field).filter((_, i) => this.sheet.shows(slots[i]!) && slots[i] !== slots[i - 1]);
  }

  private showsAny(field: HeaderField, at: number): boolean {
    if (field.kind === 'cell') return this.filledColumns(field, at).length > 0;
    return childrenOf(field).some((child) => this.showsAny(child, at));
  }

  /** An element starts where one of its own columns is filled in; rows that only add to its inner lists continue it. */
  private elements(field: RowsField, [from, to]: Span): Span[] {
    if (field.keepsGaps) return Array.from({ length: to - from }, (_, i) => [from + i, from + i + 1]);
    const known = this.lastElements.get(field);
    if (known?.from === from) return known.spans;
    const starters = ensure(this.starters, field, () => {
      const fixed = childrenOf(field).flatMap(fixedCellsOf);
      return fixed.length > 0 ? fixed : cellsOf(field);
    });
    const spans: Span[] = [];
    for (let at = from; at < to; at++) {
      const last = spans.at(-1);
      if (last ? starters.some(({ column }) => this.isFresh(at, column)) : this.showsAny(field, at))
        spans.push([at, at + 1]);
      else if (last) last[1] = at + 1;
    }
    this.lastElements.set(field, { from, spans });
    return spans;
  }

  private compileRows(field: RowsField): Read {
    const read = this.compile(field.element);
    const { keys } = field;
    if (field.keepsGaps) {
      return (from, to) =>
        readIndexed(this.elements(field, [from, to]).map((span, i) => [i, () => read(...span)]))(from, to);
    }
    if (!keys) return (from, to) => listOf(this.elements(field, [from, to]).map((span) => read(...span)));
    return (from, to) => {
      let map: JsonObject | undefined;
      for (const span of this.elements(field, [from, to])) {
        const slot = this.slot(span[0], keys.column);
        const key = this.sheet.value(slot) === undefined ? '' : this.sheet.text(slot);
        const value = read(...span);
        if (key !== '' && getOwn(map, key) === undefined) setOwn((map ??= {}), key, value ?? null);
        else this.reportBadKey(span[0], keys, key);
      }
      return map;
    };
  }

  private reportBadKey(at: number, keys: CellField, key: string): void {
    const origin = this.origin(at, keys, 'cell');
    if (key === '') this.sheet.errorAt(origin, 'missing-key', m('layout.missingMapKey'), m('layout.missingMapKeyHint'));
    else
      this.sheet.errorAt(
        origin,
        'duplicate-key',
        m('layout.duplicateMapKey', { key: show(key) }),
        m('layout.duplicateMapKeyHint'),
      );
  }
}

/** How many nulls one record's indexes can stand for. */
export function paddingOf(field: HeaderField): number {
  const own = field.kind === 'indexed' ? lengthOf(field) - field.members.size : 0;
  return childrenOf(field).reduce((sum, child) => sum + paddingOf(child), own);
}

function listOf(values: (Json | undefined)[]): Json[] | undefined {
  const list = values.filter((value) => value !== undefined);
  return list.length > 0 ? list : undefined;
}

function readIndexed(members: (readonly [number, Read])[]): Read {
  return (from, to) => {
    let list: Json[] | undefined;
    for (const [index, read] of members) {
      const value = read(from, to);
      if (value === undefined) continue;
      list ??= [];
      while (list.length < index) list.push(null);
      list.push(value);
    }
    return list;
  };
}

function readObject(keys: string[], reads: Read[]): Read {
  const maker = new ObjectMaker(keys);
  return (from, to) => {
    for (let i = 0; i < reads.length; i++) maker.values[i] = reads[i]!(from, to);
    return maker.make();
  };
}
