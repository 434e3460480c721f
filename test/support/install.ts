import fs from 'node:fs';
import { join } from 'node:path';
import { CLI, type Folder, REPO } from './folder.js';

/** Gives a project this package and its command, as `npm install` would, without the network. */
export function installCommand(folder: Folder, project = '.') {
  const modules = join(project, 'node_modules');
  folder.write(join(modules, '.bin/xlsx2json'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`);
  fs.chmodSync(folder.path(join(modules, '.bin/xlsx2json')), 0o755);
  fs.symlinkSync(REPO, folder.path(join(modules, 'xlsx2json-watch')), 'junction');
}
