// A message is plain data until it is shown, so it passes through workers, the cache and the page in no language.
import type { MessageId, ValuesOf } from './catalogue.js';

export interface Message {
  id: MessageId;
  values?: Record<string, Text | number>;
}

/** Several texts. Each language has its own punctuation between them. */
export interface Joined {
  join: 'comma' | 'clauses' | 'and' | 'or' | 'sentences';
  parts: readonly Text[];
}

/** A plain string is shown as it is in every language: it is the user's text, a name, or another program's message. */
export type Text = string | Message | Joined;

type Values<Id extends MessageId> = ValuesOf<Id, Text | number>;

/** Makes a message. The type checker demands exactly the values that its English template names. */
export function m<Id extends MessageId>(
  id: Id,
  ...values: [keyof Values<Id>] extends [never] ? [] : [Values<Id>]
): Message;
export function m(id: MessageId, values?: Message['values']): Message {
  return values ? { id, values } : { id };
}

/** Leaves out the parts that are missing or empty. With none left, the result is the empty string. */
function joined(join: Joined['join'], all: readonly (Text | false | undefined)[]): Text {
  const parts = all.filter((part): part is Text => Boolean(part));
  return parts.length > 1 ? { join, parts } : (parts[0] ?? '');
}

export const sentences = (...parts: (Text | false | undefined)[]): Text => joined('sentences', parts);

/** `a, b, c`, where the parts are phrases rather than the items of a list. */
export const clauses = (...parts: (Text | false | undefined)[]): Text => joined('clauses', parts);

/** `a, b and c` */
export const allOf = (parts: readonly Text[]): Text => joined('and', parts);

/** `a, b or c` */
export const oneOf = (parts: readonly Text[]): Text => joined('or', parts);

/** `a, b, c and 5 more`. `total` counts items that were never collected as well. */
export function listOf(parts: readonly Text[], most = 12, total = parts.length): Text {
  const shown = parts.slice(0, most);
  const items: Text = shown.length === 0 ? '' : { join: 'comma', parts: shown };
  return total > shown.length ? m('common.andMore', { items, count: total - shown.length }) : items;
}

/** `text (context)`, or the text alone if there is no context. */
export function withContext(text: Text, ...parts: (Text | false | undefined)[]): Text {
  const context = clauses(...parts);
  return context ? m('common.withContext', { text, context }) : text;
}

/** Undoes `withContext`. */
export function splitContext(whole: Text): { text: Text; context?: Text } {
  const hasContext = typeof whole === 'object' && 'id' in whole && whole.id === 'common.withContext';
  return hasContext ? (whole.values as { text: Text; context: Text }) : { text: whole };
}

/** Tells equal texts from different ones without putting them into words. */
export const identityOf = (text: Text | undefined): string =>
  typeof text === 'object' ? JSON.stringify(text) : (text ?? '');
