// Finds the texts of a table that are translated, and makes a copy of its data with other texts in their places.
import type { Translatable } from '../../locales/choose.js';
import { placeOf } from '../../model/draft.js';
import { idColumnOf } from '../../model/id-column.js';
import { ensure, getOwn, isObject, isScalar, type Json, type JsonObject, recordsOf, setOwn } from '../../model/json.js';
import { formatPath, type Path, type Step } from '../../model/key-path.js';
import { trim } from '../../model/text.js';
import { type Fits, Shape } from '../../schema/shape.js';
import type { Assembled } from '../assemble.js';
import type { SheetTranslations } from './sheet-translations.js';

export interface TableText extends Translatable {
  path: Path;
}

export interface Search {
  root: Shape;
  fits?: Fits;
  /** Only the sheets' own types mark a text. */
  ignoresSchemaMarks?: boolean;
  /** The targets that are written in each language. Nothing, if such an output gets the whole table. */
  targets?: readonly string[];
  cellsAt?: SheetTranslations['cellsAt'];
}

/** What the schemas say of a value. */
interface Rules {
  mark?: boolean;
  /** It is a link or one of a list of values, which the game compares with others. */
  isFixed: boolean;
  maxLength?: number;
  targets: string[][];
}

const entriesOf = (data: Json): [Step, Json][] =>
  Array.isArray(data) ? [...data.entries()] : Object.entries(isObject(data) ? data : {});

function rulesOf(shape: Shape): Rules {
  const marks = shape.everywhere('x-translate');
  const lengths = shape.everywhere('maxLength').filter((length) => typeof length === 'number');
  return {
    mark: marks.length > 0 ? marks.includes(true) : undefined,
    isFixed: shape.options !== undefined || shape.everywhere('x-ref').length + shape.everywhere('x-asset').length > 0,
    maxLength: lengths.length > 0 ? Math.min(...lengths) : undefined,
    targets: shape.parts.flatMap((part) => (part['x-targets'] ? [part['x-targets']] : [])),
  };
}

/** The translatable texts in the order of their rows, without those that no language's output gets. */
export function textsOf(table: Assembled, search: Search): TableText[] {
  const { data, tables, schemaOf, locate, fallback } = table;
  const { root, fits, cellsAt } = search;
  const texts: TableText[] = [];
  const known = new Map<Shape, Rules>();
  const uses = new Map<string, number>();
  const idColumn = Array.isArray(data)
    ? idColumnOf(
        tables.length > 0 && schemaOf
          ? tables[0]!.columns.map(({ path }) => formatPath(path))
          : Object.keys(data.find(isObject) ?? {}),
      )
    : undefined;
  const keys = new Set([idColumn, ...tables.flatMap(({ key }) => (key ? formatPath(key) : []))]);
  const blank = Shape.of(undefined);

  /** `shapes` hold all that is said of the value, and `marking` the part of that which can mark it. */
  const visit = (
    value: Json,
    path: Path,
    record: string,
    open: readonly Shape[],
    marking: Shape | undefined,
    above: Pick<Rules, 'mark' | 'isFixed'>,
    targets: readonly string[] | undefined,
  ): void => {
    if (value === null || (isScalar(value) && (typeof value !== 'string' || trim(value) === ''))) return;
    if (!cellsAt && !above.mark && open.every(({ isOpen }) => isOpen)) return;
    const shapes = open.flatMap((shape) => shape.alternatives(value, fits));
    const rules = shapes.map((shape) => ensure(known, shape, () => rulesOf(shape)));
    const marks = marking ? [ensure(known, marking, () => rulesOf(marking))] : rules;
    const mark = marks.find((found) => found.mark !== undefined)?.mark ?? above.mark;
    const isFixed = above.isFixed || rules.some((found) => found.isFixed);
    const reached = targets?.filter((target) =>
      rules.some((found) => found.targets.every((only) => only.includes(target))),
    );
    if (typeof value !== 'string') {
      for (const [step, member] of entriesOf(value))
        visit(
          member,
          [...path, step],
          record,
          shapes.map((shape) => shape.child(step)),
          marking?.child(step),
          { mark, isFixed },
          reached,
        );
      return;
    }
    if (isFixed || (!mark && !cellsAt)) return;
    const field = formatPath(path.slice(1));
    if (keys.has(field)) return;
    const cells = cellsAt?.(path, reached);
    if ((!mark && !cells) || reached?.length === 0) return;
    const id = field === '' ? record : `${record}/${field}`;
    const maxLength = rules.find((found) => found.maxLength !== undefined)?.maxLength;
    texts.push({ id, text: value, path, maxLength, cells, place: () => ({ ...fallback, ...placeOf(locate(path)) }) });
  };

  const isInRowOrder = table.order && schemaOf && isObject(data);
  const entries = isInRowOrder ? table.order!.map((key): [Step, Json] => [key, getOwn(data, key)!]) : entriesOf(data);
  const top = root.alternatives(data, fits);
  for (const [step, record] of entries) {
    const own = idColumn === undefined ? undefined : getOwn(record, idColumn);
    const name = typeof step === 'string' ? step : String(isScalar(own) ? own : step + 1);
    // The records of a list may share an id, but their texts must not.
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    const sheetTypes = schemaOf?.(record);
    visit(
      record,
      [step],
      count === 1 ? name : `${name}~${count}`,
      top.map((shape) => shape.child(step).and(sheetTypes)),
      search.ignoresSchemaMarks ? blank.and(sheetTypes) : undefined,
      { mark: !search.ignoresSchemaMarks && root.get('x-translate') === true, isFixed: false },
      search.targets?.filter((target) => table.targets?.get(record)?.includes(target) ?? true),
    );
  }
  return texts;
}

/** Data in which some texts were replaced. It shares all else with the original. */
export interface Replaced {
  data: Json;
  /** The original of each object and list that was copied. */
  originals: Map<Json, Json>;
}

export function withTexts(
  original: Json,
  texts: readonly TableText[],
  replacements: readonly (string | undefined)[],
): Replaced {
  const originals = new Map<Json, Json>();
  const copyOf = (value: Json): Json => {
    const copy = Array.isArray(value) ? [...value] : { ...(value as JsonObject) };
    originals.set(copy, value);
    return copy;
  };
  const put = (parent: Json, step: Step, value: Json): void => {
    if (Array.isArray(parent)) parent[Number(step)] = value;
    else setOwn(parent as JsonObject, String(step), value);
  };
  let data = original;
  for (const [i, { path }] of texts.entries()) {
    const text = replacements[i];
    if (text === undefined) continue;
    if (data === original) data = copyOf(original);
    let parent = data;
    for (let depth = 0; depth < path.length - 1; depth++) {
      let child: Json = getOwn(parent, path[depth]!)!;
      if (!originals.has(child)) put(parent, path[depth]!, (child = copyOf(child)));
      parent = child;
    }
    put(parent, path.at(-1)!, text);
  }
  return { data, originals };
}

/** A table with other data, whose records keep the targets of those that they were copied from. */
export function withData<Table extends Assembled>(table: Table, { data, originals }: Replaced): Table {
  const marked = table.targets?.size
    ? recordsOf(data).flatMap((record) => {
        const targets = table.targets!.get(originals.get(record) ?? record);
        return targets ? [[record, targets] as const] : [];
      })
    : [];
  return { ...table, data, targets: table.targets && new Map(marked) };
}
