// Brings a catalog's entries up to date with the texts in the workbooks, without losing a translator's work.
import { ensure } from '../../model/json.js';
import { type Entry, keyOf } from './entry.js';

/** A text that a catalog should have an entry for. */
export type Wanted = Pick<Entry, 'id' | 'source' | 'context' | 'location'>;

const hasWork = ({ translation, notes, plural }: Entry): boolean =>
  translation !== '' || notes !== undefined || plural !== undefined;

const tailOf = (id: string, steps: number): string => id.split('/').slice(-steps).join('/');

/** Equal texts may be translated differently, so a text that moved first looks for its own record and field. */
const LIKENESSES: ((text: Wanted) => string)[] = [
  ({ id, source }) => `${tailOf(id, 2)}\0${source}`,
  ({ id, source }) => `${tailOf(id, 1)}\0${source}`,
  ({ source }) => source,
];

function mergeNotes(first: Entry['notes'], second: Entry['notes']): Entry['notes'] {
  if (!first || !second) return first ?? second;
  const merged = { ...first };
  for (const [kind, note] of Object.entries(second))
    if (!merged[kind]?.includes(note)) merged[kind] = merged[kind] ? `${merged[kind]}\n${note}` : note;
  return merged;
}

/** The entry that a fuzzy one is a copy of, unless its translation has been edited since. */
function originalOf(copy: Entry, byKey: ReadonlyMap<string, Entry>): Entry | undefined {
  const { id, isFuzzy, previous, translation } = copy;
  const original = isFuzzy && previous !== undefined ? byKey.get(keyOf({ id, source: previous })) : undefined;
  return original?.translation === translation && !original.previous ? original : undefined;
}

/** Pairs the texts that have no translation yet with spare entries of the same source text. */
function findMoves(texts: readonly Wanted[], spare: readonly Entry[], chosen: Map<Wanted, Entry>): void {
  const used = new Set<Entry>();
  for (const likeness of LIKENESSES) {
    const queues = new Map<string, Entry[]>();
    for (const entry of spare.toReversed()) if (!used.has(entry)) ensure(queues, likeness(entry), () => []).push(entry);
    for (const text of texts) {
      const entry = chosen.has(text) ? undefined : queues.get(likeness(text))?.pop();
      if (!entry) continue;
      chosen.set(text, entry);
      used.add(entry);
    }
  }
  // One text may have moved to several ids.
  const bySource = new Map(spare.map((entry) => [entry.source, entry]));
  for (const text of texts)
    if (!chosen.has(text) && bySource.has(text.source)) chosen.set(text, bySource.get(text.source)!);
}

/**
 * Returns an entry for each text, then those that are left alone, and then the obsolete ones.
 *
 * When a source text changes, its entry gets a fuzzy copy of the translation, and the original becomes obsolete. So the
 * old text gets its own translation back if it returns, whatever the translator has done to the copy by then.
 */
export function updateEntries(
  old: readonly Entry[],
  texts: readonly Wanted[],
  isLeftAlone: (id: string) => boolean,
): Entry[] {
  const byKey = new Map(old.map((entry) => [keyOf(entry), entry]));
  const exact = new Map(texts.map((text) => [text, byKey.get(keyOf(text))]));
  const claimed = new Set(exact.values());
  const others = old.filter((entry) => !claimed.has(entry));
  const free = others.filter(({ id }) => !isLeftAlone(id));

  // The entries that were in use until now are the most recent, so they come first.
  const spare = free.filter(({ translation }) => translation).toSorted((a, b) => +a.isObsolete - +b.isObsolete);
  const chosen = new Map<Wanted, Entry>();
  for (const [text, entry] of exact) if (entry?.translation && !originalOf(entry, byKey)) chosen.set(text, entry);
  const open = (): Wanted[] => texts.filter((text) => !chosen.has(text));
  findMoves(
    open(),
    spare.filter(({ isFuzzy }) => !isFuzzy),
    chosen,
  );
  for (const [text, entry] of exact) if (entry?.translation && !chosen.has(text)) chosen.set(text, entry);
  findMoves(
    open(),
    spare.filter(({ isFuzzy }) => isFuzzy),
    chosen,
  );

  const used = new Set(chosen.values());
  const unused = free.filter((entry) => hasWork(entry) && !used.has(entry));
  const byId = new Map(unused.toSorted((a, b) => +b.isObsolete - +a.isObsolete).map((entry) => [entry.id, entry]));
  const current = texts.map((text): Entry => {
    const own = exact.get(text);
    const same = chosen.get(text) ?? own;
    const from = same ?? byId.get(text.id);
    const translation = from?.translation ?? '';
    const isFuzzy = same ? same.isFuzzy : translation !== '';
    const previous = same ? same.previous : (from?.isFuzzy && from.previous) || from?.source;
    return {
      ...text,
      translation,
      isFuzzy,
      isObsolete: false,
      previous: isFuzzy && previous !== text.source ? previous : undefined,
      notes: mergeNotes(from?.notes, own?.notes),
      plural: own?.plural,
    };
  });

  // A copy that nobody has touched is of no further use, unless it shows that its text was removed.
  const ids = new Set(texts.map(({ id }) => id));
  const kept = new Map([...unused, ...current].map((entry) => [keyOf(entry), entry]));
  const isSpent = (entry: Entry): boolean => {
    const original = originalOf(entry, kept);
    return (
      ids.has(entry.id) && original !== undefined && JSON.stringify(original.notes) === JSON.stringify(entry.notes)
    );
  };
  const obsolete = unused
    .filter((entry) => !isSpent(entry))
    .map((entry) => ({ ...entry, isObsolete: true, context: undefined, location: undefined }));
  return [...current, ...others.filter(({ id }) => isLeftAlone(id)), ...obsolete];
}

/** Whether two lists say the same. Translators' programs may sort the entries, and wrap the lines of a location. */
export function areSameEntries(first: readonly Entry[], second: readonly Entry[]): boolean {
  const spell = (entry: Entry): string =>
    JSON.stringify([
      keyOf(entry),
      entry.translation,
      entry.isFuzzy,
      entry.isObsolete,
      entry.isFuzzy && entry.previous,
      !entry.isObsolete && [entry.context, entry.location],
      entry.notes,
    ]);
  const known = new Set(first.map(spell));
  return first.length === second.length && second.every((entry) => known.has(spell(entry)));
}
