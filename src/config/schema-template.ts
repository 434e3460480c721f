import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError, reasonOf, systemCodeOf } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { matchTemplate } from '../model/template.js';
import { m } from '../words/message.js';

export const isSchemaName = (name: string): boolean => /\.(json5?|ya?ml|schema)$/i.test(name);

/** What decides which schemas a folder has. It throws if the folder cannot be listed. */
export function listSchemaFolder(folder: string): { files: string[]; folders: string[] } {
  const listing = { files: [] as string[], folders: [] as string[] };
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const kind = entry.isSymbolicLink() ? statSync(join(folder, entry.name), { throwIfNoEntry: false }) : entry;
    if (entry.name.startsWith('.')) continue;
    if (kind?.isDirectory()) listing.folders.push(entry.name);
    else if (isSchemaName(entry.name)) listing.files.push(entry.name);
  }
  return listing;
}

/** The schema files that a path with placeholders can stand for. Its folders are depended on, as a file may come. */
export function filesOfTemplate(root: string, template: string, dependOn: (path: string) => void): string[] {
  const found = matchTemplate(template, (folder) => {
    dependOn(folder);
    try {
      return listSchemaFolder(folder);
    } catch (thrown) {
      if (systemCodeOf(thrown) === 'ENOENT') return undefined;
      const message = m('config.schemaFolderUnreadable', { reason: systemCodeOf(thrown) || reasonOf(thrown) });
      throw ConfigError.of('invalid-schema', message, m('config.checkPermissions'), { file: shownPath(root, folder) });
    }
  });
  return found.map(({ path }) => path);
}
