// Finds the placeholders and tags in a game's text, and leaves alone the words that only look like one.

export interface Mark {
  /** As it is written. */
  text: string;
  /** Two marks with the same key do the same in a game. */
  key: string;
}

export interface Braces {
  marks: Mark[];
  /** The ICU `select` arguments with their cases. A language that makes no such distinction may leave one out. */
  selects: Map<string, Set<string>>;
  /** The text has an ICU message, in which a mark is repeated for each branch. */
  hasBranches: boolean;
  /** The first ICU message that a game could not format. */
  malformed?: string;
}

const NAME = String.raw`[$@#]?[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.\-[\]]*`;
const DOUBLE = new RegExp(String.raw`\{\{\s*(${NAME})\s*(?:[,|][^{}]*)?\}\}`, 'uy');
const SINGLE = new RegExp(
  String.raw`\{(\s*${NAME}\s*|)(,\s*-?\d+|,\s*(?:number|date|time)\b[^{}]*)?(:[^{}]*)?\}`,
  'uy',
);
const CHOICE = new RegExp(
  String.raw`\{\s*(${NAME})\s*,\s*(plural|selectordinal|select)\s*,(?:\s*offset:\s*\d+)?`,
  'uy',
);
const BRANCH = /\s*([^\s{}]+)\s*\{/y;
const END = /\s*\}/y;
const PLURAL_CASE = /^(?:zero|one|two|few|many|other|=\d+)$/;
/** A date's pattern and a list of word forms, as in `{0:plural:apple|apples}`, differ between languages. */
const TRANSLATED_FORMAT = /\||yy|MM|dd|HH|hh|mm/;
const DEEPEST_CHOICE = 20;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** `{0}`, `{0,5:N0}`, `{name}`, `{{name}}`, `{}`, and the arguments of ICU messages. */
export function bracesOf(text: string): Braces {
  const found: Braces = { marks: [], selects: new Map(), hasBranches: false };
  let [at, unnamed] = [0, 0];
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = matchAt(pattern, text, at);
    if (match) at += match[0].length;
    return match;
  };

  const readChoice = ([, name, kind]: RegExpExecArray, depth: number): void => {
    const [key, shown, cases] = [`{${name}}`, `{${name}, ${kind}, …}`, new Set<string>()];
    found.hasBranches = true;
    found.marks.push({ text: shown, key });
    for (let branch = take(BRANCH); branch; branch = take(BRANCH)) {
      cases.add(branch[1]!);
      readText(depth + 1);
    }
    if (kind === 'select') found.selects.set(key, new Set([...(found.selects.get(key) ?? []), ...cases]));
    const hasKnownCases = kind === 'select' || [...cases].every((word) => PLURAL_CASE.test(word));
    if (!take(END) || !cases.has('other') || !hasKnownCases) found.malformed ??= shown;
  };

  const readPlaceholder = (depth: number): boolean => {
    const choice = depth < DEEPEST_CHOICE && take(CHOICE);
    if (choice) return (readChoice(choice, depth), true);
    const double = take(DOUBLE);
    if (double) return found.marks.push({ text: double[0], key: `{{${double[1]}}}` }) > 0;
    const single = take(SINGLE);
    if (!single) return false;
    const [whole, name, option = '', format = ''] = single;
    const width = /^,\s*-?\d/.test(option) ? option.replaceAll(/\s/g, '') : '';
    const key = `{${name || `\0${unnamed++}`}${width}${TRANSLATED_FORMAT.test(format) ? '' : format}}`;
    return found.marks.push({ text: whole, key }) > 0;
  };

  /** Reads to the end of the text, or in a branch to its closing brace. */
  function readText(depth: number): void {
    while (at < text.length) {
      if (text[at] === '{' && readPlaceholder(depth)) continue;
      if (text[at++] === '}' && depth > 0) return;
    }
  }

  readText(0);
  return found;
}

export interface Percents {
  /** Each has its argument's position in its key, so `%s %d` equals `%1$s %2$d`. */
  marks: Mark[];
  /** It has `%%`. */
  hasEscaped: boolean;
  /** It has a percent sign that starts no placeholder. */
  hasBare: boolean;
}

