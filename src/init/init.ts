import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { resolveTarget } from '../build/targets.js';
import { writeFault } from '../build/writer.js';
import { parseLenientJson, readText } from '../config/documents.js';
import { CONFIG_NAMES } from '../config/load.js';
import { resolveConfig } from '../config/resolve.js';
import { ConfigError, describe, placeName } from '../model/diagnostic.js';
import { getOwn, isObject, type Json, type JsonObject } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import { count, show } from '../model/text.js';
import { configText, describeGuess, legacyConfigText, type PlannedTask } from './config-text.js';
import { type Candidate, discover } from './discover.js';
import { sampleWorkbook } from './sample.js';
import { suggestKeywords } from './suggest.js';

const CONFIG = 'xlsx2json.config.ts';
const NEXT = 'Next: `xlsx2json --once` builds, and `xlsx2json --serve` watches and shows the live page.';

function readJson(path: string): Json | undefined {
  try {
    return parseLenientJson(readText(path)) as Json;
  } catch {
    return undefined;
  }
}

/** Never over a file that is there. */
function create(root: string, file: string, content: string | Buffer): void {
  try {
    mkdirSync(dirname(resolve(root, file)), { recursive: true });
    writeFileSync(resolve(root, file), content, { flag: 'wx' });
  } catch (thrown) {
    throw new ConfigError([{ ...writeFault(root, resolve(root, file), thrown), hint: undefined }]);
  }
}

/** The name, or the first one like it that no file has. */
function freeName(root: string, stem: string, extension: string): string {
  let name = stem + extension;
  for (let n = 2; existsSync(resolve(root, name)); n++) name = `${stem}-${n}${extension}`;
  return name;
}

function takeOver(root: string, folder: string): string[] | undefined {
  for (const place of new Set([folder, root])) {
    const path = join(place, 'task.json');
    const tasks = readJson(path);
    if (!Array.isArray(tasks) || !tasks.every((task) => isObject(task) && typeof task.input === 'string')) continue;
    // xlsx-json reads paths from wherever it is run, which may be either folder.
    const base =
      [root, place].find((found) =>
        (tasks as JsonObject[]).every(({ input }) => existsSync(resolve(found, input as string))),
      ) ?? root;
    const moved = (tasks as JsonObject[]).map((task) => {
      const rebase = (name: string): object =>
        typeof task[name] === 'string' && task[name] && base !== root
          ? { [name]: shownPath(root, resolve(base, task[name])) }
          : {};
      return { ...task, ...rebase('input'), ...rebase('output') };
    });
    resolveConfig(moved, { root, path });
    create(root, CONFIG, legacyConfigText(moved, shownPath(root, path)));
    return [
      `Took over ${count(tasks.length, 'task')} from ${shownPath(root, path)}. Their outputs stay the same, byte for byte.`,
      `Wrote ${CONFIG}.`,
      NEXT,
    ];
  }
  return undefined;
}

/** A Luban link to a table that is not here would fail the first build. Switching one table off may strand another. */
function switchOffStrandedLinks(candidates: readonly Candidate[]): void {
  const live = new Map(candidates.filter(({ obstacle }) => !obstacle).map((candidate) => [candidate.name, candidate]));
  for (const candidate of live.values()) {
    const stranded = candidate.links.find((link) => !resolveTarget(link, live));
    if (!stranded) continue;
    candidate.obstacle = `it links to the table ${show(stranded.name)}; give that table's task this \`name\``;
    return switchOffStrandedLinks(candidates);
  }
}

/** Writes a config in `root` for the workbooks below `folder`, and gives what there is to say about it. */
export async function init(root: string, folder: string, encoding?: string): Promise<string[]> {
  const existing =
    CONFIG_NAMES.find((name) => existsSync(join(root, name))) ??
    (getOwn(readJson(join(root, 'package.json')), 'xlsx2json') === undefined ? undefined : 'package.json');
  if (existing)
    throw ConfigError.of(
      'invalid-config',
      'There is a config already, and init overwrites nothing',
      'Move it away to start afresh.',
      { file: existing },
    );
  if (!existsSync(folder))
    throw ConfigError.of('invalid-config', 'There is no such folder', undefined, { file: shownPath(root, folder) });
  const taken = takeOver(root, folder);
  if (taken) return taken;

  const said: string[] = [];
  let found = await discover(root, folder, encoding);
  if (found.workbooks === 0) {
    const sample = freeName(root, shownPath(root, join(folder, folder === root ? 'design' : '', 'game')), '.xlsx');
    create(root, sample, sampleWorkbook());
    said.push(`There were no workbooks, so here is a sample: ${sample}`, '');
    found = await discover(root, folder, encoding);
  }
  const { candidates, skipped } = found;
  switchOffStrandedLinks(candidates);

  // The first build would write over what another exporter has left there.
  let out = 'build';
  for (let n = 2; candidates.some(({ name }) => existsSync(join(root, out, `${name}.json`))); n++) out = `build-${n}`;
  const tasks = candidates.map((candidate): PlannedTask => {
    const schema = candidate.schema && freeName(root, `schemas/${candidate.name}`, '.schema.json');
    if (schema) create(root, schema, `${JSON.stringify(candidate.schema, null, 2)}\n`);
    return { candidate, schema, output: `${out}/${candidate.name}.json` };
  });
  create(root, CONFIG, configText(tasks));

  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`), ''] : [];
  return [
    ...said,
    ...section(
      'Guessed:',
      tasks.flatMap(({ candidate, output }) =>
        candidate.obstacle ? [] : `${placeName(candidate)} → ${output}: ${describeGuess(candidate)}`,
      ),
    ),
    ...section('Skipped:', [
      ...candidates.flatMap((candidate) =>
        candidate.obstacle
          ? `${placeName(candidate)}: ${candidate.obstacle}. Its task is in the config, switched off.`
          : [],
      ),
      ...skipped,
    ]),
    ...section(
      'Worth a look:',
      candidates.flatMap(({ warnings = [] }) =>
        warnings.slice(0, 5).map((warning) => describe({ ...warning, hint: undefined })),
      ),
    ),
    ...section('Suggestions for the schemas:', suggestKeywords(candidates)),
    `Wrote ${CONFIG} and ${count(tasks.filter(({ schema }) => schema).length, 'schema')} in schemas/.`,
    NEXT,
  ];
}
