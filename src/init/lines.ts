// The pieces that the summaries of `init` are built from.
import { type Diagnostic, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { m, type Text } from '../words/message.js';

export const indented = (text: Text): Text => m('init.indented', { text });

/** `label: text`, or the text alone if the label is empty. */
export const labelled = (label: Text, text: Text): Text => (label ? m('init.labelled', { label, text }) : text);

/** A diagnostic's place and message, without its hint. */
export const withPlace = (found: Diagnostic): Text => labelled(placeName(found), found.message);

/** A title and at most about `most` lines under it. Without lines, the title is left out too. */
export function section(title: Text, lines: readonly Text[], most: number): Text[] {
  if (lines.length === 0) return [];
  const shown =
    lines.length > most + 1 ? [...lines.slice(0, most), m('init.moreLines', { count: lines.length - most })] : lines;
  return [title, ...shown.map(indented)];
}

/** One line for each diagnostic code: the first diagnostic, and how many more there are. */
export function linesByCode(diagnostics: readonly Diagnostic[]): Text[] {
  const byCode = new Map<string, Diagnostic[]>();
  for (const found of diagnostics) ensure(byCode, found.code, () => []).push(found);
  return [...byCode.values()].map(([first, ...rest]) =>
    rest.length > 0 ? m('init.moreLikeIt', { text: withPlace(first!), count: rest.length }) : withPlace(first!),
  );
}
