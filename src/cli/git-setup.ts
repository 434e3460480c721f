// `init --git`: makes git merge and compare workbooks with this command.
import { appendFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { askGit, git } from '../compare/git.js';
import { ConfigError } from '../model/diagnostic.js';
import { shownPath } from '../model/paths.js';
import { m, type Text } from '../words/message.js';
import { readIfThere, writeFault } from '../write/atomic.js';

const PATTERNS = ['*.xlsx', '*.xlsm'];
const ATTRIBUTES = ['merge', 'diff'];

/** The top folder of the repository that holds `root`. */
export function findRepository(root: string): string {
  if (askGit(root, ['--version']) === undefined)
    throw ConfigError.of('git-failed', m('init.gitMissing'), m('init.gitMissingHint'));
  const top = git(root, ['rev-parse', '--show-toplevel'], m('init.gitNeedsRepository'));
  return resolve(top.toString().replace(/\r?\n$/, ''));
}

/** Git takes each attribute from the last line that sets it. The macro `binary` unsets both of ours. */
function usesOurDrivers(attributesText: string, pattern: string): boolean {
  const settings = attributesText
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .flatMap(([linePattern, ...rest]) => (linePattern === pattern ? rest : []));
  return ATTRIBUTES.every((name) => {
    const setsIt = new RegExp(`^(binary|[-!]?${name}(=.*)?)$`);
    return settings.findLast((setting) => setsIt.test(setting)) === `${name}=xlsx2json`;
  });
}

/** Only appends. A later line overrides just the attributes that it names, so Git LFS keeps its filter. */
function addAttributes(root: string, path: string): Text[] {
  try {
    const text = readIfThere(path)?.toString() ?? '';
    const missing = PATTERNS.filter((pattern) => !usesOurDrivers(text, pattern));
    if (missing.length === 0) return [];
    const newline = text.includes('\r\n') ? '\r\n' : '\n';
    const lines = missing.map((pattern) => `${pattern} merge=xlsx2json diff=xlsx2json${newline}`);
    appendFileSync(path, (text === '' || text.endsWith('\n') ? '' : newline) + lines.join(''));
    return [m('init.addedAttributes', { count: missing.length, file: shownPath(root, path) })];
  } catch (thrown) {
    throw new ConfigError([{ ...writeFault(root, path, thrown), hint: undefined }]);
  }
}

function setDrivers(root: string): Text[] {
  // Git runs a driver in the top folder, so npx must be told where a project in a subfolder has its packages.
  const subfolder = askGit(root, ['rev-parse', '--show-prefix']);
  const prefix = subfolder ? ` --prefix './${subfolder.replaceAll("'", "'\\''")}'` : '';
  // Without `--no-install`, npx could download the package `xlsx2json`, which is another project.
  const command = `npx${prefix} --no-install xlsx2json`;
  const changes = Object.entries({
    'merge.xlsx2json.driver': `${command.replaceAll('%', '%%')} merge %O %A %B --path %P`,
    'merge.xlsx2json.recursive': 'binary',
    'diff.xlsx2json.textconv': `${command} textconv`,
  }).filter(([name, value]) => askGit(root, ['config', '--local', '--get', name]) !== value);
  for (const [name, value] of changes)
    git(root, ['config', '--local', '--replace-all', name, value], m('init.gitConfigFailed', { name }));
  return changes.length > 0 ? [m('init.setGitDrivers')] : [];
}

/** Names the workbooks for which a line with higher priority, such as one in a subfolder, chooses another driver. */
function describeOverrides(root: string): Text[] {
  const pathspecs = [...PATTERNS.map((pattern) => `:(top)${pattern}`), ':(top,exclude,attr:merge=xlsx2json)*'];
  const listed = askGit(root, ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...pathspecs]);
  const files = listed?.split('\0').filter(Boolean) ?? [];
  return files[0] ? [m('init.attributesOverridden', { count: files.length, file: files[0] })] : [];
}

/** Sets up the repository at `top` for the project in `root`, and gives what there is to say about it. */
export function setUpGit(root: string, top: string): Text[] {
  const done = [...addAttributes(root, resolve(top, '.gitattributes')), ...setDrivers(root)];
  const said = [...done, ...describeOverrides(root)];
  return said.length > 0 ? said : [m('init.gitAlreadySetUp')];
}