// A space is not accepted as a flag, because "50% damage" would then have the placeholder "% d".
const PERCENT = /%%|%[A-Za-z_]\w{2,}%(?![\w%.])|%(?:(\d+)\$|\((\w+)\))?([-+0#]*\d*(?:\.\d+)?(?:ll?)?[diufegxXosc@])|%/g;
const URL_ESCAPE = /(?<=:\/\/\S{1,200})%[\dA-Fa-f]{2}/g;

/** Whether it is a percentage with a word or an ending attached, as in `50%off`, `{0}%ige` and `5%-os`. */
function isPercentage(text: string, { 0: whole, index }: RegExpExecArray): boolean {
  const [before, after] = [text.charAt(index - 1), text.charAt(index + whole.length)];
  return /[\d}]/.test(before) && /^%-?[a-z]$/i.test(whole) && (/\p{Script=Latin}/u.test(after) || !/[ds]$/.test(whole));
}

/** `%d`, `%.2f`, `%1$s`, `%(name)s`, `%name%` and `%%`. */
export function percentsOf(whole: string): Percents {
  const text = whole.includes('://') ? whole.replaceAll(URL_ESCAPE, '') : whole;
  const found: Percents = { marks: [], hasEscaped: false, hasBare: false };
  let position = 0;
  for (const match of text.matchAll(PERCENT)) {
    const [mark, number, name, format] = match;
    if (mark === '%%') found.hasEscaped = true;
    else if (mark === '%' || isPercentage(text, match)) found.hasBare = true;
    else found.marks.push({ text: mark, key: format ? `%${number ?? name ?? ++position}$${format}` : mark });
  }
  return found;
}

export interface Tag extends Mark {
  /** Its bracket and its name in lower case, such as `<color`. */
  name: string;
  isClosing: boolean;
}

const TAG = /<(\/?)(#?[\w-]*)((?:[=\s][^<>]*)?\/?)>|\[(\/?)(#?[\w-]*)((?:[=\s][^[\]]*)?)\]/g;
/** These are tags even without a value or a closing tag. Others, such as `[left]` and `item[s]`, may be words. */
const KNOWN_TAG =
  /^(?:<(?:b|i|u|s|br|hr|p|sub|sup|nobr|page|sprite|noparse|#[\da-fA-F]{3,8})|\[(?:b|i|u|br|hr|lb|rb))$/;
/** `[ff0000]` starts a colour in NGUI, and `[-]` ends it. */
const NGUI_COLOUR = /\[[\da-f]{6}(?:[\da-f]{2})?\]/i;
/** The values that a player reads. */
const TRANSLATED_VALUE = /\b(hint|title|alt|tooltip)=(?:"[^"]*"|'[^']*'|[^\]>]*)/g;

const keyOfTag = (text: string): string =>
  text
    .replaceAll(TRANSLATED_VALUE, '$1=')
    .replaceAll(/["']|\s*\/?(?=>$)/g, '')
    .replaceAll(/\s+/g, ' ')
    .replaceAll(/#[\da-f]+\b/gi, (colour) => colour.toLowerCase());

/** The tags of rich text and BBCode. A name that `context` closes anywhere is a tag, whatever it is. */
export function tagsOf(text: string, context: string): Tag[] {
  const lowered = context.toLowerCase();
  return [...text.matchAll(TAG)].flatMap((match) => {
    const [whole] = match;
    const [bracket, end] = [whole[0]!, whole.at(-1)!];
    const [slash, word, rest] = (bracket === '<' ? match.slice(1, 4) : match.slice(4)) as [string, string, string];
    const name = bracket + word.toLowerCase();
    const isClosed =
      lowered.includes(`${bracket}/${word.toLowerCase()}${end}`) || (bracket === '<' && lowered.includes('</>'));
    const hasValue = /^(?:=|\s+[\w-]+=)/.test(rest);
    const isPlain = /^\s*\/?$/.test(rest);
    const isTag =
      (hasValue && /^[a-z]/.test(word)) ||
      (isClosed && (hasValue || isPlain)) ||
      (isPlain && word !== '' && (rest.endsWith('/') || KNOWN_TAG.test(bracket + word))) ||
      bracket + word === '<sprite' ||
      ((whole === '[-]' || NGUI_COLOUR.test(whole)) && lowered.includes('[-]') && NGUI_COLOUR.test(lowered));
    return isTag ? { text: whole, key: keyOfTag(whole), name, isClosing: slash === '/' } : [];
  });
}
