import type { Language } from '../../words/phrase.js';
import { toChinese } from '../../words/translate.js';

/** The server puts the one of `--lang` into the page. Without that, it is the browser's. */
const stated = new URLSearchParams(location.search).get('lang') ?? document.documentElement.dataset.lang;
export const language: Language = /^zh/i.test(stated || navigator.language) ? 'zh' : 'en';
document.documentElement.lang = language === 'zh' ? 'zh-CN' : 'en';

/** One of our own texts in the reader's language. Never give it a user's. */
export const local = (text: string): string => (language === 'zh' ? toChinese(text) : text);
