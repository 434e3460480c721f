// Writes one output with `{lang}` in place of the files that an exporter has split by language, if that gives the same files.
import type { LocalesConfig } from '../../config/types.js';
import type { Convention } from '../../model/convention.js';
import { type Json, sameJson } from '../../model/json.js';
import { compareText } from '../../model/text.js';
import { findTextColumns, type TextColumns } from '../languages/columns.js';
import { groupByLanguage, type LanguageFiles } from '../languages/paths.js';
import { sourceAmong, spellingsOf } from '../languages/spellings.js';
import { attemptTable } from './attempt.js';
import { byFrequency } from './candidates.js';
import { constantsBeside, type ExportedTable } from './exports.js';
import { type Attempt, isReproduced, type Split } from './model.js';
import { compareVerdicts } from './verdict.js';

export interface WithLanguages {
  locales: LocalesConfig;
  /** Those of all tables, whether they are split or not. */
  attempts: Attempt[];
}

interface Candidate {
  attempt: Attempt;
  groups: LanguageFiles<ExportedTable>[];
  texts: TextColumns[];
}

/** `known` has the tags of the languages that the table's files are in. */
export const textColumnsIn = ({ columns }: Attempt, known?: readonly string[]): TextColumns[] =>
  findTextColumns(columns, known);

/** The files of a table whose paths differ only in a language. */
export const filesByLanguage = ({ outputs }: Attempt): LanguageFiles<ExportedTable>[] =>
  groupByLanguage(
    outputs.map(({ exported }) => exported),
    ({ file }) => file.path,
  );

/** What stands around the table in its file. `{lang}` cannot vary that. */
const surroundingsOf = (exported: ExportedTable): Json => [exported.wrap, constantsBeside(exported) ?? null];

const languagesOf = ({ files }: LanguageFiles<ExportedTable>): [tag: string, name: string][] =>
  files.map(({ tag, name }): [string, string] => [tag, name]).toSorted((a, b) => compareText(a[0], b[0]));

/** Nothing, if no table with language columns can be written that way. */
export async function withLanguages(attempts: readonly Attempt[]): Promise<WithLanguages | undefined> {
  const all = attempts.flatMap((attempt): Candidate[] => {
    const groups = attempt.reading.convention ? filesByLanguage(attempt) : [];
    const tags = groups.flatMap(({ files }) => files.map(({ tag }) => tag));
    return groups.length > 0 ? [{ attempt, groups, texts: textColumnsIn(attempt, tags) }] : [];
  });
  // A config has one list of languages.
  const [usual] = byFrequency(all.flatMap(({ groups, texts }) => (texts.length > 0 ? groups.map(languagesOf) : [])));
  if (!usual) return undefined;
  const fits = (group: LanguageFiles<ExportedTable>): boolean =>
    sameJson(languagesOf(group), usual) &&
    group.files.every(({ item }) => sameJson(surroundingsOf(item), surroundingsOf(group.files[0]!.item)));
  const candidates = all.filter(({ groups }) => groups.every(fits));
  const names = new Map(usual);
  const source = names.get(
    sourceAmong(
      [...names.keys()],
      candidates.flatMap(({ texts }) => texts),
    ) ?? '',
  );
  if (source === undefined) return undefined;
  const locales = { source, languages: [...names.values()].filter((name) => name !== source) };

  // The tables share their spellings, so that they can share a convention. One that fails may be why others do.
  const tryAll = async (chosen: readonly Candidate[]): Promise<WithLanguages | undefined> => {
    const texts = chosen.flatMap((candidate) => candidate.texts);
    if (texts.length === 0) return undefined;
    const languageColumns = spellingsOf(texts, names);
    const spelt = (convention: Convention): Convention =>
      Object.keys(languageColumns).length > 0 ? { ...convention, languageColumns } : convention;
    const split = new Map<Attempt, Attempt>();
    for (const candidate of chosen) {
      const { source: sheets, reading } = candidate.attempt;
      const own = splitOf(candidate, locales, names);
      const translations = new Set(
        [...own.files.values()].flatMap((files) => files.translations.map(({ item }) => item)),
      );
      const exports = candidate.attempt.outputs.flatMap(({ exported }) => (translations.has(exported) ? [] : exported));
      const tried = await attemptTable(
        { ...sheets, exports, split: own },
        { ...reading, convention: spelt(reading.convention!) },
      );
      if (isAsGood(tried, candidate.attempt)) split.set(candidate.attempt, tried);
    }
    if (split.size < chosen.length) return tryAll(chosen.filter(({ attempt }) => split.has(attempt)));
    const conventions = new Set(chosen.map(({ attempt }) => JSON.stringify(attempt.reading.convention)));
    // Spellings mean nothing to a table without `{lang}`.
    const alike = ({ reading, ...attempt }: Attempt): Attempt => ({
      ...attempt,
      reading: conventions.has(JSON.stringify(reading.convention))
        ? { ...reading, convention: spelt(reading.convention!) }
        : reading,
    });
    return { locales, attempts: attempts.map((attempt) => split.get(attempt) ?? alike(attempt)) };
  };
  return tryAll(candidates);
}

function splitOf({ groups, texts }: Candidate, locales: LocalesConfig, names: ReadonlyMap<string, string>): Split {
  const columns = texts.flatMap((text) => text.columns.filter(({ tag }) => names.has(tag)));
  const sources = columns.filter(({ tag }) => names.get(tag) === locales.source);
  return {
    locales: { source: locales.source, languages: [...locales.languages], requireComplete: false },
    translations: new Set(columns.filter((column) => !sources.includes(column)).map(({ name }) => name)),
    fields: new Map(sources.map(({ name, stem }) => [name, stem || name])),
    files: new Map(
      groups.map(({ path, files }) => [
        files.find(({ name }) => name === locales.source)!.item,
        { path, translations: files.filter(({ name }) => name !== locales.source) },
      ]),
    ),
  };
}

const isAsGood = (tried: Attempt, before: Attempt): boolean =>
  before.outputs.every(({ exported, verdict }) => {
    const output = tried.outputs.find((found) => found.exported === exported);
    return output !== undefined && isReproduced(output) && compareVerdicts(output.verdict, verdict) <= 0;
  });
