// The config's `locales`, and the outputs that are written for each language.
import { extname } from 'node:path';
import type { Refuse } from '../model/diagnostic.js';
import { fillLanguage, LANGUAGE_PLACEHOLDER, languageKey, type Locales } from '../model/locales.js';
import { resolvePath } from '../model/paths.js';
import { hasPlaceholder, unknownPlaceholderIn } from '../model/placeholders.js';
import type { OutputSpec } from '../model/project.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import type { LocalesConfig } from './types.js';

export function resolveLocales(given: LocalesConfig, root: string, refuse: Refuse): Locales {
  const { source, catalog, glyphs, requireComplete = false } = given;
  const languages = given.languages.filter((language) => language !== source);
  const keys = [source, ...languages].map(languageKey);
  for (const [i, language] of languages.entries())
    if (keys.indexOf(languageKey(language)) <= i) refuse(m('locales.languageTwice', { language: show(language) }));
  for (const [option, path] of Object.entries({ catalog, glyphs })) {
    if (path === undefined) continue;
    const rest = fillLanguage(path, source);
    if (rest === path || hasPlaceholder(rest) || unknownPlaceholderIn(rest) !== undefined)
      refuse(m('locales.pathNeedsLanguage', { option, path: show(path) }));
  }
  if (catalog !== undefined && !['.po', '.csv'].includes(extname(catalog).toLowerCase()))
    refuse(m('locales.catalogFormat', { path: show(catalog) }));
  return {
    source,
    languages,
    ...(catalog !== undefined && { catalog: resolvePath(root, catalog) }),
    ...(glyphs !== undefined && { glyphs: resolvePath(root, glyphs) }),
    requireComplete,
  };
}

/** An output with `{lang}` in its path stands for one in each language. That of the source language comes first. */
export function inEachLanguage(output: OutputSpec, locales: Locales | undefined): OutputSpec[] {
  if (!locales || !output.path.includes(LANGUAGE_PLACEHOLDER)) return [output];
  return [locales.source, ...locales.languages].map((language) => ({
    ...output,
    path: fillLanguage(output.path, language),
    language,
    languagePath: output.path,
    ...(language !== locales.source && { isTranslation: true }),
  }));
}
