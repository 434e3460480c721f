// Makes a finished table's version in each language. Schemas, links and checks have seen only the source language.
import { Chooser } from '../../locales/choose.js';
import { distinctCharacters, stringsIn } from '../../locales/glyphs.js';
import { type Diagnostic, InputError } from '../../model/diagnostic.js';
import { ensure, isObject, type Json } from '../../model/json.js';
import { formatPath } from '../../model/key-path.js';
import type { ColumnText, Coverage, SourceText } from '../../model/locales.js';
import { Shape } from '../../schema/shape.js';
import type { Validator } from '../../schema/validator.js';
import { m } from '../../words/message.js';
import type { Assembled } from '../assemble.js';
import { type Division, divide, type Finished, transformOf } from '../finish.js';
import { namesOf, type TableSpec } from '../job.js';
import { applyTransform } from '../transform.js';
import { ColumnTranslations } from './columns.js';
import type { SheetTranslations } from './sheet-translations.js';
import { type Replaced, type Search, type TableText, textsOf, withData, withTexts } from './texts.js';

export { takeLanguageKeys } from './keys.js';

export interface Translated {
  /** The table in a language. It is made when it is asked for, so that only one is in memory at a time. */
  inLanguage(language: string): Promise<Finished>;
  /** The characters of the translated fields in `data`, which is what one output gets of the table in a language. */
  glyphsOf(language: string, data: Json): string;
  coverage: Record<string, Coverage>;
  fields: string[];
  texts?: SourceText[];
  columnTexts?: ColumnText[];
}

/** `before` is the table as its sheets have it, and `table` is that after its `transform`. */
export async function translate(
  before: Assembled,
  table: Finished,
  spec: TableSpec,
  validator: Validator | undefined,
  diagnostics: Diagnostic[],
): Promise<Translated> {
  const { recipe, listsTexts } = spec;
  // Neither `extract` nor `diff` makes a release.
  const isRelease = !listsTexts && spec.baseline === undefined;
  const locales = { ...recipe.locales!, ...(!isRelease && { requireComplete: false }) };
  const outputs = spec.outputs.filter(({ language }) => language !== undefined);
  const targets = [...new Set(outputs.flatMap(({ target }) => target ?? []))];
  const search: Search = {
    root: Shape.of(validator?.schema),
    fits: validator?.fits,
    targets: outputs.some(({ target }) => target === undefined) ? undefined : targets,
  };
  const transform = transformOf(spec);
  const own: SheetTranslations | undefined =
    before.translations ??
    (before.tables.some(({ languageColumns }) => languageColumns.length > 0)
      ? new ColumnTranslations(before, recipe, diagnostics)
      : undefined);

  // What the sheets mark is translated before a transform. The task's schema describes its result, and marks texts there.
  const early = textsOf(before, { ...search, cellsAt: own?.cellsAt, ignoresSchemaMarks: transform !== undefined });
  own?.reportUnused();
  const run = (data: Json): Promise<Assembled> => applyTransform({ ...before, data }, transform!, true);
  const late = transform ? await textsAfterTransform(before, table, early, search, run) : [];
  const texts = [...early, ...late];

  const chooser = new Chooser(namesOf(spec).table, texts, locales, spec.translations ?? [], diagnostics);
  const chosen = new Map(locales.languages.map((language) => [language, chooser.choose(language)]));

  const inLanguage = async (language: string): Promise<Finished> => {
    const { translations } = chosen.get(language)!;
    const replaced = withTexts(before.data, early, translations);
    const sheets = withData(before, replaced);
    const byId = new Map(late.map(({ id, text }, i) => [id, { text, translation: translations[early.length + i] }]));
    const translateLate = (result: Assembled): Replaced => {
      const found = late.length > 0 ? textsOf(result, search) : [];
      const replacements = found.map(({ id, text }) =>
        byId.get(id)?.text === text ? byId.get(id)!.translation : undefined,
      );
      return withTexts(result.data, found, replacements);
    };
    const transformed = transform && (replaced.data === before.data ? table : await run(sheets.data));
    if (transformed) checkKeys(table.data, transformed.data, language);
    const last = transformed ? translateLate(transformed) : replaced;
    const result = transformed ? { ...transformed, data: last.data } : sheets;
    const division: Division = {
      before: sheets,
      table: result,
      validator,
      originals: last.originals,
      transform,
      afterTransform: (data) => translateLate({ ...table, data }).data,
    };
    const sides = new Map<string, Json>();
    for (const target of targets) sides.set(target, await divide(division, target));
    const locate: Assembled['locate'] = (path) => {
      const origin = result.locate(path);
      return (origin && own?.originIn?.(language, origin)) ?? origin;
    };
    return { ...table, data: result.data, targets: result.targets, sides, locate };
  };
  const glyphsOf: Translated['glyphsOf'] = (language, data) => {
    const translations = chosen.get(language)?.translations;
    const shipped = new Set(texts.map(({ text }, i) => translations?.[i] ?? text));
    // A text that a transform has made may have a translation in it.
    const fromSheets = transform && new Set(stringsIn(before.data));
    return distinctCharacters(stringsIn(data).filter((text) => shipped.has(text) || fromSheets?.has(text) === false));
  };
  return {
    inLanguage,
    fields: [
      ...new Set(texts.map(({ path }) => path.filter((step, i) => i > 0 && typeof step === 'string').join('.'))),
    ],
    glyphsOf,
    coverage: Object.fromEntries([...chosen].map(([language, { coverage }]) => [language, coverage])),
    ...(listsTexts && { texts: listed(texts, before) }),
    ...(spec.baseline !== undefined && { columnTexts: early.map(columnTextOf) }),
  };
}

