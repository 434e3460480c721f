// `xlsx2json extract`: converts the tables without writing them, and brings each language's catalog up to date.
import { DISK, isAbsence } from '../files/file-system.js';
import { allEntries, type Entry, tableOf } from '../locales/catalog/entry.js';
import { areSameEntries, updateEntries, type Wanted } from '../locales/catalog/update.js';
import { ConfigError, type Diagnostic, diagnosticOf, error, InputError, isError } from '../model/diagnostic.js';
import { catalogsOf, type SourceText } from '../model/locales.js';
import { shownPath } from '../model/paths.js';
import type { Project } from '../model/project.js';
import { type CatalogReport, type Report, verdictOn } from '../model/report.js';
import { problemOf } from '../plan/books.js';
import { openCatalog } from '../plan/catalog-file.js';
import { m } from '../words/message.js';
import { StagedFile, writeFault } from '../write/atomic.js';
import { Engine } from './engine.js';

interface Texts {
  /** Each table that is written for each language, with its texts unless it has errors. */
  tables: Map<string, SourceText[] | undefined>;
  errors: Diagnostic[];
}

async function collectTexts(project: Project): Promise<Texts> {
  const engine = new Engine({ ...project, checks: [] }, { mode: 'check', listsTexts: true, mostChanges: 0 });
  try {
    const { state } = await engine.build();
    const translated = engine.tables.filter(({ plan }) => plan.recipe.locales);
    const tables = new Map(
      translated.map(({ plan, newest }) => [plan.name, plan.faults.length > 0 ? undefined : newest?.texts]),
    );
    // Only the errors that hide texts matter here.
    const hidesTexts = ({ code, table }: Diagnostic): boolean =>
      code !== 'output-stale' && (table === undefined || (tables.has(table) && !tables.get(table)));
    return { tables, errors: state.diagnostics.filter(isError).filter(hidesTexts) };
  } finally {
    await engine.close();
  }
}

const inOneLine = (text: string): string => text.replaceAll(/\s+/g, ' ').trim();

function wantedOf(table: string, { id, text, caption = '', maxLength, file, sheet, cell }: SourceText): Wanted {
  const context = [inOneLine(caption), maxLength === undefined ? '' : `maxLength: ${maxLength}`];
  const place = [sheet, cell].filter(Boolean).join('!');
  return {
    id: `${table}/${id}`,
    source: text,
    context: context.filter(Boolean).join('\n') || undefined,
    location: inOneLine([file, place].filter(Boolean).join(':')) || undefined,
  };
}

function entriesFor(language: string, old: readonly Entry[], { tables, errors }: Texts): Entry[] {
  const wanted = [...tables].flatMap(([table, texts = []]) =>
    texts.filter((text) => !text.translatedInSheet?.includes(language)).map((text) => wantedOf(table, text)),
  );
  // A workbook that cannot be read may have tables of any name.
  const isLeftAlone = (id: string): boolean => {
    const table = tableOf(id, tables);
    return table === undefined ? errors.length > 0 : !tables.get(table);
  };
  const ranks = new Map([...tables.keys()].map((table, rank) => [table, rank]));
  return updateEntries(old, [...new Map(wanted.map((text) => [text.id, text])).values()], isLeftAlone)
    .map((entry) => ({ entry, rank: entry.isObsolete ? ranks.size + 1 : ranks.get(tableOf(entry.id, ranks) ?? '') }))
    .toSorted((a, b) => (a.rank ?? ranks.size) - (b.rank ?? ranks.size))
    .map(({ entry }) => entry);
}

function countsOf(entries: readonly Entry[]): Pick<CatalogReport, 'translated' | 'fuzzy' | 'missing' | 'obsolete'> {
  const counts = { translated: 0, fuzzy: 0, missing: 0, obsolete: 0 };
  for (const { isObsolete, isFuzzy, translation } of entries)
    counts[isObsolete ? 'obsolete' : !translation ? 'missing' : isFuzzy ? 'fuzzy' : 'translated']++;
  return counts;
}

/** Nothing means that the file does not exist. One that cannot be read throws, as it must not be taken for empty. */
function readCatalog(path: string): Buffer | undefined {
  try {
    return DISK.read(path);
  } catch (thrown) {
    if (isAbsence(thrown)) return undefined;
    const { code, message, hint } = problemOf(thrown);
    throw new InputError(code, message, hint);
  }
}

/** Replaces a catalog, unless it is read-only or somebody has saved it since it was read. */
async function replace(path: string, before: Buffer | undefined, bytes: Buffer): Promise<void> {
  const staged = new StagedFile(path, bytes);
  try {
    if (staged.wasReadOnly) throw new InputError('write-failed', m('catalog.readOnly'), m('catalog.readOnlyHint'));
    const now = readCatalog(path);
    if (now && !before?.equals(now))
      throw new InputError('write-failed', m('catalog.savedMeanwhile'), m('catalog.closeHint'));
    await staged.commit();
  } finally {
    staged.discard();
  }
}

/** With `isCheck` nothing is written, and a catalog that would change is an error. */
export async function extractTexts(project: Project, isCheck = false): Promise<Report> {
  const started = performance.now();
  const { root, locales } = project;
  if (locales?.catalog === undefined)
    throw ConfigError.of('invalid-config', m('catalog.notConfigured'), m('catalog.notConfiguredHint'), {
      file: project.file,
    });
  const texts = await collectTexts(project);
  const findings = [...texts.errors];
  const catalogs: CatalogReport[] = [];
  for (const { language, path } of catalogsOf(locales)) {
    const file = shownPath(root, path);
    const result: CatalogReport = { language, path: file, status: 'failed', ...countsOf([]) };
    catalogs.push(result);
    try {
      const raw = readCatalog(path);
      const { bytes, catalog } = openCatalog(raw ?? Buffer.alloc(0), path, language);
      const old = allEntries(bytes, catalog);
      const entries = entriesFor(language, old, texts);
      Object.assign(result, countsOf(entries));
      const isSame = raw !== undefined && raw.length > 0 && areSameEntries(old, entries);
      if (!isSame && isCheck)
        findings.push(error('output-stale', m('catalog.stale'), m('catalog.staleHint'), { file }));
      else if (!isSame) await replace(path, raw, catalog.write(entries, language));
      result.status = isSame ? 'unchanged' : isCheck ? 'stale' : 'written';
    } catch (thrown) {
      findings.push(
        thrown instanceof InputError
          ? diagnosticOf(thrown, { file })
          : { ...writeFault(root, path, thrown), hint: m('catalog.closeHint') },
      );
    }
  }
  return { ...verdictOn(findings), durationMs: Math.round(performance.now() - started), outputs: [], catalogs };
}
