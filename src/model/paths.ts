import { relative, resolve, sep } from 'node:path';

/** A path as reports give it: relative to the root, with forward slashes. */
export function shownPath(root: string, path: string): string {
  return relative(root, path).split(sep).join('/') || '.';
}

/** A config that was written on Windows has to work in CI too. */
export function resolvePath(root: string, path: string): string {
  return resolve(root, path.replaceAll('\\', '/'));
}

/** Equal for paths that Windows or macOS take for one file. */
export function pathKey(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

export const PLACEHOLDER = /\{(folder|book|sheet)\}/g;

/** What the placeholders stand for. `folder` has slashes, and is empty for a workbook right in its input's folder. */
export type Fill = Record<'folder' | 'book' | 'sheet', string>;

export function placeholdersIn(text: string): Record<keyof Fill, boolean> {
  return { folder: text.includes('{folder}'), book: text.includes('{book}'), sheet: text.includes('{sheet}') };
}

export const hasPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) >= 0;
