import { resolve } from 'node:path';
import { existingConfig, init } from '../init/init.js';
import { writeLaunchers } from '../init/launchers.js';
import { m } from '../words/message.js';
import { findRepository, setUpGit } from './git-setup.js';
import type { Printer } from './printer.js';
import type { ProjectFlags } from './project.js';

export async function runInit(
  folder: string,
  { encoding, launchers, git }: ProjectFlags & { launchers?: boolean; git?: boolean },
  printer: Printer,
): Promise<number> {
  const root = process.cwd();
  // This comes first, so that nothing is written if git cannot be set up.
  const repository = git ? findRepository(root) : undefined;
  const isFirstRun = existingConfig(root) === undefined;
  // Every clone runs `init --git`, which must not add a designer's own workbooks to the team's config.
  if (isFirstRun || !git)
    for (const line of await init(root, resolve(folder), encoding, printer.status)) printer.say(line);
  if (repository) for (const line of setUpGit(root, repository)) printer.say(line);
  else if (isFirstRun) printer.say(m('init.offerGit'));
  if (launchers) printer.say(writeLaunchers(root));
  else if (isFirstRun) printer.say(m('init.offerLaunchers'));
  return 0;
}
