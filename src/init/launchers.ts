import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { m, type Text } from '../words/message.js';

/** `--no-install`, because the package `xlsx2json` on npm is another project. */
const COMMAND = 'npx --no-install xlsx2json --open';

const LAUNCHERS = {
  'Watch data.cmd': [
    '@echo off',
    'chcp 65001 >nul',
    'pushd "%~dp0"',
    'if not exist node_modules call npm install',
    `call ${COMMAND}`,
    'pause',
    '',
  ].join('\r\n'),
  'Watch data.command': [
    '#!/bin/sh',
    'cd "$(dirname "$0")" || exit',
    '[ -d node_modules ] || npm install',
    `exec ${COMMAND}`,
    '',
  ].join('\n'),
};

/** Files that start the daemon and the live page by a double click. One that is there already stays as it is. */
export function writeLaunchers(root: string): Text {
  for (const [name, text] of Object.entries(LAUNCHERS))
    if (!existsSync(join(root, name))) writeFileSync(join(root, name), text, { mode: 0o755, flag: 'wx' });
  return m('init.wroteLaunchers');
}
