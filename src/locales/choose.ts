// Chooses the translation that ships for each text: from its column or its catalog, then from the parent language's.
import { type Diagnostic, error, type Place, warning } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import { type CatalogPart, type Coverage, languageKey, type TableLocales, type Translation } from '../model/locales.js';
import { show } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import { contradictingNumbers } from './numbers.js';
import { mismatchOf } from './placeholders.js';

/** What a language column has for a text. */
export type CellTranslation = { place(): Place } & ({ text: string; fault?: undefined } | { fault: Text });

export interface Translatable {
  id: string;
  text: string;
  maxLength?: number;
  place(): Place;
  /** By language. */
  cells?: ReadonlyMap<string, CellTranslation>;
}

/** The text that ships, or why none does. */
type Choice = string | { state: Exclude<keyof Coverage, 'translated'> };

export interface Chosen {
  /** For each of the texts, in their order. Nothing, where the source text is used. */
  translations: (string | undefined)[];
  coverage: Coverage;
}

const [MISSING, STALE, BROKEN] = [{ state: 'missing' }, { state: 'stale' }, { state: 'broken' }] as const;
/** A release build names this many untranslated texts of a table in each language, and counts the rest. */
const MOST_NAMED = 20;

/** The nearest configured language that a language is a variant of: `zh` for `zh-Hant-TW`. */
function parentOf(language: string, languages: readonly string[]): string | undefined {
  return languages
    .filter((other) => languageKey(language).startsWith(`${languageKey(other)}-`))
    .toSorted((a, b) => b.length - a.length)[0];
}

/** A text's field without its record and its places in lists, together with the text. */
const fieldAndText = (id: string, text: string): string =>
  `${id.slice(id.lastIndexOf('/') + 1).replaceAll(/\[\d+\]/g, '[]')}\n${text}`;

function faultOf({ text, maxLength }: Translatable, translation: string): Text | undefined {
  if (translation.trim() === '' && text.trim() !== '') return m('locales.blank');
  const length = maxLength !== undefined && translation.length > maxLength ? Array.from(translation).length : 0;
  return length > (maxLength ?? 0) ? m('locales.tooLong', { length, most: maxLength! }) : mismatchOf(text, translation);
}

/** Chooses for the texts of one table, and reports the translations that are wrong. */
export class Chooser {
  private readonly choices = new Map<string, Choice[]>();
  private readonly moved = new Map<CatalogPart, Map<string, [id: string, Translation] | undefined>>();
  private textById?: Map<string, string>;

  constructor(
    private readonly table: string,
    private readonly texts: readonly Translatable[],
    private readonly locales: TableLocales,
    private readonly catalogs: readonly CatalogPart[],
    private readonly diagnostics: Diagnostic[],
  ) {}

  choose(language: string): Chosen {
    const choices = this.choicesOf(language);
    const coverage = { translated: 0, missing: 0, stale: 0, broken: 0 };
    for (const choice of choices) coverage[typeof choice === 'string' ? 'translated' : choice.state]++;
    if (this.locales.requireComplete) this.refuseGaps(language, choices);
    return { translations: choices.map((choice) => (typeof choice === 'string' ? choice : undefined)), coverage };
  }

  private choicesOf(language: string): Choice[] {
    return ensure(this.choices, language, () => {
      const parent = parentOf(language, this.locales.languages);
      const inherited = parent === undefined ? undefined : this.choicesOf(parent);
      const catalog = this.catalogs.find((part) => part.language === language);
      return this.texts.map((text, i) => {
        const cell = this.fromCell(text, language);
        if (typeof cell === 'string') return cell;
        const entry = catalog ? this.fromCatalog(text, catalog) : MISSING;
        if (typeof entry === 'string') return entry;
        const fallback = inherited?.[i] ?? MISSING;
        if (typeof fallback === 'string') return fallback;
        return cell !== MISSING ? cell : entry !== MISSING ? entry : fallback;
      });
    });
  }

  private fromCell(text: Translatable, language: string): Choice {
    const cell = text.cells?.get(language);
    if (!cell) return MISSING;
    if (cell.fault !== undefined) return this.broken(text, language, cell.fault, cell.place());
    const fault = faultOf(text, cell.text);
    if (fault !== undefined) return this.broken(text, language, fault, cell.place());
    // A column does not record which text was translated. Other numbers are the one sign that it was an older one.
    const numbers = contradictingNumbers(text.text, cell.text);
    if (numbers) {
      const message = m('locales.otherNumbers', { language, text: show(text.text), ...numbers });
      this.diagnostics.push(warning('doubtful-translation', message, m('locales.otherNumbersHint'), cell.place()));
    }
    return cell.text;
  }

  private fromCatalog(text: Translatable, catalog: CatalogPart): Choice {
    const own = catalog.entries.get(text.id);
    const [id, entry] =
      own?.source === text.text ? [text.id, own] : (this.movedIn(catalog).get(fieldAndText(text.id, text.text)) ?? []);
    if (!entry) return own ? STALE : MISSING;
    if (entry.isFuzzy) return STALE;
    const fault = faultOf(text, entry.text);
    if (fault === undefined) return entry.text;
    return this.broken(text, catalog.language, fault, { file: catalog.file, entry: `${this.table}/${id}` });
  }

  /** The entries whose text is no longer at their id. Where several of one field and text disagree, none is used. */
  private movedIn(catalog: CatalogPart): Map<string, [string, Translation] | undefined> {
    return ensure(this.moved, catalog, () => {
      const current = (this.textById ??= new Map(this.texts.map(({ id, text }) => [id, text])));
      const moved = new Map<string, [string, Translation] | undefined>();
      for (const [id, entry] of catalog.entries) {
        if (current.get(id) === entry.source) continue;
        const key = fieldAndText(id, entry.source);
        const rival = moved.get(key)?.[1];
        if (!moved.has(key)) moved.set(key, [id, entry]);
        else if (rival?.text !== entry.text || !rival.isFuzzy !== !entry.isFuzzy) moved.set(key, undefined);
      }
      return moved;
    });
  }

  private broken(
    { text }: Translatable,
    language: string,
    reason: Text,
    place: Place & Pick<Diagnostic, 'entry'>,
  ): Choice {
    const message = m('locales.broken', { language, text: show(text), reason });
    const report = this.locales.requireComplete ? error : warning;
    this.diagnostics.push(report('broken-translation', message, m('locales.brokenHint'), place));
    return BROKEN;
  }

  private refuseGaps(language: string, choices: readonly Choice[]): void {
    const gaps = [...choices.keys()].filter((i) => choices[i] === MISSING || choices[i] === STALE);
    const hint = m('locales.requiredHint');
    for (const i of gaps.slice(0, MOST_NAMED)) {
      const values = { language, text: show(this.texts[i]!.text) };
      const place = this.texts[i]!.place();
      this.diagnostics.push(
        choices[i] === STALE
          ? error('stale-translation', m('locales.staleText', values), hint, place)
          : error('missing-translation', m('locales.missingText', values), hint, place),
      );
    }
    if (gaps.length <= MOST_NAMED) return;
    const { file, sheet } = this.texts[gaps[MOST_NAMED]!]!.place();
    const message = m('locales.moreGaps', { count: gaps.length - MOST_NAMED, language });
    this.diagnostics.push(error('missing-translation', message, hint, { file, sheet }));
  }
}
