import type { Folders } from '../files/folders.js';
import { type Fill, hasPlaceholder, PLACEHOLDER } from '../model/placeholders.js';
import type { OutputSpec } from '../model/project.js';
import { matchTemplate } from '../model/template.js';
import { escapeRegExp } from '../model/text.js';
import { readIfThere } from '../write/atomic.js';
import { splitParts } from '../write/shared-file.js';

/** The tables that an output with placeholders has on disk, each as the names that fill it. */
export function fillsOnDisk({ path, shape, isShared }: OutputSpec, folders: Folders): Fill[] {
  const files = hasPlaceholder(path)
    ? matchTemplate(path, (folder) => folders.list(folder))
    : [{ path, fill: { folder: '', book: '', sheet: '' } }];
  if (!isShared) return files.map(({ fill }) => fill);

  const pieces = shape!.wrap![0]!.split(PLACEHOLDER);
  const names = pieces.filter((_, i) => i % 3 === 1);
  const pattern = new RegExp(`^${pieces.map((piece, i) => [escapeRegExp(piece), '(.*?)', ''][i % 3]).join('')}$`, 's');
  return files.flatMap(({ path: file, fill }) =>
    [...splitParts(readIfThere(file) ?? Buffer.alloc(0)).keys()].flatMap((member) => {
      const texts = pattern.exec(member)?.slice(1);
      return texts ? { ...fill, ...Object.fromEntries(texts.map((text, i) => [names[i]!, text])) } : [];
    }),
  );
}
