import { InputError, placeName } from '../model/diagnostic.js';
import { type Origin, placeOf } from '../model/draft.js';
import { ensure, getPath, type Json, type JsonObject, setOwn } from '../model/json.js';
import { formatPath, isLost, type Path, type Step } from '../model/key-path.js';
import { type Limits, overLimit } from '../model/limits.js';
import { show } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import type { Sheet } from './sheet.js';

type Container = JsonObject | Json[];
type Spot = Pick<Origin, 'source' | 'row' | 'column'>;

/** The cell that a value is in or belongs in, and the cell that names its path. */
export interface Entry {
  sheet: Sheet;
  row: number;
  column: number;
  keySlot: number;
}

/** Two cells disagree, and only a traced tree can say which the other one is. */
export class NeedsTrace extends Error {}

function get(parent: Container, step: Step): Json | undefined {
  if (Array.isArray(parent)) return parent[step as number] ?? undefined;
  return Object.hasOwn(parent, step) ? parent[step] : undefined;
}

const kindOf = (value: Json): Text =>
  Array.isArray(value) ? m('layout.aList') : typeof value === 'object' ? m('layout.anObject') : m('layout.aValue');
const spotOf = ({ sheet, row, column }: Entry): Spot => ({ source: sheet.source, row, column });

/**
 * The object that key paths build. Remembering every value's cell would double the work, so a tree is `traced` only
 * when it is built a second time, for a message.
 */
export class PathTree {
  readonly root: JsonObject = {};
  private readonly trace?: Map<Container, Map<Step, Entry>>;
  /** Objects that were set whole, from neighbouring cells. Their members are traced on demand. */
  private readonly runs = new Map<Container, { steps: readonly Step[]; first: Entry }>();
  private readonly placeholders: [JsonObject, string][] = [];
  private padding = 0;

  constructor(
    private readonly limits: Limits,
    traced: boolean,
  ) {
    if (traced) this.trace = new Map();
  }

  /** Sets `prefix` + `path`. Without a value it only makes the parents. */
  set(prefix: Path, path: Path, value: Json | undefined, entry: Entry): void {
    const length = prefix.length + path.length;
    const stepAt = (i: number): Step => (i < prefix.length ? prefix[i]! : path[i - prefix.length]!);
    let parent: Container = this.root;
    let step: Step = String(stepAt(0));
    for (let i = 1; i < length; i++) {
      const next = stepAt(i);
      const wantsList = typeof next === 'number';
      let child: Json | undefined = get(parent, step);
      if (child === undefined) this.put(parent, step, (child = wantsList ? [] : {}), entry);
      else if (typeof child !== 'object' || Array.isArray(child) !== wantsList) {
        throw this.conflict(parent, step, [...prefix, ...path].slice(0, i), wantsList ? [] : {}, entry);
      }
      if (isLost(next)) return;
      parent = child as Container;
      step = next;
    }
    const old = get(parent, step);
    if (value === undefined) return this.leaveEmpty(parent, step, old, entry);
    if (old !== undefined) this.checkOverwrite(parent, step, [...prefix, ...path], value, entry);
    this.put(parent, step, value, entry);
  }

  isFree(path: Path): boolean {
    return (getPath(this.root, path) ?? undefined) === undefined && typeof path[0] === 'string';
  }

  /** Notes that the members of a container that was set whole come from the cells from `column` on. */
  traceRun(container: Container, steps: readonly Step[], entry: Entry, column: number): void {
    if (this.trace) this.runs.set(container, { steps, first: { ...entry, column } });
  }

  finish(): JsonObject {
    for (const [parent, key] of this.placeholders) if (parent[key] === undefined) delete parent[key];
    return this.root;
  }

  locate(path: Path): Origin | undefined {
    let value: Json | undefined = this.root;
    let found: Origin | undefined;
    for (const step of path) {
      if (typeof value !== 'object' || value === null) return found && { ...found, match: 'inside' };
      const entry = this.entryOf(value, step);
      if (!entry) return found && { ...found, match: 'near' };
      value = get(value, step);
      found = { ...spotOf(entry), match: typeof value === 'object' ? 'group' : 'cell' };
    }
    return found;
  }

  private put(parent: Container, step: Step, value: Json, entry: Entry): void {
    if (Array.isArray(parent)) {
      this.padding += Math.max(0, (step as number) - parent.length);
      if (this.padding > this.limits.cells) throw overLimit(this.limits, 'cells', m('layout.sparseIndexes'));
      while (parent.length < (step as number)) parent.push(null);
      parent[step as number] = value;
    } else setOwn(parent, step as string, value);
    this.remember(parent, step, entry);
  }

  private leaveEmpty(parent: Container, step: Step, old: Json | undefined, entry: Entry): void {
    // xlsx-json assigns `undefined`, which erases an earlier value and reserves the key's place in the order.
    const { legacy } = entry.sheet.recipe;
    if (old !== undefined && !legacy) return;
    if (Array.isArray(parent)) return this.put(parent, step, null, entry);
    if (!legacy) return this.remember(parent, step, entry);
    this.put(parent, step, undefined as unknown as Json, entry);
    this.placeholders.push([parent, step as string]);
  }

  private remember(parent: Container, step: Step, entry: Entry): void {
    if (this.trace) ensure(this.trace, parent, () => new Map<Step, Entry>()).set(step, { ...entry });
  }

  private checkOverwrite(parent: Container, step: Step, path: Path, value: Json, entry: Entry): void {
    const old = get(parent, step)!;
    const earlier = this.earlier(parent, step);
    // A list typed after `[]` is one cell's value like any other; a container that paths made is not.
    const isParent =
      typeof old === 'object' && earlier.sheet.text(earlier.sheet.grid.slotAt(earlier.row, earlier.column)) !== '[]';
    if (isParent) throw this.conflict(parent, step, path, value, entry);
    const { sheet, keySlot } = entry;
    const here = sheet.place(keySlot);
    const message = m('layout.duplicatePath', {
      path: formatPath(path),
      firstKey: placeName(earlier.sheet.place(earlier.keySlot), here),
      secondKey: placeName(here, here),
      oldValue: show(old),
      oldCell: placeName(placeOf(spotOf(earlier)), here),
      newValue: show(value),
      newCell: placeOf(spotOf(entry)).cell!,
    });
    sheet.warn(keySlot, 'duplicate-path', message, m('layout.removeOne'));
  }

  private conflict(parent: Container, step: Step, path: Path, wanted: Json, entry: Entry): InputError {
    const { sheet, keySlot } = this.earlier(parent, step);
    const here = entry.sheet.place(entry.keySlot);
    const message = m('layout.pathConflict', {
      path: formatPath(path),
      firstKind: kindOf(get(parent, step)!),
      firstCell: placeName(sheet.place(keySlot), here),
      secondKind: kindOf(wanted),
      secondCell: placeName(here, here),
    });
    return new InputError('path-conflict', message, m('layout.renameOne'));
  }

  private earlier(parent: Container, step: Step): Entry {
    if (!this.trace) throw new NeedsTrace();
    return this.entryOf(parent, step)!;
  }

  private entryOf(parent: Container, step: Step): Entry | undefined {
    const run = this.runs.get(parent);
    const at = run?.steps.indexOf(step) ?? -1;
    return (
      this.trace?.get(parent)?.get(step) ??
      (run && at >= 0 ? { ...run.first, column: run.first.column + at } : undefined)
    );
  }
}
