// Opens a translator's catalog, whatever its format and its encoding.
import { isUtf8 } from 'node:buffer';
import { openCsv } from '../locales/catalog/csv.js';
import { catalogError, type OpenCatalog } from '../locales/catalog/entry.js';
import { charsetOf, openPo } from '../locales/catalog/po.js';
import { InputError } from '../model/diagnostic.js';
import { languageKey } from '../model/locales.js';
import { decode, markedEncoding } from '../read/decode.js';
import { guessEncoding } from '../read/encodings.js';
import { m } from '../words/message.js';

export interface CatalogFile {
  /** Its text in UTF-8, without a byte-order mark. Offsets count these. */
  bytes: Buffer;
  catalog: OpenCatalog;
  /** Its encoding, if that had to be guessed. */
  guessed?: string;
}

/** The code page in which Excel saves a .csv file on a computer that is set to a language. */
const CODE_PAGES: [languages: RegExp, name: string][] = [
  [/^zh-(tw|hk|mo|hant)\b/, 'big5'],
  [/^zh\b/, 'gbk'],
  [/^ja\b/, 'shift_jis'],
  [/^ko\b/, 'euc-kr'],
  [/^(ru|uk|be|bg|mk)\b/, 'windows-1251'],
  [/^(pl|cs|sk|hu|ro|hr|sl)\b/, 'windows-1250'],
  [/^(fr|de|es|it|pt|nl|sv|da|nb|no|fi)\b/, 'windows-1252'],
  [/^el\b/, 'windows-1253'],
  [/^tr\b/, 'windows-1254'],
  [/^he\b/, 'windows-1255'],
  [/^(ar|fa)\b/, 'windows-1256'],
  [/^vi\b/, 'windows-1258'],
  [/^th\b/, 'windows-874'],
];

/** A few words are too little to guess from, so the language's own code page wins unless the bytes speak against it. */
function codePageOf(raw: Buffer, language: string): string {
  const guess = guessEncoding(raw);
  const own = CODE_PAGES.find(([languages]) => languages.test(languageKey(language)))?.[1];
  const text = own && decode(raw, own);
  if (!own || text === undefined || /[\ue000-\uf8ff\uff61-\uff9f]{2}/.test(text)) return guess;
  const hasLongWords = /[\xa1-\xfe]{8}/.test(raw.toString('latin1'));
  return /^windows-125[024]$/.test(own) && hasLongWords ? guess : own;
}

function toUtf8(raw: Buffer, encoding: string): Buffer {
  if (/^utf-?8$/i.test(encoding) && isUtf8(raw)) return markedEncoding(raw) === 'utf-8' ? raw.subarray(3) : raw;
  const name = encoding
    .replace(/^cp932$/i, 'shift_jis')
    .replace(/^cp936$/i, 'gbk')
    .replace(/^cp949$/i, 'euc-kr');
  const text = decode(raw, name.replace(/^cp950$/i, 'big5').replace(/^cp874$/i, 'windows-874'));
  if (text !== undefined) return Buffer.from(text);
  const lines = raw.toString('latin1').split('\n');
  const line = lines.findIndex((each) => decode(Buffer.from(each, 'latin1'), name) === undefined) + 1 || 1;
  throw new InputError('invalid-catalog', m('catalog.wrongEncoding', { encoding }), m('catalog.encodingHint'), {
    line,
  });
}

/** It throws an `InputError` with a line if the encoding or the header is wrong. */
export function openCatalog(raw: Buffer, path: string, language: string): CatalogFile {
  const isCsv = /\.csv$/i.test(path);
  const marked = markedEncoding(raw);
  const guessed = isCsv && !marked && !isUtf8(raw) ? codePageOf(raw, language) : undefined;
  const bytes = toUtf8(raw, marked ?? guessed ?? (isCsv ? undefined : charsetOf(raw)) ?? 'utf-8');
  // A crash may leave zeros where the file's content should be.
  if (bytes.includes(0))
    throw catalogError(bytes, bytes.indexOf(0), m('catalog.zeroBytes'), m('catalog.zeroBytesHint'));
  if (!isCsv) return { bytes, catalog: openPo(bytes) };
  const mayBeLossy = !marked && (guessed !== undefined || !/[\x80-\xff]/.test(bytes.toString('latin1')));
  return { bytes, catalog: openCsv(bytes, mayBeLossy), guessed };
}
