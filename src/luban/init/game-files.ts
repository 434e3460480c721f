import { join } from 'node:path';
import { Folders } from '../../files/folders.js';
import { resolvePath } from '../../model/paths.js';
import { compareText } from '../../model/text.js';
import { decodeText } from '../../read/encodings.js';
import { readIfThere } from '../../write/atomic.js';

const SKIPPED = /^(\..*|node_modules|Library|Temp|obj)$/;
const MOST_DEPTH = 8;

/** Finds and reads the files of a game. */
export class GameFiles {
  readonly folders = new Folders();

  constructor(readonly root: string) {}

  find(folder: string, wanted: RegExp, depth = 0): string[] {
    const { files = [], folders = [] } = this.folders.list(folder) ?? {};
    const inner = depth < MOST_DEPTH ? folders.filter((name) => !SKIPPED.test(name)).toSorted(compareText) : [];
    return [
      ...files
        .filter((name) => wanted.test(name))
        .toSorted(compareText)
        .map((name) => join(folder, name)),
      ...inner.flatMap((name) => this.find(join(folder, name), wanted, depth + 1)),
    ];
  }

  /** A path as the disk spells it, if it is there. */
  readonly resolve = (cwd: string, path: string): string =>
    this.folders.find(resolvePath(cwd, path)) ?? resolvePath(cwd, path);

  text(path: string): string {
    const bytes = readIfThere(path) ?? Buffer.alloc(0);
    try {
      return decodeText(bytes, 'auto', []);
    } catch {
      return bytes.toString();
    }
  }
}
