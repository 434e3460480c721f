import { ensure } from '../model/json.js';
import { load } from '../model/package.js';
import { pathKey } from '../model/paths.js';

export const WORKBOOK_EXTENSION = /\.(xlsx|xlsm|xlsb|xls|ods|csv|tsv)$/i;
/** Excel's and WPS's lock files, and hidden files: LibreOffice's locks and macOS's `._` twins among them. */
export const NOT_A_SAVE = /^(~\$|\.)/;

type Matcher = (text: string) => boolean;

/** Ignores case, so that `*.xlsx` finds `A.XLSX` and a config means the same on every system. With `negates`, a leading `!` inverts the match. */
export function matcherOf(glob: string, negates = true): Matcher {
  const matches = load<typeof import('picomatch')>('picomatch')(glob.normalize('NFC'), {
    nocase: true,
    dot: true,
    nonegate: !negates,
  });
  return (text) => matches(text.normalize('NFC'));
}

/** A list of paths and globs that leave things out. Brackets count both as themselves and as a glob's. */
export class Exclusions {
  private readonly names = new Set<string>();
  private readonly globs: Matcher[] = [];
  private readonly folders = new Map<string, boolean>();

  constructor(entries: readonly string[]) {
    for (const written of entries) {
      const entry = written.replace(/^\.\/|\/$/g, '');
      this.names.add(pathKey(entry));
      if (/[*?[{(]/.test(entry)) this.globs.push(matcherOf(entry, false));
      if (/[*?]/.test(entry) && /[[{(]/.test(entry))
        this.globs.push(matcherOf(entry.replaceAll(/[[\]{}()]/g, '\\$&'), false));
    }
  }

  /** Whether an entry stands for a file, or for a folder that it is in. */
  hasFile(file: string): boolean {
    const cut = file.lastIndexOf('/');
    if (this.names.size === 0) return false;
    return (
      this.has(file) || (cut > 0 && ensure(this.folders, file.slice(0, cut), () => this.hasFile(file.slice(0, cut))))
    );
  }

  /** Whether an entry stands for this sheet, and not for its whole workbook. */
  hasSheet(file: string, sheet: string): boolean {
    const path = `${file}/${sheet.trim()}`;
    return (
      this.names.has(pathKey(path)) ||
      this.globs.some((matches) => matches(path) && !matches(file) && !matches(`${file}/\0`))
    );
  }

  private has(path: string): boolean {
    return this.names.has(pathKey(path)) || this.globs.some((matches) => matches(path));
  }
}
