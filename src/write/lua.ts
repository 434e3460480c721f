import { isObject, type Json, type JsonObject, setOwn } from '../model/json.js';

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

/** Keys stay strings, as in the JSON, so that an id and a reference to it index the same way in both. */
const keyOf = (key: string): string => (/^[A-Za-z_]\w*$/.test(key) && !RESERVED.has(key) ? key : `[${quote(key)}]`);

/** A module that returns the data. `null` becomes `nil`. */
export function encodeLua(data: Json, indent: number): string {
  const equals = indent > 0 ? ' = ' : '=';
  const write = (value: Json, depth: number): string => {
    if (value === null) return 'nil';
    if (typeof value === 'string') return quote(value);
    if (typeof value !== 'object') return String(value);
    const items = isObject(value)
      ? Object.entries(value).map(([key, member]) => keyOf(key) + equals + write(member, depth + 1))
      : value.map((item) => write(item, depth + 1));
    if (indent === 0 || items.length === 0) return `{${items.join(',')}}`;
    const margin = ' '.repeat(indent * (depth + 1));
    return `{\n${items.map((item) => `${margin}${item},\n`).join('')}${margin.slice(indent)}}`;
  };
  return `return ${write(data, 0)}\n`;
}

/** Reads back what `encodeLua` writes, and no other Lua. An empty table comes back as a list. */
export function decodeLua(text: string): Json {
  const tokens = text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+|\S/g) ?? [];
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
        const key = isQuoted ? readText() : tokens[at++]!;
        if (isQuoted) expect(']');
        expect('=');
        setOwn((object ??= {}), key, read());
      } else list.push(read());
      if (tokens[at] !== '}') expect(',');
    }
    return object ?? list;
  };
  const read = (): Json => {
    if (accept('{')) return readTable();
    if (tokens[at]?.startsWith('"')) return readText();
    return accept('nil') ? null : (JSON.parse(tokens[at++] ?? '') as Json);
  };
  expect('return');
  return read();
}
