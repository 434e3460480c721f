import { type Attr, DOMParser, type Element, XMLSerializer } from '@xmldom/xmldom';
import { messageOf } from '../../model/diagnostic.js';
import { damaged } from '../../read/workbook.js';
import { m, type Text } from '../../words/message.js';

export type { Element };

export function parseXml(text: string, part: Text): Element {
  try {
    const parser = new DOMParser({
      normalizeLineEndings: (source) => source,
      onError: (level, message) => {
        if (level !== 'warning') throw new Error(message);
      },
    });
    return parser.parseFromString(text.replace(/^\ufeff/, '').trim(), 'text/xml').documentElement!;
  } catch (thrown) {
    throw damaged(m('merge.partFault', { part, reason: messageOf(thrown) }));
  }
}

export const xmlOf = (root: Element): string =>
  `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${new XMLSerializer().serializeToString(root)}`;

export const escapeXml = (text: string): string => text.replaceAll(/[&<>"\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function childrenOf(parent: Element | undefined, name?: string): Element[] {
  const elements = [...(parent?.childNodes ?? [])].filter((node) => node.nodeType === node.ELEMENT_NODE) as Element[];
  return elements.filter(({ localName }) => name === undefined || localName === name);
}

export const childOf = (parent: Element | undefined, name: string): Element | undefined => childrenOf(parent, name)[0];
export const within = (root: Element): Element[] => [root, ...root.getElementsByTagName('*')];
export const attribute = (element: Element | undefined, name: string): string | undefined =>
  element?.getAttribute(name) ?? undefined;
export const remove = (element: Element | undefined): void => void element?.parentNode?.removeChild(element);
export const clone = (element: Element): Element => element.cloneNode(true) as Element;

const isLink = ({ namespaceURI }: Attr): boolean => /officeDocument.*\/relationships$/.test(namespaceURI ?? '');

/** The attribute that names one of the part's relationships. */
export const linkOf = (element: Element): Attr | undefined => [...element.attributes].find(isLink);
export const linksIn = (root: Element): Attr[] =>
  within(root).flatMap(({ attributes }) => [...attributes].filter(isLink));

export function create(beside: Element, name: string, attributes: Record<string, string | number> = {}): Element {
  const element = beside.ownerDocument!.createElementNS(
    beside.namespaceURI,
    beside.prefix ? `${beside.prefix}:${name}` : name,
  );
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

const isExtra = ({ prefix }: { prefix: string | null }): boolean => prefix !== null && !/^(r|xml|xmlns)$/.test(prefix);

/** A copy for another document, without the attributes of extensions that it may not declare. */
export function adopt(into: Element, element: Element): Element {
  const copy = into.ownerDocument!.importNode(element, true);
  for (const inner of element.ownerDocument === into.ownerDocument ? [] : within(copy))
    for (const extra of [...inner.attributes].filter(isExtra)) inner.removeAttributeNode(extra);
  return copy;
}

/** Puts an element where the schema's `order` of names wants it. */
export function insert(parent: Element, element: Element, order: readonly string[]): Element {
  // An element that old versions of Excel would not know is wrapped, and ranks as what it wraps.
  const rank = (own: Element): number => order.indexOf((childrenOf(childOf(own, 'Choice'))[0] ?? own).localName!);
  parent.insertBefore(element, childrenOf(parent).find((child) => rank(child) > rank(element)) ?? null);
  return element;
}

function meaningOf(name: string, value: string): string | number {
  if (value === 'true' || value === 'false') return Number(value === 'true');
  // A tint is kept in 16 bits, and loses a step at each save. Excel's palette has steps of 0.05.
  if (name === 'tint') return Math.round(Number(value) * 100) / 100;
  if (name === 'rgb') return value.slice(-6).toUpperCase();
  if (/^-?\d+\.\d{10,}(E-?\d+)?$/i.test(value)) return Number(Number(value).toPrecision(10));
  return value.replaceAll(/(\r|_x000D_)?(\n|_x000A_)/gi, '\n');
}

/** Equal for elements that say the same, however they are written. `ignored` names attributes and elements. */
export function signatureOf(element: Element | undefined, ignored = /^$/): string {
  if (!element || ignored.test(element.localName!)) return '';
  const attributes = [...element.attributes]
    .filter(({ prefix, name }) => prefix === null && name !== 'xmlns' && !ignored.test(name))
    .map(({ name, value }) => `${name}=${meaningOf(name, value)}`);
  const children = childrenOf(element);
  const inside =
    children.length > 0 ? children.map((child) => signatureOf(child, ignored)).join('') : element.textContent!.trim();
  return `<${element.localName} ${attributes.toSorted().join(' ')}>${inside}</>`;
}
