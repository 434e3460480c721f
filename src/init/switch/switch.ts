// Learns a config from the files that a team's old exporter has written, so that their game can stay as it is.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { resolveConfig } from '../../config/resolve.js';
import type { LocalesConfig } from '../../config/types.js';
import { ConfigError, isError } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import { pathKey } from '../../model/paths.js';
import { fillOutput, fillPath, stemOf } from '../../plan/naming.js';
import { Scanner } from '../../front-ends/scanner.js';
import { m } from '../../words/message.js';
import type { Draft } from '../draft.js';
import type { Learnt } from '../learn.js';
import { starterOf } from '../starter-schema.js';
import type { Survey, Surveyed } from '../survey.js';
import { commonFolder } from '../tasks.js';
import { run, withoutTypes } from './run.js';
import { withoutBystanders } from './bystanders.js';
import { byFrequency } from './candidates.js';
import { Chooser } from './choose.js';
import { entriesOf, type Entry, fillOf } from './entries.js';
import { constantsBeside, type ExportedFile, exportedFiles, uncoveredMembers } from './exports.js';
import { withLanguages } from './languages.js';
import { type Attempt, isReproduced, type Reproduction, type Source } from './model.js';
import { type Pair, Pairer } from './pairing.js';
import { withSingles } from './singles.js';
import { type Drafted, SwitchDrafter } from './tasks.js';
import { compareVerdicts, different, type Verdict } from './verdict.js';
import { nameLikeness } from './views.js';

/** If a smaller share of the tables has exports, the others are probably exported in a format that is not JSON. */
const FEWEST_EXPORTED = 1 / 3;

export interface Switch {
  /** Nothing, if no file is reproduced. */
  draft?: Pick<Draft, 'tasks' | 'ignore' | 'schemas' | 'out' | 'indent' | 'locales'>;
  attempts: Attempt[];
  /** By the path of each exported file. */
  verdicts: Map<string, Verdict>;
  /** The tables that go to the draft's `out` folder, and those that no task reads. */
  diverted: Surveyed[];
  unexported: Surveyed[];
}

/** Nothing, if the project has no file that holds a sheet's data. */
export async function learnFromExports(
  root: string,
  found: Survey,
  learnt: Learnt,
  onProgress: (done: number, total: number) => void = () => undefined,
): Promise<Switch | undefined> {
  const sheets = found.books.flatMap((book) => book.sheets);
  const settings = new Map(
    [...learnt.trials].flatMap(([sheet, { format, data }]) => (format.layout === 'keypath' ? [[sheet, data]] : [])),
  );
  const { pairs, singles, others } = new Pairer(sheets, settings).pairAll(exportedFiles(root));
  if (pairs.length + singles.length === 0) return undefined;
  const sources = sourcesOf(withoutBystanders(pairs));
  const usual = await new Chooser(learnt, (done) => onProgress(done, sources.length)).choose(sources);
  const settled = new Set(
    usual.flatMap(({ outputs }) =>
      outputs.flatMap(({ verdict, exported }) => (verdict.kind === 'exact' ? exported.file : [])),
    ),
  );
  const unsettled = withoutBystanders(singles).filter(({ exported }) => !settled.has(exported.file));
  const attempts = withSingles(usual, await new Chooser(learnt, () => undefined).choose(sourcesOf(unsettled)));
  if (attempts.length === 0) return undefined;
  const context = { root, found, learnt, others };
  const split = await withLanguages(attempts);
  const drafted = split && (await switchTo(split.attempts, context, split.locales));
  // `{lang}` writes every language, so it must not reach a file that has to be left alone.
  const isWhole = drafted?.attempts.every(({ source, outputs }) => !source.split || outputs.every(isReproduced));
  return drafted?.draft && isWhole ? drafted : switchTo(attempts, context);
}

