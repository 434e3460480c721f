import { isUtf8 } from 'node:buffer';
import { APOSTROPHE, BANG, COLON, EQUALS, GREATER, LESS, QUESTION, QUOTE, SLASH, SPACE } from '../model/ascii.js';
import type { InputError } from '../model/diagnostic.js';
import { shorten } from '../model/text.js';
import { m, type Message } from '../words/message.js';
import { decode, markedEncoding } from './decode.js';
import { damaged } from './workbook.js';

const MOST_ALTERNATIVES = 16;
const LONGEST_QUOTE = 80;

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** Whether the bytes at a position spell an ASCII text. */
export function spells(bytes: Buffer, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/**
 * Walks an XML part over its bytes. It stands on one start tag at a time; `children`, `text` or `skip` then take it
 * to that element's end. Elements go by their local names. A DTD is refused, as ECMA-376 forbids one.
 */
export class Xml {
  readonly bytes: Buffer;
  /** The next byte to read. A shortcut may move it past whole elements. */
  at = 0;
  private name = '';
  private tag = '';
  private attributesStart = 0;
  private isEnd = false;
  private isEmpty = false;
  private alternatives = 0;

  constructor(
    source: Buffer,
    private readonly part: string,
    private readonly keepLineEnds = false,
  ) {
    this.bytes = this.toUtf8(source);
  }

  /** Steps onto the root element and gives its name. */
  root(): string {
    this.nextTag();
    if (this.isEnd) throw this.fault(m('read.startsWithEndTag'));
    return this.name;
  }

  /**
   * Visits each child element, and skips it unless the visitor reads it.
   * `shortcut` runs before each one, and may read children straight from the bytes.
   * `pieces` gathers the text between the children.
   */
  children(visit: (name: string) => void, shortcut?: () => void, pieces?: string[]): void {
    if (this.isEmpty) return;
    const parent = this.tag;
    for (;;) {
      shortcut?.();
      this.nextTag(pieces);
      if (this.isEnd) return this.expectEnd(parent);
      const start = this.at;
      if (this.name === 'AlternateContent') this.fallBack(visit);
      else visit(this.name);
      if (this.at === start) this.skip();
    }
  }

  /** Visits the children of one name. */
  each(name: string, visit: () => void): void {
    this.children((found) => (found === name ? visit() : undefined));
  }

  /** The text of an element that has no children. */
  text(): string {
    if (this.isEmpty) return '';
    const parent = this.tag;
    const pieces: string[] = [];
    this.nextTag(pieces);
    this.expectEnd(parent);
    return pieces.join('');
  }

  /** An attribute of the current start tag. `:id` asks for `id` under any prefix. */
  attribute(name: string): string | undefined {
    const { bytes } = this;
    for (let at = this.attributesStart; ;) {
      while (bytes[at]! <= SPACE) at++;
      if (bytes[at] === GREATER || bytes[at] === SLASH) return undefined;
      const start = at;
      while (bytes[at]! > SPACE && bytes[at] !== EQUALS) at++;
      const from = name.charCodeAt(0) === COLON ? at - name.length : start;
      const found = from >= start && at - from === name.length && spells(bytes, from, name);
      while (bytes[at]! <= SPACE) at++;
      const assigns = bytes[at++] === EQUALS;
      while (bytes[at]! <= SPACE) at++;
      const quote = bytes[at++];
      if (!assigns || (quote !== QUOTE && quote !== APOSTROPHE))
        throw this.fault(m('read.badAttribute', { tag: this.tag }));
      const valueStart = at;
      while (at < this.at && bytes[at] !== quote) at++;
      if (at >= this.at) throw this.fault(m('read.badAttribute', { tag: this.tag }));
      if (found) return this.characters(valueStart, at);
      at++;
    }
  }

  /** Character data between two positions, with its entities resolved. */
  characters(start: number, end: number): string {
    const text = this.literal(start, end);
    return text.includes('&')
      ? text.replaceAll(/&([^;&]*)(;?)/g, (_, name: string, semi: string) => this.entity(semi && name))
      : text;
  }

  fault(reason: Message): InputError {
    // A name that is quoted from a damaged file may be of any length.
    const values = Object.entries(reason.values ?? {}).map(
      ([name, value]) => [name, typeof value === 'string' ? shorten(value, LONGEST_QUOTE) : value] as const,
    );
    return this.errorFor({ ...reason, values: Object.fromEntries(values) });
  }

  protected errorFor(reason: Message): InputError {
    return damaged(m('read.unreadablePart', { part: this.part, reason }));
  }

  /** Each `Choice` needs some program's own extension, so the children of the `Fallback` stand in its place. */
  private fallBack(visit: (name: string) => void): void {
    if (++this.alternatives > MOST_ALTERNATIVES) throw this.fault(m('read.alternativesTooDeep'));
    this.each('Fallback', () => this.children(visit));
    this.alternatives--;
  }

  private literal(start: number, end: number): string {
    const text = this.bytes.toString('utf8', start, end);
    return !this.keepLineEnds && text.includes('\r') ? text.replaceAll(/\r\n?/g, '\n') : text;
  }

  private entity(name: string): string {
    const known = ENTITIES.get(name);
    if (known !== undefined) return known;
    const code = /^#(\d+|x[\da-f]+)$/i.test(name) ? Number(`0${name.slice(1)}`) : Infinity;
    if (code > 0x10ffff) throw this.fault(name ? m('read.unknownEntity', { name }) : m('read.unescapedAmpersand'));
    return String.fromCodePoint(code);
  }

  private skip(): void {
    const open = this.isEmpty ? [] : [this.tag];
    while (open.length > 0) {
      this.nextTag();
      if (this.isEnd) this.expectEnd(open.pop()!);
      else if (!this.isEmpty) open.push(this.tag);
    }
  }

  private expectEnd(tag: string): void {
    if (!this.isEnd || this.tag !== tag) throw this.fault(m('read.unexpectedTag', { found: this.tag, open: tag }));
  }

  /** Moves past the next tag, and gathers the text before it into `pieces`. */
  private nextTag(pieces?: string[]): void {
    const { bytes } = this;
    for (;;) {
      const open = bytes[this.at] === LESS ? this.at : this.find(LESS, this.at);
      pieces?.push(this.characters(this.at, open));
      if (bytes[open + 1] === QUESTION) this.at = this.find('?>', open + 2) + 2;
      else if (bytes[open + 1] !== BANG) return this.readTag(open + 1);
      else if (spells(bytes, open, '<!--')) this.at = this.find('-->', open + 4) + 3;
      else if (spells(bytes, open, '<![CDATA[')) {
        this.at = this.find(']]>', open + 9) + 3;
        pieces?.push(this.literal(open + 9, this.at - 3));
      } else throw this.fault(m('read.hasDoctype'));
    }
  }

  private readTag(from: number): void {
    const { bytes } = this;
    this.isEnd = bytes[from] === SLASH;
    const start = this.isEnd ? from + 1 : from;
    let at = start;
    let local = start;
    for (; bytes[at]! > SPACE && bytes[at] !== GREATER && bytes[at] !== SLASH; at++) {
      if (bytes[at] === COLON) local = at + 1;
    }
    if (at - start !== this.tag.length || !spells(bytes, start, this.tag)) {
      this.tag = bytes.toString('latin1', start, at);
      this.name = local === start ? this.tag : this.tag.slice(local - start);
    }
    this.attributesStart = at;
    for (let quote = 0; quote !== 0 || bytes[at] !== GREATER; at++) {
      const byte = bytes[at];
      if (byte === undefined || byte === LESS) throw this.fault(m('read.unclosedTag', { tag: this.tag }));
      if (byte === quote) quote = 0;
      else if (quote === 0 && (byte === QUOTE || byte === APOSTROPHE)) quote = byte;
    }
    this.isEmpty = bytes[at - 1] === SLASH;
    this.at = at + 1;
  }

  private find(needle: string | number, from: number): number {
    const found = this.bytes.indexOf(needle, from);
    if (found < 0) throw this.fault(m('read.endsEarly'));
    return found;
  }

  private toUtf8(source: Buffer): Buffer {
    const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(source.toString('latin1', 0, 200))?.[1];
    // Some writers declare UTF-16 and write UTF-8; a declaration that reads as ASCII cannot be UTF-16.
    const encoding = markedEncoding(source) ?? (declared === undefined || /^utf/i.test(declared) ? 'utf-8' : declared);
    if (encoding === 'utf-8' && isUtf8(source)) return source;
    const text = decode(source, encoding);
    if (text === undefined) throw this.fault(m('read.partEncoding', { encoding }));
    return Buffer.from(text);
  }
}
