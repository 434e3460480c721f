import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseLenientJson, readText } from '../config/documents.js';
import { CONFIG_NAMES, loadProject } from '../config/load.js';
import { resolveConfig } from '../config/resolve.js';
import { EXTERNAL_FRONT_ENDS } from '../front-ends/registry.js';
import { ConfigError } from '../model/diagnostic.js';
import { getOwn, isObject, type Json, type JsonObject } from '../model/json.js';
import { shownPath } from '../model/paths.js';
import { listOf, m, sentences, type Text } from '../words/message.js';
import { writeAtomically, writeFault } from '../write/atomic.js';
import { configText, legacyConfigText, sectionConfigText } from './config-text.js';
import { type Draft, draftOf, NOTHING_SETTLED } from './draft.js';
import { dryRun } from './dry-run.js';
import { canBeAddedTo, examine, withAdditions } from './existing.js';
import { summarizeLanguages } from './languages/summary.js';
import { learn } from './learn.js';
import { sampleWorkbook } from './sample.js';
import { summarize } from './summary.js';
import { type OnProgress, survey } from './survey.js';
import { summarizeSwitch } from './switch/summary.js';
import { learnFromExports } from './switch/switch.js';

const CONFIG = 'xlsx2json.config.ts';
const NEXT = m('init.nextSteps');

function readJson(path: string): Json | undefined {
  try {
    return parseLenientJson(readText(path)) as Json;
  } catch {
    return undefined;
  }
}

/** Writes a new file, and fails if it exists already. */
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

function takeOver(root: string, folder: string): Text[] | undefined {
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
      m('init.tookOver', { count: tasks.length, file: shownPath(root, path) }),
      m('init.wroteConfig', { file: CONFIG }),
      NEXT,
    ];
  }
  return undefined;
}

function createSchemas(root: string, schemas: Draft['schemas']): void {
  for (const [file, schema] of schemas) create(root, file, `${JSON.stringify(schema, null, 2)}\n`);
}

async function start(
  root: string,
  folder: string,
  encoding: string | undefined,
  onProgress?: OnProgress,
): Promise<Text[]> {
  const said: Text[] = [];
  let found = survey(root, folder, encoding, onProgress);
  if (found.books.length + found.faults.length === 0) {
    const sample = freeName(root, shownPath(root, join(folder, folder === root ? 'design' : '', 'game')), '.xlsx');
    create(root, sample, sampleWorkbook());
    said.push(m('init.wroteSample', { file: sample }), '');
    found = survey(root, folder, encoding, onProgress);
  }
  const learnt = await learn(found.books, onProgress);
  onProgress?.(m('init.lookingForExports'));
  const exported = await learnFromExports(root, found, learnt);
  const guess = found.guess ? [found.guess] : [];
  if (exported?.draft) {
    const { tasks, schemas, out } = exported.draft;
    createSchemas(root, schemas);
    create(root, CONFIG, configText(exported.draft));
    const wrote = m('init.wroteSwitchTasks', { file: CONFIG, tasks: tasks.length, schemas: schemas.size });
    return [...summarizeSwitch(exported, out), ...guess, wrote, NEXT];
  }
  const draft = draftOf(root, found, learnt, NOTHING_SETTLED);
  createSchemas(root, draft.schemas);
  create(root, CONFIG, configText(draft));
  return [
    ...said,
    ...summarize(found, learnt, draft, () => true),
    ...summarizeLanguages(
      draft.tables.flatMap(({ trials }) => trials),
      draft.locales,
    ),
    ...(exported ? summarizeSwitch(exported, draft.out) : []),
    ...guess,
    m('init.wroteTasks', {
      file: CONFIG,
      tasks: draft.tasks.length,
      tables: draft.tables.length,
      folder: draft.out,
      schemas: draft.schemas.size,
    }),
    NEXT,
  ];
}

