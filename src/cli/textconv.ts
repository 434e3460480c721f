import { resolve } from 'node:path';
import { openFile } from '../plan/books.js';
import { workbookLines } from '../compare/textconv.js';
import { InputError } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { printable } from '../model/text.js';
import { m } from '../words/message.js';
import { readIfThere } from '../write/atomic.js';
import type { Printer } from './printer.js';
import type { ProjectFlags } from './project.js';

export function runTextconv(file: string, { encoding }: ProjectFlags, printer: Printer): number {
  let lines: string[];
  try {
    lines = workbookLines(openFile(process.cwd(), resolve(file), encoding).workbook);
  } catch (thrown) {
    const bytes = readIfThere(file);
    if (!(thrown instanceof InputError) || !bytes) throw thrown;
    // A failure would make git give up the whole log for one bad version, so the fault is that version's text.
    lines = [
      printable(printer.local(m('merge.unreadableVersion', { reason: thrown.problem.message, digest: digest(bytes) }))),
    ];
  }
  process.stdout.write(`${lines.join('\n')}\n`);
  return 0;
}
