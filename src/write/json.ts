import { BACKSLASH, BRACE, QUOTE, ZERO } from '../model/ascii.js';
import type { Json, JsonObject } from '../model/json.js';

const FIRST_ROOM = 65_536;
/** Generous, as pages that are never written to take no memory. */
const [GROWTH, MOST_SPARE] = [4, 200_000_000];
/** Longer text is left to the engine, whose encoder is faster but costs more to call. */
const LONGEST_BY_HAND = 200;

/** The members of one level: what stands before the first, and the bytes before each key's value. */
interface Level {
  lineBreak: string;
  /** Records repeat their keys in order, so a key is first looked for at its position. */
  keys: string[];
  heads: Head[];
}
const PLACES = 4;
const PARTS = 10_000;
const MOST_HEADS = 1000;

/** After this many records, room is made for the whole list, which spares copying it as it grows. */
const [SAMPLE_RECORDS, ESTIMATE_MARGIN] = [64, 1.25];

/**
 * Some bytes in words of eight, as a call to copy so few takes longer than a loop. The words are doubles, which keep
 * their bits unless they are NaN, and no eight bytes of UTF-8 spell a NaN.
 */
interface Head {
  words: Float64Array;
  size: number;
}

function headOf(text: string): Head {
  const bytes = Buffer.from(`${text}       `);
  const words = new Float64Array(bytes.length >> 3);
  for (let i = 0; i < words.length; i++) words[i] = bytes.readDoubleLE(i * 8);
  return { size: bytes.length - 7, words };
}

/** Writes UTF-8 at once. `JSON.stringify` makes a text first, of two bytes a character if any is not Latin. */
class JsonWriter {
  bytes = Buffer.allocUnsafeSlow(FIRST_ROOM);
  size = 0;
  private capacity = FIRST_ROOM;
  private view = new DataView(this.bytes.buffer);
  private readonly levels: Level[] = [];

  constructor(private readonly indent: number) {}

  value(value: Json | undefined, depth: number): void {
    if (typeof value === 'number') this.number(value);
    else if (typeof value === 'string') this.string(value);
    else if (typeof value === 'boolean') this.ascii(value ? 'true' : 'false');
    else if (value === null || value === undefined) this.ascii('null');
    else if (Array.isArray(value)) this.list(value, depth);
    else this.object(value, depth);
  }

  ascii(text: string): void {
    const bytes = this.room(text.length);
    for (let i = 0; i < text.length; i++) bytes[this.size + i] = text.charCodeAt(i);
    this.size += text.length;
  }

  private level(depth: number): Level {
    const { indent } = this;
    return (this.levels[depth] ??= {
      lineBreak: indent > 0 ? `\n${' '.repeat(indent * depth)}` : '',
      keys: [],
      heads: [],
    });
  }

  private list(items: Json[], depth: number): void {
    const { lineBreak } = this.level(depth + 1);
    for (let i = 0; i < items.length; i++) {
      if (i === SAMPLE_RECORDS && depth === 0)
        this.grow(Math.min(Math.ceil((this.size / i) * items.length * ESTIMATE_MARGIN), this.size + MOST_SPARE));
      this.ascii(i === 0 ? '[' : ',');
      this.ascii(lineBreak);
      this.value(items[i], depth + 1);
    }
    this.ascii(items.length === 0 ? '[' : this.level(depth).lineBreak);
    this.ascii(']');
  }

