// Tells the copies that people and sync tools leave beside a workbook from workbooks of their own.
import { dirname, join } from 'node:path';
import { type Diagnostic, warning } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import { placeholdersIn } from '../model/placeholders.js';
import { type Task, templateOf } from '../model/project.js';
import { fold } from '../model/text.js';
import { m } from '../words/message.js';
import type { BookView } from './books.js';
import { stemOf } from './naming.js';
import type { TaskInputs } from './tables.js';

/**
 * `numbered` is how macOS names a copy (`Skills 2`), and also how people name a sequel. A `version` (`Skills_v2`)
 * is even less certain. Both are always read.
 */
export type CopyKind = 'conflict' | 'backup' | 'numbered' | 'version';

export interface Copy {
  kind: CopyKind;
  original: string;
}

type Contents = Pick<BookView, 'sheets' | 'isText' | 'fault'>;

const COPY = 'copy|kopie|copie|copia|cópia|kopia|kopi|kopio|kopya|másolat|másolata|копия|копія|salinan|bản sao';
const OLD = 'old|bak|bkp|backup|back-up|orig|autosaved|recovered|autorecovered|ancien|sicherung';
const ASIAN = '副本|的副本|拷贝|拷貝|複本|複製|复件|备份|備份|旧版?|舊版?|の?コピー|バックアップ|복사본|사본|백업';
const DATE = String.raw`(?:20)?\d\d[-_.]?[01]\d[-_.]?[0-3]\d`;
const COUNTER = String.raw`(?:[ _.-]*\(?\d[\d_.-]*\)?)?`;
const COMPUTER = String.raw`(?:DESKTOP|LAPTOP|WIN|PC)-[A-Z\d]{4,}|[A-Z\d]{2,}-(?:PC|DESKTOP|LAPTOP)|(?:DESKTOP|LAPTOP|WORKSTATION)\d*|.*(?:MacBook|iMac|Mac[ -](?:mini|Studio|Pro)).*`;

/** What each kind adds to the original's name. */
const MARKS: [CopyKind, RegExp][] = [
  // OneDrive adds the computer's name, Box an e-mail address, and git's mergetool a side of the merge.
  ['conflict', new RegExp(String.raw`-(?:${COMPUTER})(?:-\d+)?$`)],
  ['conflict', / ?\([^()@ ]+@[^() ]+\)$|[._](?:BACKUP|BASE|LOCAL|REMOTE)[._]\d+$|_conf\(\d+\)$/],
  [
    'conflict',
    / ?[([][^()[\]]*(?:conflict|konflikt|conflit|конфликт|冲突|衝突|競合|충돌)[^()[\]]*[)\]]$|\.conflict\d*$/i,
  ],
  ['backup', new RegExp(`(?:[ _.–—-]+[(（]?|[(（])(?:${COPY}|${OLD})${COUNTER}[)）]?$`, 'i')],
  ['backup', new RegExp(`[ _.–—-]*[(（]?(?:${ASIAN})${COUNTER}[)）]?$`)],
  [
    'backup',
    new RegExp(
      String.raw`^(?:(?:${COPY})(?: \(\d+\))? (?:of |von |de |di |van |av )?|backup of |(?:backup|bak)[ _-]+|(?:副本|复件|コピー)[ ～-]*)`,
      'i',
    ),
  ],
  ['backup', / ?[(（]\d{1,2}[)）]$/],
  ['numbered', / [2-9]$/],
  ['version', new RegExp(String.raw`[ _.-]+(?:v\d[\d.]*|${DATE}|final|new|draft|temp|tmp|wip)$|^old[ _-]`, 'i')],
];

/** In Chinese games, 副本 is also the word for a dungeon, so `活动副本` needs a separator to be a copy. */
const DUNGEON = /[\p{L}\d](?<!的)副本\d*$|_副本$|^副本\S/u;

const keyOf = (path: string, stem = stemOf(path)): string => join(dirname(path), fold(stem));

/** A workbook that cannot be read is judged by its name alone, as only the cache would know its sheets. */
function shareSheets(a: Contents, b: Contents): boolean {
  if (!a.sheets || !b.sheets || a.fault || b.fault || (a.isText && b.isText)) return true;
  return a.sheets.some(({ name }) => b.sheets!.some((other) => other.name === name));
}

/** The workbooks that are named after another in their folder, and have a sheet's name in common with it. */
export function findCopies(books: ReadonlyMap<string, Contents>): Map<string, Copy> {
  const byName = new Map<string, string[]>();
  for (const path of [...books.keys()].toSorted()) ensure(byName, keyOf(path), () => []).push(path);
  const find = (path: string, stem: string, outer?: CopyKind): Copy | undefined => {
    for (const [mark, pattern] of MARKS) {
      const rest = stem.replace(pattern, '');
      if (rest === stem || rest === '') continue;
      // Beside `Level 1`, `Level 2` is part of a series.
      if (mark === 'numbered' && byName.has(keyOf(path, `${rest} 1`))) continue;
      const own = DUNGEON.test(stem) ? 'version' : mark;
      const kind = outer === 'conflict' || outer === 'backup' ? (isSure(own) ? outer : undefined) : own;
      if (!kind) continue;
      const original = byName.get(keyOf(path, rest))?.find((other) => shareSheets(books.get(path)!, books.get(other)!));
      const copy = original === undefined ? find(path, rest, kind) : { kind, original };
      if (copy) return copy;
    }
    return undefined;
  };
  const copies = new Map<string, Copy>();
  for (const path of books.keys()) {
    const copy = find(path, stemOf(path).normalize('NFC'));
    if (copy) copies.set(path, copy);
  }
  return copies;
}

export const isSure = (kind: CopyKind): boolean => kind === 'conflict' || kind === 'backup';

function mayBeMerged(root: string, path: string, original: string): Diagnostic {
  return warning(
    'conflicted-copy',
    m('plan.possibleCopy', { original: shownPath(root, original) }),
    m('plan.possibleCopyHint'),
    { file: shownPath(root, path) },
  );
}

/**
 * Takes conflicted copies, and backups that would join their original's outputs, out of the tasks that do not name them
 * outright. It gives the warnings by path.
 */
export function skipCopies(root: string, inputs: ReadonlyMap<Task, TaskInputs>): Map<string, Diagnostic> {
  const warnings = new Map<string, Diagnostic>();
  const all = new Map([...inputs.values()].flatMap(({ books }) => [...books]));
  for (const [path, { kind, original }] of findCopies(all)) {
    for (const [task, { books }] of inputs) {
      const book = books.get(path);
      if (!book || book.isNamed) continue;
      const hasOwnTables = placeholdersIn(task.outputs.map(templateOf).join() || (task.name ?? '')).book;
      if (kind === 'conflict' || (kind === 'backup' && !hasOwnTables)) books.delete(path);
      else {
        // It may be a workbook of its own, which the game needs.
        book.copy = kind === 'backup' ? 'sure' : 'maybe';
        if (kind === 'numbered' && !hasOwnTables) warnings.set(path, mayBeMerged(root, path, original));
        continue;
      }
      const message =
        kind === 'conflict' ? m('plan.conflictedCopy') : m('plan.copySkipped', { original: shownPath(root, original) });
      const hint = m('plan.copySkippedHint');
      warnings.set(path, warning('conflicted-copy', message, hint, { file: shownPath(root, path) }));
    }
  }
  return warnings;
}
