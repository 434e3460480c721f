// Finds the placeholders that make the exported files' names from the names of their workbooks and sheets.
import { posix } from 'node:path';
import { LANGUAGE_PLACEHOLDER } from '../../model/locales.js';
import { CASE_FILTERS, type Fill, fillPlaceholders } from '../../model/placeholders.js';
import { fillPath } from '../../plan/naming.js';

/** Where a table is written. Its texts may hold placeholders. */
export interface Place {
  path: string;
  wrap: string[];
}

interface Option {
  text: string;
  /** Of templates that suit as many files, the simplest is taken. */
  cost: number;
}

/** Every placeholder that is worth trying for some names. */
function placeholdersFor(fill: Fill, name: 'book' | 'sheet'): Option[] {
  const signs = new Set(fill[name].match(/([^\p{L}\p{N}{}|/\\])\1?/gu));
  const cuts = ['', ...[...signs].flatMap((sign) => [`|before:${sign}`, `|after:${sign}`])];
  const cases = ['', ...[...CASE_FILTERS.keys()].map((filter) => `|${filter}`)];
  return cuts.flatMap((cut) =>
    cases.map((letters, i) => ({
      text: `{${name}${cut}${letters}}`,
      cost: (cut ? 2 : 0) + Math.sign(i) + i / 100 + (name === 'sheet' ? 0.1 : 0),
    })),
  );
}

/** The ways to write one name: as it is, or with the workbook's name, the sheet's name or both in it. */
function optionsFor(text: string, fill: Fill): Option[] {
  const replace = (within: string, name: 'book' | 'sheet'): (Option & { before: string; after: string })[] =>
    placeholdersFor(fill, name).flatMap((placeholder) => {
      const value = fillPlaceholders(placeholder.text, fill);
      return [...new Set([within.indexOf(value), within.lastIndexOf(value)])].flatMap((at) =>
        at < 0 || value === ''
          ? []
          : { ...placeholder, before: within.slice(0, at), after: within.slice(at + value.length) },
      );
    });
  const options: Option[] = [{ text, cost: text.length * 0.7 + 3 }];
  for (const [name, other] of [
    ['book', 'sheet'],
    ['sheet', 'book'],
  ] as const) {
    for (const { before, text: first, after, cost } of replace(text, name)) {
      options.push({ text: before + first + after, cost: cost + before.length + after.length });
      for (const next of replace(after, other))
        options.push({
          text: before + first + next.before + next.text + next.after,
          cost: cost + next.cost + (before + next.before + next.after).length,
        });
    }
  }
  return options;
}

/** Every template that gives a place for each of the sheets that are merged into it. */
function templatesFor({ path, wrap }: Place, fills: readonly Fill[]): { place: Place; cost: number }[] {
  const [fill] = fills as [Fill];
  const { dir, name, ext } = posix.parse(path);
  const parent = posix.basename(dir);
  const isMirrored = fill.folder === '' || `/${dir}`.endsWith(`/${fill.folder}`);
  const folders = [
    { text: dir, cost: 0 },
    ...(isMirrored ? [{ text: posix.join(dir.slice(0, dir.length - fill.folder.length), '{folder}'), cost: 1 }] : []),
    ...optionsFor(parent, fill).flatMap(({ text, cost }) =>
      /^\{[^{}]*\}$/.test(text) ? { text: posix.join(posix.dirname(dir), text), cost: cost + 0.5 } : [],
    ),
  ];
  const paths = folders
    .flatMap((folder) =>
      optionsFor(name, fill).map(({ text, cost }) => ({
        text: posix.join(folder.text, text + ext),
        cost: cost + folder.cost,
      })),
    )
    // A workbook may be called `lang`.
    .filter(({ text }) => text.includes(LANGUAGE_PLACEHOLDER) === path.includes(LANGUAGE_PLACEHOLDER))
    .filter(({ text }) =>
      fills.every((each) => fillPath(text, each).replaceAll('\\', '/').replace(/^\//, '') === path),
    );
  const wraps = wrap.reduce<{ texts: string[]; cost: number }[]>(
    (outer, step) =>
      outer.flatMap(({ texts, cost }) =>
        optionsFor(step, fill)
          .filter(({ text }) => fills.every((each) => fillPlaceholders(text, each) === step))
          .map((option) => ({ texts: [...texts, option.text], cost: cost + option.cost })),
      ),
    [{ texts: [], cost: 0 }],
  );
  return paths.flatMap((found) =>
    wraps.map(({ texts, cost }) => ({ place: { path: found.text, wrap: texts }, cost: cost + found.cost })),
  );
}

/** For each output, the template that it shares with the most others. */
export function chooseTemplates(outputs: readonly { place: Place; fills: readonly Fill[] }[]): Place[] {
  const all = outputs.map(({ place, fills }) =>
    templatesFor(place, fills).map((found) => ({ ...found, key: JSON.stringify(found.place) })),
  );
  const counts = new Map<string, number>();
  for (const key of all.flatMap((found) => [...new Set(found.map((template) => template.key))]))
    counts.set(key, (counts.get(key) ?? 0) + 1);
  return all.map(
    (found, i) =>
      found.toSorted((a, b) => counts.get(b.key)! - counts.get(a.key)! || a.cost - b.cost)[0]?.place ??
      outputs[i]!.place,
  );
}
