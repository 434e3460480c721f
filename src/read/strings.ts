import { AMPERSAND, LESS, RETURN, UNDERSCORE, X } from '../model/ascii.js';
import { digest } from '../model/digest.js';
import type { StringUse } from '../model/grid.js';
import { m } from '../words/message.js';
import { spells, type Xml } from './xml.js';

const MOST_RANGE_ENDS = 4000;

/** Resolves `_x000D_`, which is how OOXML spells characters that XML cannot hold. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replaceAll(/_x([\dA-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The text of an `<si>` or `<is>`: its runs joined, without the phonetic guides above them. */
export function readRichText(xml: Xml): string {
  let text = '';
  const append = (): void => {
    text += unescapeText(xml.text());
  };
  xml.children((name) => {
    if (name === 't') append();
    else if (name === 'r') xml.each('t', append);
    else if (name !== 'rPh' && name !== 'phoneticPr') throw xml.fault(m('read.unknownElementInText', { name }));
  });
  return text;
}

/** Where the text of a plain `<t>` starts, or 0 if something else stands at that position. */
export function plainTextStart(bytes: Buffer, at: number): number {
  if (spells(bytes, at, '<t>')) return at + 3;
  return spells(bytes, at, '<t xml:space="preserve">') ? at + 24 : 0;
}

export function textEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] !== LESS) at++;
  return at;
}

/** Whether some bytes are a text as they stand: without a tag, an entity, a carriage return or an `_x` escape. */
function isLiteral(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte === LESS || byte === AMPERSAND || byte === RETURN) return false;
    if (byte === UNDERSCORE && bytes[at + 1] === X) return false;
  }
  return start <= end;
}

/** Whether some tag from here on starts with a sign. That is looked for, and not the `<`, as it is the rarer. */
export function opensWith({ bytes, at }: Xml, sign: string): boolean {
  const code = sign.charCodeAt(0);
  let found = bytes.indexOf(code, at);
  while (found >= 0 && bytes[found - 1] !== LESS) found = bytes.indexOf(code, found + 1);
  return found >= 0;
}

const ENTRY_END = Buffer.from('</si>');

/** The workbook's string table. Its entries are only located at first, as one sheet uses few of them. */
export class SharedStrings {
  private readonly texts: (string | undefined)[] = [];
  /** Where the first entry starts in the XML, and where each one ends. */
  private readonly edges: number[] = [];
  private readonly used: Uint8Array = new Uint8Array();

  constructor(private readonly xml?: Xml) {
    if (!xml) return;
    if (xml.root() !== 'sst') throw xml.fault(m('read.notStringTable'));
    this.edges.push(xml.at);
    // Only inside a comment, CDATA or an instruction can `</si>` be anything but the end of an entry.
    const isBare = !opensWith(xml, '!') && !opensWith(xml, '?');
    xml.children(
      (name) => (name === 'si' ? this.add(readRichText(xml)) : undefined),
      () => this.locate(xml, isBare),
    );
    this.used = new Uint8Array(this.texts.length);
  }

  get(index: number): string | undefined {
    if (!(index < this.texts.length)) return undefined;
    this.used[index] = 1;
    return (this.texts[index] ??= this.decode(this.edges[index]!, this.edges[index + 1]!));
  }

  /** Decodes every entry now, without counting it as used. */
  decodeAll(): void {
    const { texts, edges } = this;
    for (let index = 0; index < texts.length; index++) texts[index] ??= this.decode(edges[index]!, edges[index + 1]!);
  }

  /** The entries that have been asked for since the last call. Nothing, if they are too scattered to be worth keeping. */
  takeUse(): StringUse | undefined {
    const { used } = this;
    const ranges: number[] = [];
    for (
      let from = used.indexOf(1);
      from >= 0 && ranges.length <= MOST_RANGE_ENDS;
      from = used.indexOf(1, ranges.at(-1))
    ) {
      const to = used.indexOf(0, from);
      ranges.push(from, to < 0 ? used.length : to);
    }
    used.fill(0);
    return ranges.length > MOST_RANGE_ENDS ? undefined : { ranges, digest: this.digest(ranges) };
  }

  /** Of the XML of some entries. */
  digest(ranges: readonly number[]): string {
    if ((ranges.at(-1) ?? 0) > this.texts.length) return '';
    const pieces: Uint8Array[] = [];
    for (let i = 0; i < ranges.length; i += 2)
      pieces.push(this.xml!.bytes.subarray(this.edges[ranges[i]!], this.edges[ranges[i + 1]!]));
    return digest(...pieces);
  }

  private add(text: string | undefined): void {
    this.texts.push(text);
    this.edges.push(this.xml!.at);
  }

  private locate(xml: Xml, isBare: boolean): void {
    const { bytes } = xml;
    while (xml.at === this.edges.at(-1) && spells(bytes, xml.at, '<si>')) {
      const start = plainTextStart(bytes, xml.at + 4);
      let end = start === 0 ? -1 : textEnd(bytes, start) + 4;
      if (end < 0 || !spells(bytes, end - 4, '</t></si>')) end = isBare ? bytes.indexOf(ENTRY_END, xml.at) : -1;
      if (end < 0) return;
      xml.at = end + ENTRY_END.length;
      this.add(undefined);
    }
  }

  private decode(from: number, to: number): string {
    const xml = this.xml!;
    const start = plainTextStart(xml.bytes, from + 4);
    const end = to - '</t></si>'.length;
    if (start > 0 && spells(xml.bytes, end, '</t>')) {
      if (isLiteral(xml.bytes, start, end)) return xml.bytes.toString(undefined, start, end);
      if (textEnd(xml.bytes, start) === end) return unescapeText(xml.characters(start, end));
    }
    xml.at = from;
    xml.root();
    return readRichText(xml);
  }
}
