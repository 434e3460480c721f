// A transform may move a sheet's hidden columns anywhere. Where they went is found out by running it on altered data.
import { InputError } from '../model/diagnostic.js';
import { ensure, getOwn, isObject, type Json, recordsOf, sameJson, scalarsIn } from '../model/json.js';
import { formatPath, type Path } from '../model/key-path.js';
import { m } from '../words/message.js';

const mapMembers = (value: Json, change: (member: Json, step: string | number) => Json | undefined): Json => {
  if (Array.isArray(value)) return value.map((item, i) => change(item, i) ?? null);
  if (!isObject(value)) return value;
  const entries = Object.entries(value).map(([key, member]) => [key, change(member, key)] as const);
  return Object.fromEntries(entries.filter((entry): entry is [string, Json] => entry[1] !== undefined));
};

/** A copy of `whole`, with `change` applied to each value that `part` lacks. */
function mapHidden(
  whole: Json,
  part: Json | undefined,
  change: (value: Json, path: Path) => Json,
  path: Path = [],
): Json {
  if (part === undefined || (part === null && whole !== null)) return change(whole, path);
  return mapMembers(whole, (member, step) => mapHidden(member, getOwn(part, step), change, [...path, step]));
}

const columnOf = (path: Path): string =>
  formatPath(path.slice(1).map((step) => (typeof step === 'number' ? -1 : step)));

/** Another value of the same form, far from the first. */
function scramble(value: Json, turn: number): Json {
  if (typeof value === 'number') return value + turn * 1_000_003;
  if (typeof value !== 'string') return mapMembers(value, (member) => scramble(member, turn));
  const rotate = (char: string): string => {
    const [first, count] = /\d/.test(char)
      ? [48, 10]
      : /[a-z]/.test(char)
        ? [97, 26]
        : /[A-Z]/.test(char)
          ? [65, 26]
          : [0x4e00, 20_000];
    return String.fromCodePoint(first + ((char.codePointAt(0)! + count * 2 - first + turn) % count));
  };
  return value.replaceAll(/[\p{L}\p{N}]/gu, rotate);
}

const keysIn = (data: Json): string[] => [
  ...(isObject(data) ? Object.keys(data) : []),
  ...recordsOf(data).flatMap(keysIn),
];

/** What a transform makes of some `records` for a target that may see only the `visible` part of them. */
export async function transformFor(
  target: string,
  records: Json,
  visible: Json,
  run: (input: Json) => Promise<Json>,
): Promise<Json> {
  const hidden = new Map<string, { name: string; values: string[] }>();
  mapHidden(
    records,
    visible,
    (value, path) => (
      ensure(hidden, columnOf(path), () => ({ name: String(path.at(-1)), values: [] })).values.push(
        JSON.stringify(value),
      ),
      value
    ),
  );
  const whole = await run(records);
  if (hidden.size === 0) return whole;

  // If all that is missing without the columns is copies of their cells, that is the answer.
  const copies = new Set([...hidden.values()].flatMap(({ values }) => values));
  const bare = await run(visible).catch(() => undefined);
  let isCopied = bare !== undefined;
  const without = mapHidden(whole, bare, (value) => ((isCopied &&= copies.has(JSON.stringify(value))), null));
  if (isCopied && sameJson(withoutNulls(without), withoutNulls(bare!))) return bare!;

  const shownNames = new Set(keysIn(visible));
  const names = new Set([...hidden.values()].flatMap(({ name }) => (shownNames.has(name) ? [] : name)));
  const unnamed = (data: Json): Json =>
    mapMembers(data, (member, step) => (typeof step === 'string' && names.has(step) ? undefined : unnamed(member)));
  for (const column of hidden.keys()) {
    // A filter or a threshold gives one result for two values that are both far off. A computation gives two.
    const contentWith = (turn: number): Promise<string | undefined> =>
      run(
        mapHidden(records, visible, (value, path) => (columnOf(path) === column ? scramble(value, turn) : value)),
      ).then(
        (data) => scalarsIn(unnamed(data)).toSorted().join('\n'),
        () => undefined,
      );
    const first = await contentWith(1);
    if (first !== undefined && first === (await contentWith(2))) continue;
    const hint = m('convert.hiddenColumnUsedHint');
    throw new InputError('target-lost', m('convert.hiddenColumnUsed', { column, target }), hint);
  }
  return unnamed(whole);
}

function withoutNulls(data: Json): Json {
  return Array.isArray(data)
    ? data.filter((item) => item !== null).map(withoutNulls)
    : mapMembers(data, (member) => (member === null ? undefined : withoutNulls(member)));
}
