import { basename, extname, normalize, sep } from 'node:path';
import { ensure } from '../model/json.js';
import { type Fill, fillPlaceholders, hasPlaceholder } from '../model/placeholders.js';
import { LANGUAGE_PLACEHOLDER } from '../model/locales.js';
import { partPath } from '../model/paths.js';
import { type OutputSpec, type Task, templateOf } from '../model/project.js';
import type { PlannedTable } from './planned.js';

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$)(?= *(\.|$))/i;

/** A name that is one step of a path on every system, and cannot lead out of its folder. */
export function safeName(name: string): string {
  const cleaned = name
    .normalize('NFC')
    .trim()
    .replaceAll(/[<>:"/\\|?*\p{Cc}]|^\.+|[. ]+$/gu, (found) => '_'.repeat(found.length));
  return cleaned.replace(WINDOWS_DEVICE, '$1_') || '_';
}

export function fillPath(template: string, fill: Fill): string {
  return normalize(
    fillPlaceholders(template, fill, (text, name) =>
      (name === 'folder' ? text.split('/').filter(Boolean) : [text]).map(safeName).join(sep),
    ),
  );
}

export const fillName = (template: string, fill: Fill): string => fillPlaceholders(template, fill).replace(/^\//, '');

/** A task's output for one of its tables. */
export function fillOutput(given: OutputSpec, fill: Fill): OutputSpec {
  const output = given.languagePath ? { ...given, languagePath: fillPath(given.languagePath, fill) } : given;
  const file = fillPath(output.path, fill);
  const wrap = output.shape?.wrap?.map((name) => fillPlaceholders(name, fill));
  if (!wrap) return { ...output, path: file };
  const constants = Object.entries(output.shape?.beside ?? {}).map(
    ([name, value]) => [name, typeof value === 'string' ? fillPlaceholders(value, fill) : value] as const,
  );
  const shape = { ...output.shape, wrap, ...(constants.length > 0 && { beside: Object.fromEntries(constants) }) };
  return { ...output, path: output.isShared ? partPath(file, wrap[0]!) : file, shape };
}

export const stemOf = (path: string): string => basename(path, extname(path));

/** What an output's file is called, whatever its language: `items` for `items.{lang}.json`, and nothing for `{lang}.json`. */
export function nameOfOutput({ path, languagePath = path }: OutputSpec): string | undefined {
  const [before = '', ...after] = stemOf(languagePath).split(LANGUAGE_PLACEHOLDER);
  if (after.length === 0) return before;
  return (before ? before.replace(/[._ -]$/, '') + after.join('') : after.join('').replace(/^[._ -]/, '')) || undefined;
}

/** A new sheet must not rename a table that the config spells out. */
const CLAIMS = { copy: 0, fannedOut: 1, byOutput: 2, byName: 3 };

export const fansOut = ({ outputs: [first], name }: Task): boolean =>
  hasPlaceholder(first ? templateOf(first) : (name ?? ''));

/**
 * Tables that would share a name get as much of their path before it as tells them apart: `forest/Sheet1`.
 * A backup leaves the name to its original. A workbook that may be a sequel does so only if one of the `links` needs that name.
 */
export function makeNamesUnique(tables: readonly PlannedTable[], links: () => readonly string[]): void {
  let linked: readonly string[] | undefined;
  const isLinked = (name: string): boolean => (linked ??= links()).some((link) => `${link}.`.startsWith(`${name}.`));
  const claimOf = ({ task, copy, name }: PlannedTable): number => {
    if (!fansOut(task)) return task.name === undefined ? CLAIMS.byOutput : CLAIMS.byName;
    return copy === 'sure' || (copy && isLinked(name)) ? CLAIMS.copy : CLAIMS.fannedOut;
  };
  const byName = new Map<string, PlannedTable[]>();
  for (const table of tables) ensure(byName, table.name, () => []).push(table);
  for (const group of byName.values()) {
    if (group.length === 1) continue;
    const strongest = group.reduce((most, table) => Math.max(most, claimOf(table)), CLAIMS.copy);
    const rivals = group.filter((table) => claimOf(table) === strongest);
    const twins = group.filter((table) => rivals.length > 1 || table !== rivals[0]);
    const steps = twins.map(({ id, outputs: [first] }) =>
      id
        .replace(/\.\w+(#\d+)?$/, '')
        .split('/')
        .filter((step) => step !== first?.language),
    );
    const tails = (length: number): string[] => steps.map((path) => path.slice(-length).join('/'));
    const longest = steps.reduce((most, { length }) => Math.max(most, length), 0);
    const works = (names: string[]): boolean =>
      new Set(names).size === twins.length && !names.some((name) => byName.has(name));
    const names = Array.from({ length: longest }, (_, i) => tails(i + 1)).find(works);
    for (const [i, table] of twins.entries()) table.name = names?.[i] ?? table.id;
  }
}
