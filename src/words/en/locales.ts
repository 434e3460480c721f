export const locales = {
  languageTwice: 'locales names the language %{language} twice',
  pathNeedsLanguage: 'locales.%{option} is %{path}, but it must have {lang} in it, and no other placeholder',
  catalogFormat: 'locales.catalog is %{path}, but a catalog must be a .po or a .csv file',
  needsLocales: '%{where} has {lang} in the path %{path}, but the config has no locales',
  needsLocalesHint: "Add the languages to the config, such as locales: { source: 'en', languages: ['zh'] }.",
  misplacedLanguage:
    '%{where} has {lang}, which can only stand in the path of a task’s output, a catalog or a glyph list',
} as const;
