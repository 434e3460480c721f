import { ensure } from '../../model/json.js';
import { PLAIN, type Style } from '../model.js';
import {
  adopt,
  attribute,
  childOf,
  childrenOf,
  clone,
  create,
  type Element,
  insert,
  remove,
  signatureOf,
} from './dom.js';

const ORDER = 'numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst'.split(' ');
/** The facets after the number format. The first three are listed apart, and the others stand inside a cell's format. */
const PARTS = ['font', 'fill', 'border', 'alignment', 'protection'];
const FIRST_CUSTOM_FORMAT = 164;
/** What one program writes out and another leaves to be understood. */
const UNSAID = /^(family|charset|scheme|diagonalUp|diagonalDown)$/;
const DEFAULTS =
  /\b(horizontal=general|vertical=bottom|(textRotation|wrapText|indent|shrinkToFit|hidden|readingOrder)=0|locked=1|val=1)\b|<\w+ val=0><\/>/g;

export const saying = (element: Element | undefined): string =>
  signatureOf(element, UNSAID)
    .replace(/(<fgColor .*?<\/>)<bgColor .*?<\/>/, '$1')
    .replaceAll(DEFAULTS, '')
    .replaceAll(/ +(?=[ >])/g, '')
    .replaceAll(/<color (auto=1|indexed=64)><\/>|<(left|right|top|bottom|diagonal)( style=none)?><\/>/g, '')
    .replace(/^<\w+><\/>$/, '');

/** The same for a cell's font and a run's, in any order. Black is the colour of a font that names none. */
export const sayingOfFont = (font: Element | undefined): string =>
  childrenOf(font)
    .map((facet) =>
      signatureOf(facet, UNSAID)
        .replace('<rFont', '<name')
        .replace(/^<(b|i|strike|u) val=(1|single)>/, '<$1 >'),
    )
    .filter((facet) => !/^<(\w+ val=(0|none|baseline)|color (theme=1|rgb=000000|auto=1|indexed=(8|64)))>/.test(facet))
    .toSorted()
    .join('');

/** A workbook's styles, by what they say and not by their numbers. */
export class Styles {
  private readonly all: Style[];
  private readonly lists = new Map<string, Element[]>();
  private readonly numbers = new Map<string, number>();

  constructor(private readonly root: Element) {
    const said = this.list('cellXfs').map((format) => [
      // These signs stand for themselves with or without a backslash, which only some programs write.
      this.codeOf(format).replaceAll(/\\([-+ ():$])/g, '$1'),
      ...PARTS.map((part) => (part === 'font' ? sayingOfFont : saying)(this.partOf(format, part))),
    ]);
    this.all = said.map((facets) => {
      const style = facets.map((facet, i) => (facet === said[0]![i] ? '' : facet || '-'));
      return style.some(Boolean) ? style : PLAIN;
    });
    for (const [number, style] of this.all.entries()) ensure(this.numbers, style.join('\n'), () => number);
  }

  at(number: number): Style {
    return this.all[number] ?? PLAIN;
  }

  fontAt(number: number): string {
    const format = this.list('cellXfs')[number];
    return sayingOfFont(format && this.partOf(format, 'font'));
  }

  /** The number of a style, which is added if it is new. Facets that are new too come from `theirs`. */
  numberOf(style: Style, theirs: Styles): number {
    if (!style.some(Boolean)) return 0;
    return ensure(this.numbers, style.join('\n'), () => {
      const format = create(this.root, 'xf', this.list('cellStyleXfs').length > 0 ? { xfId: 0 } : {});
      for (const [i, facet] of style.entries()) {
        const owner = this.all.some((own) => own[i] === facet) ? this : theirs;
        const model = owner.list('cellXfs')[owner.all.findIndex((own) => own[i] === facet)]!;
        const part = PARTS[i - 1];
        const element = part === undefined ? undefined : owner.partOf(model, part);
        if (part === undefined) format.setAttribute('numFmtId', this.formatNumber(owner.codeOf(model)));
        else if (i <= 3) format.setAttribute(`${part}Id`, String(element ? this.add(`${part}s`, element) : 0));
        else if (element) format.appendChild(adopt(this.root, element));
        if (facet !== '')
          format.setAttribute(
            `apply${part === undefined ? 'NumberFormat' : part[0]!.toUpperCase() + part.slice(1)}`,
            '1',
          );
      }
      return this.add('cellXfs', format);
    });
  }

  /** The look of a conditional format. */
  differential(number: number): Element | undefined {
    return this.list('dxfs')[number];
  }

  addDifferential(look: Element): number {
    const copy = clone(look);
    // Its number format has a code, and needs no number of ours.
    if (attribute(childOf(copy, 'numFmt'), 'formatCode') === undefined) remove(childOf(copy, 'numFmt'));
    return this.add('dxfs', copy);
  }

  private list(name: string): Element[] {
    return ensure(this.lists, name, () => childrenOf(childOf(this.root, name)));
  }

  private add(name: string, element: Element): number {
    const [list, signature] = [this.list(name), signatureOf(element)];
    const known = list.findIndex((own) => signatureOf(own) === signature);
    if (known >= 0) return known;
    const parent = childOf(this.root, name) ?? insert(this.root, create(this.root, name), ORDER);
    list.push(parent.appendChild(adopt(this.root, element)) as Element);
    parent.setAttribute('count', String(list.length));
    return list.length - 1;
  }

  private partOf(format: Element, part: string): Element | undefined {
    return childOf(format, part) ?? this.list(`${part}s`)[Number(attribute(format, `${part}Id`) ?? 0)];
  }

  /** A custom format's code after a `=`, or a built-in one's number. */
  private codeOf(format: Element): string {
    const number = attribute(format, 'numFmtId') ?? '0';
    const code = attribute(
      this.list('numFmts').find((own) => attribute(own, 'numFmtId') === number),
      'formatCode',
    );
    return code === undefined ? number : /^general$/i.test(code) ? '0' : `=${code}`;
  }

  private formatNumber(code: string): string {
    if (!code.startsWith('=')) return code;
    const formats = this.list('numFmts');
    const known = formats.find((own) => attribute(own, 'formatCode') === code.slice(1));
    const next = Math.max(FIRST_CUSTOM_FORMAT, ...formats.map((own) => Number(attribute(own, 'numFmtId')) + 1));
    if (!known) this.add('numFmts', create(this.root, 'numFmt', { numFmtId: next, formatCode: code.slice(1) }));
    return attribute(known, 'numFmtId') ?? String(next);
  }
}
