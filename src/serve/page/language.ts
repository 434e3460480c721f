import type { Text } from '../../words/message.js';
import { type Language, loadLanguage, render } from '../../words/render.js';

/** The server puts the one of `--lang` into the page. Without that, it is the browser's. */
const stated = new URLSearchParams(location.search).get('lang') ?? document.documentElement.dataset.lang;
export const language: Language = /^zh/i.test(stated || navigator.language) ? 'zh' : 'en';
document.documentElement.lang = language === 'zh' ? 'zh-CN' : 'en';
await loadLanguage(language);

/** A text in the reader's language. */
export const local = (text: Text): string => render(text, language);
