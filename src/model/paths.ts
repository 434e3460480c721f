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

export const PLACEHOLDER = /\{(book|sheet)\}/g;

export function placeholdersIn(text: string): { book: boolean; sheet: boolean } {
  return { book: text.includes('{book}'), sheet: text.includes('{sheet}') };
}

export const hasPlaceholder = (text: string): boolean => text.search(PLACEHOLDER) >= 0;
