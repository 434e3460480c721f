// What `init` says about a game's languages.
import type { LocalesConfig } from '../../config/types.js';
import { show } from '../../model/text.js';
import { listOf, m, type Text } from '../../words/message.js';
import { literal } from '../config-text.js';
import { indented } from '../lines.js';
import type { Trial } from '../trial.js';
import { isStated, type TextColumns } from './columns.js';
import { proposalFor } from './spellings.js';
import { textColumnsOf } from './trials.js';

const headersOf = (texts: readonly TextColumns[]): string[] =>
  texts.flatMap(({ columns }) => columns.map(({ name }) => name));

const examplesOf = (headers: readonly string[]): Text => listOf([...new Set(headers)].slice(0, 4).map(show));

const oneLine = (value: object): string => literal(value, '').replaceAll(/\s*\n\s*/g, ' ');

/** `headers` are those of the columns that the config reads as translations. */
export const describeLocales = ({ source, languages }: LocalesConfig, headers: readonly string[]): Text =>
  m('init.languagesFound', { source, languages: listOf(languages, Infinity), columns: examplesOf(headers) });

/** Says what `{lang}` could do for columns that stay fields of their own. */
export function suggestLocales(texts: readonly TextColumns[], hasLocales: boolean): Text[] {
  if (texts.length === 0) return [];
  if (hasLocales) return [m('init.otherLanguageColumns', { columns: examplesOf(headersOf(texts)) })];
  const { locales, languageColumns } = proposalFor(texts);
  return [
    m('init.languagesKept', { columns: examplesOf(headersOf(texts)) }),
    indented(`locales: ${oneLine(locales)}`),
    ...(Object.keys(languageColumns).length > 0
      ? [indented(m('init.inConvention', { option: `languageColumns: ${oneLine(languageColumns)}` }))]
      : []),
  ];
}

/** For a project without exported files. */
export function summarizeLanguages(trials: readonly Trial[], locales: LocalesConfig | undefined): Text[] {
  const texts = trials.flatMap(textColumnsOf);
  const [stated, others] = [texts.filter(isStated), texts.filter((text) => !isStated(text))];
  return locales
    ? [describeLocales(locales, headersOf(stated)), ...suggestLocales(others, true)]
    : suggestLocales(texts, false);
}