/** `others` are the JSON files that hold no sheet's data. */
async function switchTo(
  chosen: readonly Attempt[],
  { root, found, learnt, others }: { root: string; found: Survey; learnt: Learnt; others: readonly string[] },
  locales?: LocalesConfig,
): Promise<Switch> {
  // `judgeFiles` changes the verdicts of these copies.
  const attempts = chosen.map((attempt) => ({ ...attempt, outputs: attempt.outputs.map((output) => ({ ...output })) }));
  const verdicts = judgeFiles(attempts.flatMap(({ outputs }) => outputs));
  const reproduced = attempts.flatMap(({ outputs }) => outputs).filter(isReproduced);
  if (reproduced.length === 0) return { attempts, verdicts, diverted: [], unexported: [] };

  const exported = new Set(
    attempts.flatMap(({ source, children }) => [...source.views.map((view) => view.source), ...children]),
  );
  const folders = new Set([...verdicts.keys()].map((path) => posix.dirname(path)));
  const neighbours = others.filter((path) => !verdicts.has(path) && folders.has(posix.dirname(path)));
  const rest = [...learnt.trials.keys()].filter((sheet) => !exported.has(sheet));
  const diverted = rest.filter((sheet) => {
    const namesake = neighbours.find((path) => nameLikeness(stemOf(path), sheet) > 0.95);
    if (namesake) verdicts.set(namesake, different(m('init.onlyNameMatches', { file: sheet.book.file })));
    return namesake !== undefined || exported.size < (exported.size + rest.length) * FEWEST_EXPORTED;
  });
  const failed = attempts.filter(({ outputs }) => !outputs.every(isReproduced));
  const fallbacks = [
    ...(await Promise.all(failed.map((attempt) => fallbackOf(attempt, learnt)))).flat(),
    ...diverted.flatMap((sheet) => asLearnt([sheet], learnt)),
  ];
  const top = commonFolder([...exported, ...diverted].map(({ book }) => book.file));
  const { out, entries } = inFreeFolder(root, fallbacks, top, new Set([...verdicts.keys()].map(pathKey)));

  let schemas = 'schemas';
  for (let n = 2; existsSync(join(root, schemas)); n++) schemas = `schemas-${n}`;
  // Placeholders can lead a sheet to a file that it was not meant for. Paths that are spelt out cannot.
  const draftWith = (isLiteral: boolean): Drafted | undefined => {
    const candidate = new SwitchDrafter(found, top, schemas).draft([
      ...entriesOf(attempts, top, isLiteral),
      ...entries,
    ]);
    return isPlannedAsMeant(root, candidate, top, locales) ? candidate : undefined;
  };
  const drafted = draftWith(false) ?? draftWith(true);
  if (!drafted) {
    for (const [path, verdict] of verdicts)
      if (verdict.kind !== 'different') verdicts.set(path, different(m('init.noTaskFits')));
    return { attempts, verdicts, diverted: [], unexported: [] };
  }
  const [indent] = byFrequency(
    reproduced
      .map(({ exported: { file } }) => file)
      .filter(({ data }) => JSON.stringify(data).length > 20)
      .map((file) => file.indent),
  );
  return {
    draft: { ...drafted, out, indent, locales },
    attempts,
    verdicts,
    diverted: fallbacks.flatMap((entry) => entry.sheets),
    unexported: rest.filter((sheet) => !diverted.includes(sheet)),
  };
}

function sourcesOf(pairs: readonly Pair[]): Source[] {
  const sources = new Map<string, Source>();
  for (const { exported, views, namesRow, dataRow } of pairs) {
    const key = JSON.stringify(views.map(({ source, isVertical }) => [source.book.file, source.name, isVertical]));
    const source = ensure(sources, key, (): Source => ({ views, exports: [], namesRow, dataRow }));
    source.exports.push(exported);
    source.namesRow ??= namesRow;
    if (dataRow !== undefined) source.dataRow = Math.min(source.dataRow ?? dataRow, dataRow);
  }
  return [...sources.values()];
}

/** A file is written whole, so one part that is not reproduced decides for all its parts. This changes their verdicts. */
function judgeFiles(outputs: readonly Reproduction[]): Map<string, Verdict> {
  const byFile = new Map<ExportedFile, Reproduction[]>();
  for (const output of outputs) ensure(byFile, output.exported.file, () => []).push(output);
  return new Map(
    [...byFile].map(([{ path, data }, parts]) => {
      const [stray] = uncoveredMembers(
        data,
        parts.map(({ exported }) => exported.wrap),
      );
      const worst = parts
        .map(({ verdict }) => verdict)
        .toSorted(compareVerdicts)
        .at(-1)!;
      const isCovered = stray === undefined || (parts.length === 1 && isWithConstants(parts[0]!));
      const verdict = isCovered ? worst : different(m('init.extraMember', { name: stray }));
      if (verdict.kind === 'different') for (const part of parts) part.verdict = verdict;
      return [path, verdict];
    }),
  );
}

