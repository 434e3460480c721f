import { resolve } from 'node:path';
import { init } from '../init/init.js';
import { writeLaunchers } from '../init/launchers.js';
import { t } from '../words/phrase.js';
import type { Printer } from './printer.js';
import type { ProjectFlags } from './project.js';

export async function runInit(
  folder: string,
  { encoding, launchers }: ProjectFlags & { launchers?: boolean },
  printer: Printer,
): Promise<number> {
  for (const line of await init(process.cwd(), resolve(folder), encoding)) printer.say(line);
  printer.say(
    launchers
      ? writeLaunchers(process.cwd())
      : t('`xlsx2json init --launchers` writes files that designers can double-click, for Windows and macOS.'),
  );
  return 0;
}
