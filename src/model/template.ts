import { join, sep } from 'node:path';
import { type Fill, PLACEHOLDER } from './placeholders.js';
import { escapeRegExp } from './text.js';

export type ListFolder = (folder: string) => { files: readonly string[]; folders: readonly string[] } | undefined;

/** A link that leads back up would make `{folder}` endless. */
const DEEPEST = 16;

/** The part of a path before its first placeholder's step. */
export const baseOfTemplate = (template: string): string =>
  join(template.slice(0, template.lastIndexOf(sep, template.search(PLACEHOLDER)) + 1), '.');

/** The files that an absolute path with placeholders can stand for, each with what fills it. */
export function matchTemplate(template: string, list: ListFolder): { path: string; fill: Fill }[] {
  const base = baseOfTemplate(template);
  const steps = template.slice(template.lastIndexOf(sep, template.search(PLACEHOLDER)) + 1).split(sep);
  const names: string[] = [];
  const source = steps.map((step, i) => {
    if (/^\{folder(\|[^{}]*)?\}$/.test(step) && names.push('folder')) return '(?:(.+)/)?';
    const pieces = step.split(PLACEHOLDER).map((piece, at) => {
      if (at % 3 === 0) return escapeRegExp(piece);
      // A filter gives its own result again, so the name on disk can stand for the name that it was made from.
      if (at % 3 === 2) return '';
      names.push(piece);
      return piece === 'folder' ? '(.*)' : '([^/.][^/]*?)';
    });
    return pieces.join('') + (i < steps.length - 1 ? '/' : '');
  });
  const pattern = new RegExp(`^${source.join('')}$`, 'is');
  const visit = (folder: string, prefix: string, depth: number): { path: string; fill: Fill }[] => {
    const { files = [], folders = [] } = list(folder) ?? {};
    const here = files.flatMap((name) => {
      const texts = pattern.exec(prefix + name)?.slice(1);
      const filled = texts?.map((text, i) => [names[i]!, text ?? ''] as const);
      return filled
        ? { path: join(folder, name), fill: { folder: '', book: '', sheet: '', ...Object.fromEntries(filled) } }
        : [];
    });
    const below = depth > 0 ? folders.filter((name) => !name.startsWith('.') && name !== 'node_modules') : [];
    return [...here, ...below.flatMap((name) => visit(join(folder, name), `${prefix + name}/`, depth - 1))];
  };
  return visit(base, '', names.includes('folder') ? DEEPEST : steps.length - 1);
}
