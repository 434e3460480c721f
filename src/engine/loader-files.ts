// Collects the files that a generated loader reads, all as one build has left them.
import { fieldNamesOf, loaderModelOf } from '../codegen/loader/model.js';
import { fileOf } from '../model/paths.js';
import type { CodeSpec } from '../model/project.js';
import type { Ledger } from './ledger.js';
import type { TableView } from './table-view.js';
import { typeModelOfViews } from './type-model.js';

export interface LoaderFiles {
  /** By the name that the loader's `read` is given. */
  files: Map<string, Uint8Array>;
  /** The fields of each table. They are not known for a table that has had no good build yet. */
  fields: Record<string, string[] | null>;
  /** The files are not text, so they are sent in base64. */
  isBinary?: boolean;
}

/** There are none while a file is not as the build left it. The daemon is then about to restore it. */
export function loaderFilesOf(
  spec: CodeSpec,
  views: readonly TableView[],
  ledger: Ledger,
  languages: readonly string[],
  language?: string,
): LoaderFiles | undefined {
  const model = loaderModelOf(typeModelOfViews(views, spec.target), languages);
  const places = model.languages.find(({ code }) => code === language)?.files ?? model.tables;
  const byName = new Map(views.map((view) => [view.plan.name, view]));
  const files = new Map<string, Uint8Array>();
  const fields: [string, string[] | null][] = [];
  for (const [i, table] of model.tables.entries()) {
    const place = places[i]!;
    const left = ledger.entries.get(byName.get(table.name)!.plan.id)?.artifact;
    const made = left?.files.find(({ path }) => fileOf(path) === place.path);
    const own = made && ledger.bytesOf(made.path, made.hash);
    if (made && !own) return undefined;
    const bytes = files.get(place.file) ?? (made?.path === place.path ? own : ledger.read(place.path).bytes);
    if (bytes) files.set(place.file, bytes);
    fields.push([table.name, made ? fieldNamesOf(model, table) : null]);
  }
  return { files, fields: Object.fromEntries(fields) };
}
