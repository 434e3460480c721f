// gettext's .po files. gettext-parser writes them and reads the header. Entries are read here, because its parser
// passes over an unclosed quote or a stray line, knows only some of the escapes, and cannot start in mid-file.
import type { GetTextTranslation, GetTextTranslations } from 'gettext-parser';
import { load } from '../../model/package.js';
import { show } from '../../model/text.js';
import { m } from '../../words/message.js';
import { catalogError, type Entry, type FoundEntry, fromLatin1, type OpenCatalog } from './entry.js';

const gettext = (): typeof import('gettext-parser') => load('gettext-parser');

const CHARACTERS = String.raw`[^"\\\n]*(?:\\(?:[ntrabfv"'?\\0-7]|x[\da-fA-F])[^"\\\n]*)*`;
const BREAK = String.raw`[ \t\r\n]*(?:#~[ \t]*)?`;
/** A keyword with its first string, and each further string of the same value. */
const FIELD = new RegExp(
  String.raw`${BREAK}(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)${BREAK}"(${CHARACTERS})"`,
  'y',
);
const MORE = new RegExp(`${BREAK}"(${CHARACTERS})"`, 'y');
const COMMENT = /[ \t\r\n]*#(?:(~?\||[.:,])|(?!~[ \t]*[^ \t\r\n]))([^\n]*)/y;
const EOL = String.raw`\r?\n`;
/** The form that nearly every entry has. Reading it in one step is quicker. */
const USUAL = new RegExp(
  String.raw`(?:${EOL})*(?:#: (.*[!-~])${EOL})?(?:#\. (.*[!-~\x80-\xbf])${EOL})?msgctxt "(${CHARACTERS})"${EOL}` +
    String.raw`msgid "(${CHARACTERS})"${EOL}msgstr "(${CHARACTERS})"(?!${BREAK}")`,
  'y',
);
const SPACE = /[ \t\r\n]*/y;
const STRING = new RegExp(`"(${CHARACTERS})"`, 'g');
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', a: '\x07', b: '\b', f: '\f', v: '\v' };
/** The keywords that may follow each one. */
const FOLLOWERS: Record<string, RegExp> = {
  '': /^msg(ctxt|id)$/,
  msgctxt: /^msgid$/,
  msgid: /^msg(str|id_plural)$/,
};
const PLURAL_FORM = /^msgstr\[/;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function unescape(raw: string): string {
  if (!raw.includes('\\')) return fromLatin1(raw);
  return fromLatin1(
    raw.replaceAll(/\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(.))/g, (_, octal?: string, hex?: string, letter?: string) =>
      letter ? (ESCAPES[letter] ?? letter) : String.fromCodePoint(parseInt(octal ?? hex!, octal ? 8 : 16) % 256),
    ),
  );
}

/** The charset that a file's header states, unless it is a template's placeholder. */
export function charsetOf(bytes: Buffer): string | undefined {
  const header = /^msgid\s+""\s+msgstr((?:\s*".*")+)/m.exec(bytes.toString('latin1', 0, 65_536))?.[1];
  const charset = /charset=([\w.:-]+)/i.exec(header?.replaceAll(/"\s+"/g, '') ?? '')?.[1];
  return charset === 'CHARSET' ? undefined : charset;
}

const withLine = (lines: string | undefined, line: string): string =>
  lines === undefined ? line : `${lines}\n${line}`;

function addComment(entry: Entry, kind: string | undefined, raw: string): void {
  const text = fromLatin1(raw).replace(/^ /, '').trimEnd();
  if (kind === '.') entry.context = withLine(entry.context, text);
  else if (kind === ':') entry.location = entry.location ? `${entry.location} ${text}` : text;
  else if (kind === ',') {
    for (const flag of text.split(',').map((part) => part.trim())) {
      if (flag === 'fuzzy') entry.isFuzzy = true;
      else if (flag) (entry.notes ??= {}).flags = withLine(entry.notes.flags, flag);
    }
  } else if (!raw.startsWith('~')) (entry.notes ??= {}).comment = withLine(entry.notes.comment, text);
}

function readUsualEntry(text: string, start: number): FoundEntry | undefined {
  const match = matchAt(USUAL, text, start);
  if (!match) return undefined;
  const end = start + match[0].length;
  return {
    id: unescape(match[3]!),
    source: unescape(match[4]!),
    translation: unescape(match[5]!),
    isFuzzy: false,
    isObsolete: false,
    context: match[2] && fromLatin1(match[2]),
    location: match[1] && fromLatin1(match[1]),
    at: end - match[5]!.length - 'msgstr ""'.length,
    end,
  };
}

