import { resolve } from 'node:path';
import { init } from '../init/init.js';
import type { Printer } from './printer.js';
import type { ProjectFlags } from './project.js';

export async function runInit(folder: string, { encoding }: ProjectFlags, printer: Printer): Promise<number> {
  for (const line of await init(process.cwd(), resolve(folder), encoding)) printer.say(line);
  return 0;
}
