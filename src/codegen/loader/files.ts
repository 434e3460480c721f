// Chooses the file that a loader reads for each table and language, and the name that `read` is given for it.
import { dirname, extname, relative, sep } from 'node:path';
import { ReasonError } from '../../model/diagnostic.js';
import type { TableModel, TableOutput, TypeModel } from '../../model/type-model.js';
import { m } from '../../words/message.js';

export interface LoaderFile {
  /** What `read` is given: the file's path below the folder that all files share, without its extension. */
  file: string;
  /** The file's absolute path. It must not appear in generated code. */
  path: string;
}

const isReadable = ({ format, isRendered }: TableOutput): boolean => format === 'json' && !isRendered;
export const isPartial = ({ shape }: TableOutput): boolean => shape.column !== undefined || shape.fields !== undefined;
const isWhole = (output: TableOutput): boolean => !isPartial(output) && !(output.shape.array && output.shape.omitKey);

/**
 * The output that has the most of a table. A loader without a target prefers one that is for no target, and every loader
 * prefers one that is written for each language.
 */
function outputToLoad({ name, outputs }: TableModel, target?: string, language?: string): TableOutput | undefined {
  const readable = outputs.filter((output) => isReadable(output) && (output.language ?? language) === language);
  const general = target === undefined ? readable.filter((output) => output.target === undefined) : readable;
  if (general.length === 0 && readable.length > 0)
    throw new ReasonError(m('loader.needsTarget', { table: name, target: readable[0]!.target! }));
  const ranked = [...general.filter((output) => output.language !== undefined), ...general];
  return ranked.find(isWhole) ?? ranked[0];
}

function sharedFolder(outputs: readonly (TableOutput | undefined)[]): string {
  const paths = outputs.flatMap((output) => output?.path ?? []);
  let folder = dirname(paths[0] ?? '');
  const isOutside = (path: string): boolean => relative(folder, path).split(sep)[0] === '..';
  while (paths.some(isOutside) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

function filesBelow(folder: string, outputs: readonly (TableOutput | undefined)[]): LoaderFile[] {
  const paths = new Map<string, string>();
  return outputs.flatMap((output) => {
    if (!output) return [];
    const { path } = output;
    const below = relative(folder, path);
    const file = below.slice(0, below.length - extname(below).length).replaceAll(sep, '/');
    if ((paths.get(file) ?? path) !== path) throw new ReasonError(m('loader.sameFileName', { file }));
    paths.set(file, path);
    return { file, path };
  });
}

interface Choice {
  /** For each table of the model, in the source language. A table that a loader cannot read has none. */
  outputs: (TableOutput | undefined)[];
  /** For each language, the file of each table that has an output. */
  files: LoaderFile[][];
}

/** If each language has a folder of its own with the same files, names start there. Else they start in the folder of all. */
export function chooseFiles({ tables, target }: TypeModel, languages: readonly string[]): Choice {
  const chosen = (languages.length > 0 ? languages : [undefined]).map((language) =>
    tables.map((table) => outputToLoad(table, target, language)),
  );
  const own = chosen.map((outputs) => filesBelow(sharedFolder(outputs), outputs));
  const areAlike = own.every((files) => files.every(({ file }, i) => file === own[0]![i]!.file));
  const folder = sharedFolder(chosen.flat());
  return { outputs: chosen[0]!, files: areAlike ? own : chosen.map((outputs) => filesBelow(folder, outputs)) };
}