/** Writes the config that the first front end to recognise the folder proposes. */
async function adoptProject(root: string, folder: string): Promise<Text[] | undefined> {
  for (const frontEnd of EXTERNAL_FRONT_ENDS) {
    const proposal = await frontEnd.propose(root, folder, (config) => dryRun(root, { [frontEnd.name]: config }));
    if (!proposal) continue;
    create(root, CONFIG, sectionConfigText(frontEnd.name, proposal));
    return [...proposal.said, m('init.wroteConfig', { file: CONFIG }), NEXT];
  }
  return undefined;
}

/** Gives a config tasks for the sheets that it does not know of, and leaves all that it says as it is. */
async function addTo(
  root: string,
  file: string,
  folder: string,
  encoding: string | undefined,
  onProgress?: OnProgress,
): Promise<Text[]> {
  const path = join(root, file);
  const refusal = (message: Text): ConfigError =>
    ConfigError.of('invalid-config', message, m('init.existingConfigHint'), { file });
  const before = readFileSync(path);
  const text = before.toString();
  if (/\bluban\b['"]?:/.test(text)) return [m('init.nothingToAddForLuban', { file })];
  if (!canBeAddedTo(file, text)) throw refusal(m('init.configNotEditable'));
  const project = await loadProject({ cwd: root, file });
  const found = survey(root, folder, encoding, onProgress);
  const learnt = await learn(found.books, onProgress);
  const existing = await examine(project, found, learnt);
  const draft = draftOf(root, found, learnt, existing);
  draft.ignore = [...existing.strays, ...draft.ignore.filter(({ entry }) => !project.ignore?.includes(entry))];
  const schemas = new Map([...existing.schemas, ...draft.schemas]);
  if (draft.tasks.length + draft.ignore.length + schemas.size === 0) return [m('init.nothingToAdd', { file })];

  await writeAtomically(path, withAdditions(text, draft, file.endsWith('.json')));
  const after = await loadProject({ cwd: root, file }).catch(() => undefined);
  if (after?.tasks.length !== project.tasks.length + draft.tasks.length) {
    await writeAtomically(path, before);
    throw refusal(m('init.taskListNotFound'));
  }
  createSchemas(root, schemas);
  const isNew = (sheet: Parameters<typeof existing.has>[0]): boolean =>
    !existing.has(sheet) &&
    (learnt.trials.has(sheet) || draft.ignore.some(({ entry }) => entry.startsWith(sheet.book.file)));
  return [
    ...summarize(found, learnt, draft, isNew),
    ...(found.guess && draft.tasks.some((task) => task.encoding) ? [found.guess] : []),
    sentences(
      draft.tasks.length > 0 && m('init.addedTasks', { file, count: draft.tasks.length }),
      draft.ignore.length > 0 && m('init.addedIgnored', { file, count: draft.ignore.length }),
      schemas.size > 0 && m('init.wroteSchemas', { count: schemas.size, files: listOf([...schemas.keys()], 3) }),
    ),
  ];
}

/** The name of the file in `root` that holds a config, if there is one. */
export function existingConfig(root: string): string | undefined {
  return (
    CONFIG_NAMES.find((name) => existsSync(join(root, name))) ??
    (getOwn(readJson(join(root, 'package.json')), 'xlsx2json') === undefined ? undefined : 'package.json')
  );
}

/** Writes a config in `root` for the workbooks below `folder`, or adds to it, and gives what there is to say about it. */
export async function init(root: string, folder: string, encoding?: string, onProgress?: OnProgress): Promise<Text[]> {
  if (!existsSync(folder))
    throw ConfigError.of('invalid-config', m('init.noSuchFolder'), undefined, { file: shownPath(root, folder) });
  const existing = existingConfig(root);
  return existing
    ? addTo(root, existing, folder, encoding, onProgress)
    : (takeOver(root, folder) ?? (await adoptProject(root, folder)) ?? start(root, folder, encoding, onProgress));
}