/** Whether all else in a table's file is plain values at its top. */
function isWithConstants({ exported }: Reproduction): boolean {
  const constants = Object.keys(constantsBeside(exported) ?? {}).map((name) => [name]);
  return uncoveredMembers(exported.file.data, [exported.wrap, ...constants]).length === 0;
}

type Fallback = Omit<Entry, 'outputs'>;

function asLearnt(sheets: readonly Surveyed[], { trials }: Learnt): Fallback[] {
  return sheets.flatMap((sheet) => {
    const trial = trials.get(sheet);
    if (!trial) return [];
    const { layout, convention } = trial.format;
    const { $schema: _draft, title: _title, ...schema } = starterOf([trial], '').schema ?? {};
    const reading =
      layout === 'table'
        ? { convention: convention && { ...convention, sheets: undefined }, layout, key: true as const }
        : { layout };
    return { sheets: [sheet], children: [], reading, schema: Object.keys(schema).length > 0 ? schema : undefined };
  });
}

/** A table that is not reproduced is read as its export suggests if that builds, or else without types, or as its sheet does. */
async function fallbackOf(
  { source, children, reading, schema, columns, diagnostics }: Attempt,
  learnt: Learnt,
): Promise<Fallback[]> {
  const sheets = source.views.map((view) => view.source);
  const builds = columns.length > 0 && !diagnostics.some(isError);
  if (builds) return sheets.map((sheet) => ({ sheets: [sheet], children, reading, schema }));
  const plain = reading.convention && { layout: reading.layout, convention: withoutTypes(reading.convention) };
  const untyped = plain && (await run(source, plain));
  return untyped?.table && !untyped.diagnostics.some(isError)
    ? sheets.map((sheet) => ({ sheets: [sheet], children: [], reading: plain! }))
    : asLearnt(sheets, learnt);
}

function inFreeFolder(
  root: string,
  fallbacks: readonly Fallback[],
  top: string,
  taken: ReadonlySet<string>,
): { out: string; entries: Entry[] } {
  const stems = [...new Set(fallbacks.map(({ sheets }) => sheets[0]!.book.file))].map((file) => pathKey(stemOf(file)));
  const folder = new Set(stems).size < stems.length ? '{folder}/' : '';
  const nameOf = ({ sheets: [sheet] }: Fallback): string =>
    `${folder}${sheet!.book.sheets.length === 1 ? '{book}' : '{book}/{sheet}'}.json`;
  for (let n = 1; ; n++) {
    const out = n === 1 ? 'build' : `build-${n}`;
    const paths = fallbacks.map((fallback) => fillPath(`${out}/${nameOf(fallback)}`, fillOf(fallback.sheets[0]!, top)));
    if (paths.some((path) => existsSync(join(root, path)) || taken.has(pathKey(path)))) continue;
    return {
      out,
      entries: fallbacks.map((fallback) => ({ ...fallback, outputs: [{ path: `${out}/${nameOf(fallback)}` }] })),
    };
  }
}

/** Whether the real planner makes of a draft just the tables that it is meant to have, from the same sheets. */
function isPlannedAsMeant(
  root: string,
  { tasks, ignore, entries }: Drafted,
  top: string,
  locales?: LocalesConfig,
): boolean {
  try {
    const config = {
      locales,
      tasks: tasks.map(({ schema: _schema, ...task }) => task),
      ignore: ignore.map(({ entry }) => entry),
    };
    const project = resolveConfig(JSON.parse(JSON.stringify(config)), { root });
    const { tables } = new Scanner(project).plan(project, { isStarting: true, isOutOfPatience: true, busy: new Set() });
    const describe = (sheets: readonly string[], outputs: readonly { path: string }[]): string =>
      JSON.stringify([sheets, outputs.map(({ path }) => path)]);
    const planned = tables.map(({ sources, outputs }) =>
      describe(
        sources.map(({ file, sheet }) => `${file}/${sheet}`),
        outputs,
      ),
    );
    const meant = entries.flatMap((own, i) =>
      own.map(({ sheets }) =>
        describe(
          sheets.map(({ book, name }) => `${book.file}/${name}`),
          project.tasks[i]!.outputs.map((output) => fillOutput(output, fillOf(sheets[0]!, top))),
        ),
      ),
    );
    return tables.every(({ faults }) => faults.length === 0) && planned.toSorted().join() === meant.toSorted().join();
  } catch (thrown) {
    if (thrown instanceof ConfigError) return false;
    throw thrown;
  }
}
