import { resolve } from 'node:path';
import { init } from '../init/init.js';
import { writeLaunchers } from '../init/launchers.js';
import { m } from '../words/message.js';
import type { Printer } from './printer.js';
import type { ProjectFlags } from './project.js';

const GIT_DRIVERS = [
  m('init.gitDrivers'),
  '  git config merge.xlsx2json.driver "npx --no-install xlsx2json merge %O %A %B --path %P"',
  '  git config merge.xlsx2json.recursive binary',
  '  git config diff.xlsx2json.textconv "npx --no-install xlsx2json textconv"',
];

export async function runInit(
  folder: string,
  { encoding, launchers }: ProjectFlags & { launchers?: boolean },
  printer: Printer,
): Promise<number> {
  for (const line of await init(process.cwd(), resolve(folder), encoding, printer.status)) printer.say(line);
  for (const line of GIT_DRIVERS) printer.say(line);
  printer.say(launchers ? writeLaunchers(process.cwd()) : m('init.offerLaunchers'));
  return 0;
}
