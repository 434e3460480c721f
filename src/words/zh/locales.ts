import type { Translation } from '../catalogue.js';

export const locales: Translation<'locales'> = {
  languageTwice: 'locales 中的语言 %{language} 出现了两次',
  pathNeedsLanguage: 'locales.%{option} 是 %{path}，但它必须包含 {lang}，且不能有其他占位符',
  catalogFormat: 'locales.catalog 是 %{path}，但翻译文件必须是 .po 或 .csv 文件',
  needsLocales: '%{where} 的路径 %{path} 中有 {lang}，但配置中没有 locales',
  needsLocalesHint: "请在配置中加上语言，例如 locales: { source: 'en', languages: ['zh'] }。",
  misplacedLanguage: '%{where} 中有 {lang}，但它只能用在任务的输出、翻译文件或字符表的路径中',
};
