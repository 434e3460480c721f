// Collects the data files that a folder of generated code reads, for hot reload.
import type { PlannedCode } from '../../plan/planned.js';
import type { Ledger } from '../ledger.js';
import type { LoaderFiles } from '../loader-files.js';
import type { CodeOnDisk } from '../model.js';
import type { CodeFolders } from './folders.js';

/**
 * The fields describe the files on disk, which are behind the definitions while code and data are held. A file of an
 * unknown layout has no fields, so that every game refuses it. There is no answer while a file is about to be restored,
 * or before the definitions have once been without errors.
 */
export function codeFilesOf(code: PlannedCode, folders: CodeFolders, ledger: Ledger): LoaderFiles | undefined {
  const versions = folders.versionsOf(code);
  if (!versions[0]!.isReady) return undefined;
  const left = new Map(
    [...ledger.entries.values()].flatMap(({ artifact }) => artifact.files.map((file) => [file.path, file])),
  );
  let onDisk: CodeOnDisk | undefined;
  const files = new Map<string, Uint8Array>();
  const fields: [string, string[]][] = [];
  for (const { name, file, path } of versions[0]!.tables) {
    const made = left.get(path);
    const bytes = made ? ledger.bytesOf(path, made.hash) : ledger.read(path).bytes;
    if (made && !bytes) return undefined;
    if (bytes) files.set(file, bytes);
    const layout = made?.readBy?.layout ?? (onDisk ??= folders.survey(code)).layoutOf(file);
    const known = versions
      .flatMap(({ tables }) => tables)
      .find((table) => table.name === name && table.layout === layout);
    fields.push([name, known?.fields ?? []]);
  }
  return { files, fields: Object.fromEntries(fields), isBinary: code.readsBinary };
}
