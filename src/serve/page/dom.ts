import { LABELS } from '../../report/labels.js';
import { m } from '../../words/message.js';
import { local } from './language.js';

export type Child = Node | string | false | undefined | readonly Child[];

function flatten(children: readonly Child[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? flatten(child) : child ? [child as Node | string] : []));
}

/** Replaces an element's content. Strings only ever become text nodes: nothing on this page is parsed as HTML. */
export function fill(parent: Element, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.getAttribute('href') : undefined;
  parent.replaceChildren(...flatten(children));
  // An update must not take the keyboard's place away.
  if (focused)
    [...parent.querySelectorAll('a')]
      .find((link) => link.getAttribute('href') === focused)
      ?.focus({ preventScroll: true });
}

type Attributes = Record<string, string | number | false | undefined>;

function dress<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  element.append(...flatten(children));
  return element;
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return dress(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return dress(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export const byId = (id: string): HTMLElement => document.getElementById(id)!;

export function badge(status: keyof typeof LABELS): HTMLElement {
  return h('span', { class: `badge ${status}` }, local(status === 'unchanged' ? m('page.good') : LABELS[status]));
}

/** Where in the page a link leads: a table, and in it the record that has `value` in `column`. */
export interface Route {
  table?: string;
  column?: string;
  value?: string;
  /** The record that this path is in. */
  path?: string;
  filter?: string;
  /** A search of all tables. */
  find?: string;
}

export const hrefOf = (route: Route): string => `#${new URLSearchParams({ ...route }).toString()}`;
export const currentRoute = (): Route => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export async function fetchJson<T>(url: string): Promise<T | undefined> {
  const response = await fetch(url);
  return response.ok ? ((await response.json()) as T) : undefined;
}
