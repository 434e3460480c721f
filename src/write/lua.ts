import { isObject, type Json, type JsonObject, recordsOf, setOwn } from '../model/json.js';
import { fitsOneFunction } from './lua-size.js';

const RESERVED = new Set(
  'and break do else elseif end false for function goto if in local nil not or repeat return then true until while'.split(
    ' ',
  ),
);
const ESCAPES = new Map(Object.entries({ '\n': 'n', '\r': 'r', '\t': 't', '"': '"', '\\': '\\' }));
const UNESCAPES = new Map([...ESCAPES].map(([char, letter]) => [letter, char]));

/** Only escapes that Lua 5.1 and LuaJIT have too. */
function quote(text: string): string {
  const escaped = text.replaceAll(
    /["\\]|[^ -~\u0080-\uffff]/g,
    (char) => `\\${ESCAPES.get(char) ?? String(char.charCodeAt(0)).padStart(3, '0')}`,
  );
  return `"${escaped}"`;
}

/** Up to 14 digits, which is what Lua 5.1 prints of a number. */
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,13})$/;

const keyText = (key: string | number): string =>
  typeof key === 'number' ? `[${key}]` : /^[A-Za-z_]\w*$/.test(key) && !RESERVED.has(key) ? key : `[${quote(key)}]`;

/** How many values go into one function, of a table that is too large for one. */
const PART = 10_000;
/** No constant costs fewer bytes than this, so a shorter text loads everywhere. */
const SURELY_SMALL = 65_536 * 2;
const JOIN = `local function map(parts)
  local whole = {}
  for _, part in ipairs(parts) do
    for key, value in pairs(part()) do whole[key] = value end
  end
  return whole
end
local list = map
`;

function sizeOf(value: Json): number {
  return recordsOf(value).reduce<number>((size, member) => size + sizeOf(member), 1);
}

/**
 * A module that returns the data. `null` becomes `nil`. Without `integerKeys`, keys stay strings as in the JSON.
 * A function has room for only so many constants, so large data is made by several, and joined.
 */
export function encodeLua(data: Json, indent: number, integerKeys = false): string {
  const equals = indent > 0 ? ' = ' : '=';
  const keyOf = (key: string): string | number => (integerKeys && WHOLE_NUMBER.test(key) ? Number(key) : key);
  const enclose = (items: readonly string[], depth: number): string => {
    if (indent === 0 || items.length === 0) return `{${items.join(',')}}`;
    const margin = ' '.repeat(indent * (depth + 1));
    return `{\n${items.map((item) => `${margin}${item},\n`).join('')}${margin.slice(indent)}}`;
  };
  const write = (value: Json, depth: number): string => {
    if (value === null) return 'nil';
    if (typeof value === 'string') return quote(value);
    if (typeof value !== 'object') return String(value);
    return enclose(
      isObject(value)
        ? Object.entries(value).map(([key, member]) => keyText(keyOf(key)) + equals + write(member, depth + 1))
        : value.map((item) => write(item, depth + 1)),
      depth,
    );
  };
  const writeInParts = (table: Json, depth: number): string => {
    const entries = isObject(table)
      ? Object.entries(table).map(([key, member]) => [keyOf(key), member] as const)
      : recordsOf(table).map((item, i) => [i + 1, item] as const);
    const parts: string[][] = [];
    let room = 0;
    for (const [key, member] of entries) {
      const size = sizeOf(member);
      if (size > room) room = (parts.push([]), PART);
      room -= size;
      parts.at(-1)!.push(keyText(key) + equals + (size > PART ? writeInParts : write)(member, depth + 2));
    }
    return (
      (isObject(table) ? 'map' : 'list') +
      enclose(
        parts.map((items) => `function() return ${enclose(items, depth + 1)} end`),
        depth,
      )
    );
  };
  const plain = write(data, 0);
  return plain.length < SURELY_SMALL || fitsOneFunction(data, keyOf)
    ? `return ${plain}\n`
    : `${JOIN}return ${writeInParts(data, 0)}\n`;
}

/** Reads back what `encodeLua` writes, and no other Lua. An empty table comes back as a list. */
export function decodeLua(text: string): Json {
  const tokens =
    text.replace(/^local function map[^]*?\nlocal list = map/, '').match(/"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+|\S/g) ?? [];
  let at = 0;
  const accept = (token: string): boolean => tokens[at] === token && Boolean(++at);
  const expect = (token: string): void => {
    if (!accept(token)) throw new Error(`expected ${token}`);
  };
  const readText = (): string =>
    tokens[at++]!.slice(1, -1).replaceAll(
      /\\(\d{3}|.)/g,
      (_, code: string) => UNESCAPES.get(code) ?? String.fromCharCode(Number(code)),
    );

  const readTable = (): Json => {
    const list: Json[] = [];
    let object: JsonObject | undefined;
    while (!accept('}')) {
      const isQuoted = accept('[');
      if (isQuoted || tokens[at + 1] === '=') {
        const key = tokens[at]?.startsWith('"') ? readText() : tokens[at++]!;
        if (isQuoted) expect(']');
        expect('=');
        setOwn((object ??= {}), key, read());
      } else list.push(read());
      if (tokens[at] !== '}') expect(',');
    }
    return object ?? list;
  };
  const readParts = (): JsonObject => {
    const whole: JsonObject = {};
    for (expect('{'); !accept('}'); accept(',')) {
      for (const token of ['function', '(', ')', 'return']) expect(token);
      for (const [key, member] of Object.entries(read() as JsonObject)) setOwn(whole, key, member);
      expect('end');
    }
    return whole;
  };
  const read = (): Json => {
    if (accept('map')) return readParts();
    if (accept('list')) return Object.values(readParts());
    if (accept('{')) return readTable();
    if (tokens[at]?.startsWith('"')) return readText();
    return accept('nil') ? null : (JSON.parse(tokens[at++] ?? '') as Json);
  };
  expect('return');
  return read();
}
