import { join, sep } from 'node:path';
import { PLACEHOLDER } from '../model/paths.js';
import type { Folders } from './folders.js';
import type { Fill } from './naming.js';

const escapeRegExp = (text: string): string => text.replaceAll(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** The books and sheets that an output path with placeholders has files for on disk. */
export function fillsOnDisk(template: string, folders: Folders): Fill[] {
  const cut = template.lastIndexOf(sep, template.search(PLACEHOLDER)) + 1;
  const descend = (folder: string, [step, ...rest]: readonly string[], fill: Fill): Fill[] => {
    if (step === undefined) return [fill];
    const pieces = step.split(PLACEHOLDER);
    const pattern = new RegExp(
      `^${pieces.map((piece, i) => (i % 2 === 0 ? escapeRegExp(piece) : '([^.].*?)')).join('')}$`,
    );
    return (folders.list(folder)?.[rest.length > 0 ? 'folders' : 'files'] ?? []).flatMap((name) => {
      const found = pattern
        .exec(name)
        ?.slice(1)
        .map((text, i) => [pieces[i * 2 + 1]!, text] as const);
      return found ? descend(join(folder, name), rest, { ...fill, ...Object.fromEntries(found) }) : [];
    });
  };
  return descend(join(template.slice(0, cut), '.'), template.slice(cut).split(sep), { book: '', sheet: '' });
}
