import fs from 'node:fs';
import { join } from 'node:path';
import { CLI, type Folder, REPO } from './folder.js';

/** Makes a Node script a command that npx finds in the project. */
export function linkCommand(folder: Folder, name: string, script: string, project = '.') {
  const file = join(project, 'node_modules/.bin', name);
  folder.write(file, `#!/bin/sh\nexec "${process.execPath}" "${script}" "$@"\n`);
  fs.chmodSync(folder.path(file), 0o755);
}

/** Gives a project this package and its command, as `npm install` would, without the network. */
export function installCommand(folder: Folder, project = '.') {
  linkCommand(folder, 'xlsx2json', CLI, project);
  fs.symlinkSync(REPO, folder.path(join(project, 'node_modules/xlsx2json-watch')), 'junction');
}