/** The texts that the schema marks in a transform's result, without those that are made from the `early` ones. */
async function textsAfterTransform(
  before: Assembled,
  table: Assembled,
  early: readonly TableText[],
  search: Search,
  run: (data: Json) => Promise<Assembled>,
): Promise<TableText[]> {
  const ids = new Set(early.map(({ id }) => id));
  const texts = textsOf(table, search).filter(({ id }) => !ids.has(id));
  if (texts.length === 0 || early.length === 0) return texts;
  // A text that changes when the early ones do is translated with them.
  const altered = withTexts(
    before.data,
    early,
    early.map(({ text }) => `x${text}`),
  );
  const probe = await run(altered.data).catch(() => table);
  const after = new Map(textsOf(probe, search).map(({ id, text }) => [id, text]));
  return texts.filter(({ id, text }) => (after.get(id) ?? text) === text);
}

/** A game looks a record up by the same key in every language. */
function checkKeys(source: Json, translated: Json, language: string): void {
  const keysOf = (data: Json): string =>
    JSON.stringify(isObject(data) ? Object.keys(data).toSorted() : Array.isArray(data) && data.length);
  if (keysOf(source) !== keysOf(translated))
    throw new InputError('transform-failed', m('locales.otherRecords', { language }), m('locales.otherRecordsHint'));
}

function columnTextOf({ id, path, cells = new Map() }: TableText): ColumnText {
  const own: ColumnText['cells'] = {};
  for (const [language, cell] of cells)
    own[language] = { text: cell.fault === undefined ? cell.text : undefined, place: cell.place() };
  return { id, path: formatPath(path), cells: own };
}

function listed(texts: readonly TableText[], { tables }: Assembled): SourceText[] {
  const nameOf = (path: TableText['path']): string => JSON.stringify(path.filter((step) => typeof step === 'string'));
  const captions = new Map<string, string | undefined>();
  for (const { path, caption } of tables.flatMap(({ columnFacts }) => columnFacts))
    if (caption !== undefined) ensure(captions, nameOf(path), () => caption);
  return texts.map((found) => {
    const { id, text, path, maxLength, cells } = found;
    const caption = captions.get(nameOf(path.slice(1))) ?? captions.get(nameOf(path.slice(1, 2)));
    return {
      ...found.place(),
      id,
      text,
      ...(caption !== undefined && { caption }),
      ...(maxLength !== undefined && { maxLength }),
      ...(cells?.size && { translatedInSheet: [...cells.keys()] }),
    };
  });
}
