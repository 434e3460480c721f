// The translations of a key-path sheet, which stand under keys such as `title@zh`.
import type { CellTranslation } from '../../locales/choose.js';
import type { Diagnostic, Place } from '../../model/diagnostic.js';
import { type Locate, placeOf } from '../../model/draft.js';
import { ensure, isObject, type Json, type JsonObject, leavesOf, setOwn } from '../../model/json.js';
import type { Path } from '../../model/key-path.js';
import { LanguageNames, leftOutLanguage } from '../../model/language-names.js';
import type { TableLocales } from '../../model/locales.js';
import { trim } from '../../model/text.js';
import { type SheetTranslations, unusedTranslation } from './sheet-translations.js';

type Cell = CellTranslation & { text: string };

/** The rows of a key-path table share their columns, so a field is the same whatever key its row has. */
const fieldOf = (path: Path): string => {
  const last = path.findLastIndex((step) => typeof step === 'string');
  return JSON.stringify(
    path.slice(0, last + 1).map((step, i) => (i === last - 1 || typeof step === 'number' ? 0 : step)),
  );
};

/** Takes the language keys out of the data, before a schema sees it. `title@en` in the source language becomes `title`. */
export function takeLanguageKeys(
  data: Json,
  locateWritten: Locate,
  locales: TableLocales,
  diagnostics: Diagnostic[],
): { locate: Locate; translations: SheetTranslations } {
  const names = new LanguageNames(locales);
  const cells = new Map<string, Map<string, Cell>>();
  const fields = new Set<string>();
  const renamed = new Map<string, string>();
  const locate: Locate = (path) =>
    locateWritten(
      renamed.size === 0 ? path : path.map((step, i) => renamed.get(JSON.stringify(path.slice(0, i + 1))) ?? step),
    );

  const takeFrom = (object: JsonObject, path: Path): void => {
    const members = Object.entries(object);
    const keys = Object.keys(object);
    if (!keys.some((key) => names.read(key, keys))) return;
    for (const key of keys) delete object[key];
    for (const [key, value] of members) {
      const name = names.read(key, keys);
      const placeAt = (inside: Path): Place => placeOf(locate([...path, key, ...inside]));
      if (!name) setOwn(object, key, value);
      else if (name.language === undefined) diagnostics.push(leftOutLanguage(key, name, placeAt([])));
      else if (name.language === locales.source && !keys.includes(name.field)) {
        setOwn(object, name.field, value);
        renamed.set(JSON.stringify([...path, name.field]), key);
      } else if (name.language === locales.source) diagnostics.push(unusedTranslation(value, placeAt([])));
      else
        for (const [inside, leaf] of leavesOf(value)) {
          const source = [...path, name.field, ...inside];
          fields.add(fieldOf(source));
          if (trim(String(leaf)) === '') continue;
          const cell = { text: String(leaf), place: () => placeAt(source.slice(path.length + 1)) };
          ensure(cells, JSON.stringify(source), () => new Map<string, Cell>()).set(name.language, cell);
        }
    }
  };
  const visit = (value: Json, path: Path): void => {
    if (isObject(value)) takeFrom(value, path);
    if (typeof value !== 'object' || value === null) return;
    for (const [step, member] of Array.isArray(value) ? value.entries() : Object.entries(value))
      visit(member, [...path, step]);
  };
  visit(data, []);

  const unused = new Map(cells);
  const translations: SheetTranslations = {
    cellsAt(path) {
      const id = JSON.stringify(path);
      unused.delete(id);
      return cells.get(id) ?? (fields.has(fieldOf(path)) ? new Map() : undefined);
    },
    reportUnused() {
      for (const left of unused.values())
        for (const cell of left.values()) diagnostics.push(unusedTranslation(cell.text, cell.place()));
    },
  };
  return { locate, translations };
}