  private object(object: JsonObject, depth: number): void {
    const { lineBreak, keys, heads } = this.level(depth + 1);
    const start = this.size;
    let at = 0;
    for (const key in object) {
      const value = object[key];
      if (value === undefined) continue;
      let head = keys[at] === key ? heads[at]! : undefined;
      if (!head && (depth === 0 || at >= MOST_HEADS || at < keys.length)) {
        this.ascii(',');
        this.ascii(lineBreak);
        this.string(key);
        this.ascii(this.indent > 0 ? ': ' : ':');
      } else {
        head ??= heads[at] = headOf(`,${lineBreak}${JSON.stringify((keys[at] = key))}:${this.indent > 0 ? ' ' : ''}`);
        this.head(head);
      }
      at++;
      this.value(value, depth + 1);
    }
    if (at === 0) return this.ascii('{}');
    // Every member was written with a comma before it.
    this.bytes[start] = BRACE;
    this.ascii(this.level(depth).lineBreak);
    this.ascii('}');
  }

  private head({ words, size }: Head): void {
    this.room(size + 8);
    const { view, size: at } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64(at + i * 8, words[i]!, true);
    this.size += size;
  }

  private number(value: number): void {
    if (value === (value | 0) && value >= 0) return this.digits(value | 0, 1);
    // So few digits that give the number back are also the shortest that do.
    const units = Math.round(value * PARTS);
    if (!(units > 0 && units < 2 ** 31 && units / PARTS === value))
      return this.ascii(Number.isFinite(value) ? String(value) : 'null');
    this.digits((units / PARTS) | 0, 1);
    this.ascii('.');
    this.digits((units | 0) % PARTS, PLACES);
    while (this.bytes[this.size - 1] === ZERO) this.size--;
  }

  /** Of a 32-bit number, with zeros before them up to `least`. */
  private digits(whole: number, least: number): void {
    const bytes = this.room(10);
    let count = 1;
    for (let rest = whole; rest >= 10 || count < least; rest = (rest / 10) | 0) count++;
    for (let at = this.size + count - 1, rest = whole; at >= this.size; at--, rest = (rest / 10) | 0)
      bytes[at] = ZERO + (rest % 10);
    this.size += count;
  }

  private string(text: string): void {
    if (text.length <= LONGEST_BY_HAND && this.plainString(text)) return;
    const quoted = JSON.stringify(text);
    this.size += this.room(quoted.length * 3).write(quoted, this.size);
  }

  /** False, and nothing written, if a character has to be escaped or is half of a pair. */
  private plainString(text: string): boolean {
    const bytes = this.room(text.length * 3 + 2);
    let at = this.size;
    bytes[at++] = QUOTE;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x80) {
        if (code < 0x20 || code === QUOTE || code === BACKSLASH) return false;
        bytes[at++] = code;
        continue;
      }
      if (code >= 0xd800 && code <= 0xdfff) return false;
      if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
      else {
        bytes[at++] = 0xe0 | (code >> 12);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      }
      bytes[at++] = 0x80 | (code & 0x3f);
    }
    bytes[at++] = QUOTE;
    this.size = at;
    return true;
  }

  private room(more: number): Buffer {
    const needed = this.size + more;
    if (needed > this.capacity) this.grow(Math.min(needed * GROWTH, needed + MOST_SPARE));
    return this.bytes;
  }

  private grow(capacity: number): void {
    if (capacity <= this.capacity) return;
    const larger = Buffer.allocUnsafeSlow((this.capacity = capacity));
    this.bytes.copy(larger, 0, 0, this.size);
    this.view = new DataView(larger.buffer);
    this.bytes = larger;
  }
}

const lastEncoded = new WeakMap<object, Uint8Array>();

/** Whether these are the very bytes that `encodeJson` last made of a list, so that they can stand for it. */
export const isEncodingOf = (bytes: Uint8Array, data: Json): boolean =>
  Array.isArray(data) && lastEncoded.get(data) === bytes;

/** The bytes of `JSON.stringify`. */
export function encodeJson(data: Json, indent: number, finalNewline: boolean): Buffer {
  const writer = new JsonWriter(Math.min(indent, 10));
  writer.value(data, 0);
  if (finalNewline) writer.ascii('\n');
  const bytes = writer.bytes.subarray(0, writer.size);
  if (Array.isArray(data)) lastEncoded.set(data, bytes);
  return bytes;
}