function readEntry(bytes: Buffer, text: string, start: number): FoundEntry | undefined {
  const entry: FoundEntry = { id: '', source: '', translation: '', isFuzzy: false, isObsolete: false, at: 0, end: 0 };
  let offset = start;
  const skipSpace = (): number => offset + matchAt(SPACE, text, offset)![0].length;
  const refuse = (at: number): never => {
    const found = /.*/.exec(bytes.toString('utf8', at, at + 200))![0];
    const message = found ? m('catalog.poSyntax', { found: show(found) }) : m('catalog.poUnfinished');
    throw catalogError(bytes, found ? at : offset, message, m('catalog.poSyntaxHint'));
  };

  let previous = '';
  for (let comment; (comment = matchAt(COMMENT, text, offset)); offset += comment[0].length) {
    if (comment[1]?.endsWith('|')) previous += `${comment[2]}\n`;
    else addComment(entry, comment[1], comment[2]!);
  }
  if (skipSpace() === text.length) return undefined;
  const previousSource = previous && /^\s*msgid((?:\s*".*")+)/m.exec(previous)?.[1];
  if (previousSource) entry.previous = unescape([...previousSource.matchAll(STRING)].map(([, raw]) => raw).join(''));

  for (let last = ''; last !== 'msgstr';) {
    const field = matchAt(FIELD, text, offset);
    if (!field || !(FOLLOWERS[last] ?? PLURAL_FORM).test(field[1]!)) {
      if (PLURAL_FORM.test(last)) break;
      return refuse(skipSpace());
    }
    const at = skipSpace();
    const isObsolete = text[at] === '#';
    if (last && isObsolete !== entry.isObsolete) refuse(at);
    entry.isObsolete = isObsolete;
    last = field[1]!;
    let raw = field[2]!;
    offset += field[0].length;
    for (let more; (more = matchAt(MORE, text, offset)); offset += more[0].length) {
      if (!isObsolete && text[skipSpace()] === '#') refuse(skipSpace());
      raw += more[1]!;
    }
    const value = unescape(raw);
    if (last === 'msgctxt') entry.id = value;
    else if (last === 'msgid') entry.source = value;
    else if (last === 'msgstr') entry.translation = value;
    else if (last === 'msgid_plural') entry.plural = { source: value, translations: [] };
    else entry.plural!.translations.push(value);
    entry.at = at;
  }
  entry.end = offset;
  return entry;
}

function quote(text: string): string {
  const escaped = text.replaceAll(/["\\]/g, '\\$&');
  return `"${escaped.replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('\t', '\\t')}"`;
}

function blockOf(entry: Entry): GetTextTranslation {
  const { id, source, translation, isFuzzy, previous, context, location, notes, plural } = entry;
  return {
    msgctxt: id,
    msgid: source,
    msgid_plural: plural?.source,
    msgstr: plural?.translations ?? [translation],
    comments: {
      translator: notes?.comment,
      extracted: context,
      reference: location,
      flag: [...(isFuzzy ? ['fuzzy'] : []), ...(notes?.flags?.split('\n') ?? [])].join(', '),
      previous: previous === undefined ? undefined : `msgid ${quote(previous)}`,
    },
  };
}

function writePo(header: Entry | undefined, entries: readonly Entry[], language: string, eol: string): Buffer {
  const { po } = gettext();
  const stated = po.parse(`msgid ""\nmsgstr ${quote(header?.translation ?? '')}\n`).headers;
  const headers = {
    // `msgfmt --check` wants all of these. The translator's program fills in the empty ones.
    'Project-Id-Version': 'game',
    'PO-Revision-Date': '',
    'Last-Translator': '',
    'Language-Team': '',
    'MIME-Version': '1.0',
    ...stated,
    Language: stated.Language || language.replaceAll('-', '_'),
    'Content-Type': 'text/plain; charset=UTF-8',
    'Content-Transfer-Encoding': '8bit',
  };
  // The compiler takes the order from the keys, and an entry's id and source from the entry itself.
  const section = (isObsolete: boolean): GetTextTranslations['translations'] => ({
    entries: Object.fromEntries(
      entries
        .filter((entry) => entry.isObsolete === isObsolete)
        .map(blockOf)
        .entries(),
    ),
  });
  const table = {
    charset: 'utf-8',
    headers,
    translations: { ...(header && { '': { '': blockOf(header) } }), ...section(false) },
    obsolete: section(true),
  };
  // Its folding would cut a character outside the basic plane in two.
  return po.compile(table, { foldLength: 0, eol });
}

export function openPo(bytes: Buffer): OpenCatalog {
  const text = bytes.toString('latin1');
  const isHeader = (entry: Entry | undefined): boolean => entry?.id === '' && entry.source === '';
  const first = readEntry(bytes, text, 0);
  const header = isHeader(first) ? first : undefined;
  return {
    start: header?.end ?? 0,
    dialect: '',
    entryAt(offset) {
      const entry = readUsualEntry(text, offset) ?? readEntry(bytes, text, offset);
      if (isHeader(entry)) throw catalogError(bytes, entry!.at, m('catalog.secondHeader'), m('catalog.duplicateHint'));
      return entry;
    },
    write: (entries, language) => writePo(header, entries, language, /^.*\r\n/.test(text) ? '\r\n' : '\n'),
  };
}
