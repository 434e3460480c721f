// The translators' catalogs as inputs of a build.
import { dirname } from 'node:path';
import type { FileSystem } from '../files/file-system.js';
import { lineAt } from '../locales/catalog/entry.js';
import { findSections, type Section, sectionsOf, translatedIn } from '../locales/catalog/sections.js';
import { type Diagnostic, diagnosticOf, InputError, warning } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import { type CatalogPart, catalogsOf, type Translation } from '../model/locales.js';
import { shownPath } from '../model/paths.js';
import { m } from '../words/message.js';
import { type CatalogFile, openCatalog } from './catalog-file.js';
import type { Scan } from './front-end.js';
import type { Plan } from './planned.js';

/** What the cache keeps of a catalog, so that a run with nothing changed does not read it. */
interface Outline {
  sections: Section[];
  guessed?: string;
  fault?: Diagnostic;
}

/** A version of a catalog that has no faults. */
interface Version extends Outline {
  language: string;
  path: string;
  /** A digest of the file, and of the names of the tables that its sections were found for. */
  signature: string;
  topic: string;
  /** It is opened when a table is to be converted. */
  file?: CatalogFile;
  /** The line of each entry, for the tables that have a diagnostic about one. */
  lines: Map<string, Map<string, number>>;
}

/** A designer saves one table many times, so the entries that were last parsed are kept, up to this many. */
const MOST_KEPT_ENTRIES = 250_000;

class RecentEntries {
  private readonly parts = new Map<string, Pick<CatalogPart, 'digest' | 'entries'>>();
  private count = 0;

  get(key: string, wanted: string, parse: () => CatalogPart['entries']): CatalogPart['entries'] {
    const known = this.parts.get(key);
    const entries = known?.digest === wanted ? known.entries : parse();
    this.parts.delete(key);
    this.parts.set(key, { digest: wanted, entries });
    this.count += entries.size - (known?.entries.size ?? 0);
    for (const [oldest, part] of this.parts) {
      if (this.count <= MOST_KEPT_ENTRIES) break;
      this.parts.delete(oldest);
      this.count -= part.entries.size;
    }
    return entries;
  }
}

function partOf(version: Version, file: string, table: string, recent: RecentEntries): CatalogPart {
  const sections = sectionsOf(version.sections, table);
  const digests = sections.map((section) => section.digest).toSorted();
  const parse = (): CatalogPart['entries'] => {
    const entries = new Map<string, Translation>();
    for (const { id, source, translation, isFuzzy } of translatedIn(version.file!.catalog, sections, table))
      entries.set(id.slice(table.length + 1), { source, text: translation, ...(isFuzzy && { isFuzzy }) });
    return entries;
  };
  return {
    language: version.language,
    file,
    digest: digests.join(),
    // They are not parsed until a job is made.
    get entries() {
      return recent.get(`${file}\0${table}`, digests.join(), parse);
    },
  };
}

export class Catalogs {
  /** The last good version of each catalog that exists, by the path that reports show. */
  private versions = new Map<string, Version>();
  /** A fault stands until the save that may mend it has ended. */
  private faults = new Map<string, Diagnostic>();
  private readonly recent = new RecentEntries();

  constructor(private readonly files: FileSystem) {}

  /** Hands each table that is written for each language its parts of the catalogs. */
  addTo(plan: Plan, scan: Scan): void {
    const { root, locales } = scan.project;
    const tables = plan.tables.filter(({ recipe }) => recipe.locales);
    const names = new Set(tables.map(({ name }) => name));
    const [before, faultsBefore] = [this.versions, this.faults];
    this.versions = new Map();
    this.faults = new Map();
    for (const { language, path } of catalogsOf(locales)) {
      const file = shownPath(root, path);
      const found = this.look(scan, language, path, names, before.get(file));
      if (found === 'absent') continue;
      const isGood = typeof found === 'object' && 'sections' in found;
      const fault = found === 'unsettled' ? faultsBefore.get(file) : isGood ? undefined : { ...found, file };
      if (fault) this.faults.set(file, fault);
      if (fault) plan.diagnostics.push(fault);
      const version = isGood ? found : before.get(file)?.file && before.get(file);
      if (version) this.versions.set(file, version);
      if (version?.guessed) {
        const message = m('catalog.guessedEncoding', { encoding: version.guessed });
        plan.diagnostics.push(warning('doubtful-csv', message, m('catalog.encodingHint'), { file }));
      }
      for (const table of tables) {
        // With no good version at hand, the last good translations are only in the outputs, which have to stay.
        if (!version && fault) table.faults.push(fault);
        else if (!version) table.unsettled = true;
        else if (sectionsOf(version.sections, table.name).length > 0)
          (table.translations ??= []).push(partOf(version, file, table.name, this.recent));
      }
    }
  }

  /** Opens the catalogs that are known only from the cache, and returns the paths of those that have changed meanwhile. */
  open(): string[] {
    return [...this.versions.values()].flatMap((version) => (this.fileOf(version) ? [] : version.path));
  }

  /** Puts the line of a catalog's entry in the place of its id. */
  locate({ entry, ...found }: Diagnostic): Diagnostic {
    const version = this.versions.get(found.file ?? '');
    const { table } = found;
    if (entry === undefined || !version || table === undefined) return found;
    const lines = ensure(version.lines, table, () => {
      const file = this.fileOf(version);
      const byId = new Map<string, number>();
      if (!file) return byId;
      let [offset, line] = [0, 1];
      for (const { id, at } of translatedIn(file.catalog, sectionsOf(version.sections, table), table)) {
        if (at < offset) [offset, line] = [0, 1];
        line += lineAt(file.bytes.subarray(offset), at - offset) - 1;
        offset = at;
        byId.set(id, line);
      }
      return byId;
    });
    return lines.has(entry) ? { ...found, line: lines.get(entry) } : found;
  }

  private fileOf(version: Version): CatalogFile | undefined {
    if (version.file) return version.file;
    try {
      const raw = this.files.read(version.path);
      if (digest(raw) === version.signature) version.file = openCatalog(raw, version.path, version.language);
    } catch {
      // The next plan looks at the file again, and says what is wrong with it.
    }
    return version.file;
  }

  private look(
    { look, books, folders }: Scan,
    language: string,
    path: string,
    names: ReadonlySet<string>,
    last: Version | undefined,
  ): Version | Diagnostic | 'absent' | 'unsettled' {
    // A folder that has been listed is watched.
    folders.list(dirname(path));
    const view = look(path, false);
    if (view.fault?.code === 'missing-input') return 'absent';
    if (view.unsettled) return 'unsettled';
    if (view.fault) return { severity: 'error', ...view.fault };

    const { signature } = view.sheets![0]!;
    const topic = `sections ${digest(JSON.stringify([...names]))}`;
    if (last?.signature === signature && last.topic === topic) return last;
    let file: CatalogFile | undefined;
    const outline = books.learn(path, view, topic, (raw): Outline => {
      try {
        file = openCatalog(raw, path, language);
        const earlier = last?.topic === topic ? last.sections : [];
        return { sections: findSections(file.bytes, file.catalog, names, earlier), guessed: file.guessed };
      } catch (thrown) {
        if (!(thrown instanceof InputError)) throw thrown;
        return { sections: [], fault: diagnosticOf(thrown) };
      }
    });
    if (!outline) return 'unsettled';
    return outline.fault ?? { ...outline, language, path, signature, topic, file, lines: new Map() };
  }
}
