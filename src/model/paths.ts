import { relative, resolve, sep } from 'node:path';

/** A path as reports give it: relative to the root, with forward slashes. */
export function shownPath(root: string, path: string): string {
  const file = fileOf(path);
  // Nearly every path is simply inside the root, and `relative` is slow enough to show with hundreds of tables.
  const inside = root !== '' && file.startsWith(root + sep) ? file.slice(root.length + 1) : '';
  const isNormal = !/(^|[/\\])\.{0,2}([/\\]|$)/.test(inside);
  return (isNormal ? inside : relative(root, file)).split(sep).join('/') || '.';
}

/** A config that was written on Windows has to work in CI too. */
export function resolvePath(root: string, path: string): string {
  return resolve(root, path.replaceAll('\\', '/'));
}

/** Equal for paths that Windows or macOS take for one file. */
export function pathKey(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

/**
 * Where several tables share one file, each is a member of its top-level object. Such a part has a path of its own, so
 * that it is written, held, restored and removed like any other output. No real path has a NUL.
 */
export function partPath(file: string, member: string): string {
  return `${file}\0${encodeURIComponent(member.toWellFormed())}`;
}

/** The file on disk that holds an output. */
export const fileOf = (path: string): string => path.split('\0', 1)[0]!;

export function memberOf(path: string): string | undefined {
  const at = path.indexOf('\0');
  return at < 0 ? undefined : decodeURIComponent(path.slice(at + 1));
}

/** The route at which the daemon serves the data of generated code, which is named by the path of its file or folder. */
export const routeOf = (root: string, path: string): string => `/loaders/${encodeURIComponent(shownPath(root, path))}`;
