import { LESS, spells, type Xml } from './xml.js';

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
    else if (name !== 'rPh' && name !== 'phoneticPr') throw xml.fault(`a text holds the unknown element <${name}>`);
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

/** The workbook's string table. Plain entries are only located at first, as one sheet uses few of them. */
export class SharedStrings {
  private readonly texts: (string | undefined)[] = [];
  private readonly bounds: number[] = [];

  constructor(private readonly xml?: Xml) {
    if (!xml) return;
    if (xml.root() !== 'sst') throw xml.fault('it is not a string table');
    xml.children(
      (name) => {
        if (name === 'si') this.add(readRichText(xml), 0, 0);
      },
      () => this.locatePlain(xml),
    );
  }

  get(index: number): string | undefined {
    const known = this.texts[index];
    if (known !== undefined || !(index < this.texts.length)) return known;
    const text = this.xml!.characters(this.bounds[index * 2]!, this.bounds[index * 2 + 1]!);
    return (this.texts[index] = unescapeText(text));
  }

  private add(text: string | undefined, start: number, end: number): void {
    this.texts.push(text);
    this.bounds.push(start, end);
  }

  private locatePlain(xml: Xml): void {
    const { bytes } = xml;
    while (spells(bytes, xml.at, '<si>')) {
      const start = plainTextStart(bytes, xml.at + 4);
      if (start === 0) return;
      const end = textEnd(bytes, start);
      if (!spells(bytes, end, '</t></si>')) return;
      this.add(undefined, start, end);
      xml.at = end + 9;
    }
  }
}
