import { basename, extname, normalize, sep } from 'node:path';
import { ensure } from '../model/json.js';
import { type Fill, PLACEHOLDER } from '../model/paths.js';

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
  const steps = (name: keyof Fill): string[] =>
    name === 'folder' ? fill.folder.split('/').filter(Boolean) : [fill[name]];
  return normalize(template.replaceAll(PLACEHOLDER, (_, name: keyof Fill) => steps(name).map(safeName).join(sep)));
}

export function fillName(template: string, fill: Fill): string {
  return template
    .replaceAll(PLACEHOLDER, (_, name: keyof Fill) => fill[name].normalize('NFC').trim())
    .replace(/^\//, '');
}

export const stemOf = (path: string): string => basename(path, extname(path));

/** Tables that would share a name get as much of their path before it as tells them apart: `forest/Sheet1`. */
export function makeNamesUnique(tables: readonly { name: string; longName: string; claim: number }[]): void {
  const byName = new Map<string, (typeof tables)[number][]>();
  for (const table of tables) ensure(byName, table.name, () => []).push(table);
  for (const group of byName.values()) {
    if (group.length === 1) continue;
    const strongest = group.reduce((most, { claim }) => Math.max(most, claim), 0);
    const rivals = group.filter(({ claim }) => claim === strongest);
    const twins = group.filter((table) => rivals.length > 1 || table !== rivals[0]);
    const steps = twins.map(({ longName }) => longName.replace(/\.\w+$/, '').split('/'));
    const tails = (length: number): string[] => steps.map((path) => path.slice(-length).join('/'));
    const longest = steps.reduce((most, { length }) => Math.max(most, length), 0);
    const works = (names: string[]): boolean =>
      new Set(names).size === twins.length && !names.some((name) => byName.has(name));
    const names = Array.from({ length: longest }, (_, i) => tails(i + 1)).find(works);
    for (const [i, table] of twins.entries()) table.name = names?.[i] ?? table.longName;
  }
}
