// Finds the phrases that an English text was made of, and says them in another language.
import { CHINESE } from './chinese.js';

const escapeRegExp = (text: string): string => text.replaceAll(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const QUOTED = /"(?:[^"\\]|\\.)*"/g;
const MASK = /\ue000(\d+)\ue001/g;
/** A value in the middle of a phrase does not run into the next sentence. */
const VALUE = String.raw`((?:(?![.?] [A-Z])[^])*?)`;
const LONGEST = 1000;

const exact = new Map<string, string>(Object.entries(CHINESE));
let patterns: { pattern: RegExp; words: string; chinese: string }[] | undefined;
let ownQuotes: Set<string> | undefined;

function compile(): NonNullable<typeof patterns> {
  const all = [...exact]
    .filter(([phrase]) => phrase.includes('{0}'))
    .map(([phrase, chinese]) => {
      const parts = phrase.split(/\{\d\}/);
      // What counts something starts with its number.
      const first =
        /^\{0\} [a-z ]+$/.test(phrase) && !/ (is|are|has) /.test(`${phrase} `)
          ? String.raw`([\d,]+)`
          : parts[0] === '' && /^[A-Z]/.test(parts[1]!)
            ? '([^]*?)'
            : VALUE;
      const source = parts.map(escapeRegExp).reduce((joined, part, i) => joined + (i === 1 ? first : VALUE) + part);
      return {
        pattern: new RegExp(`^${source}$`),
        words: parts.toSorted((a, b) => b.length - a.length)[0]!,
        chinese,
        size: parts.join('').length,
      };
    });
  return all.toSorted((a, b) => b.size - a.size);
}

function byPhrase(text: string, endsInBracket = false): string | undefined {
  for (const { pattern, words, chinese } of (patterns ??= compile())) {
    const values =
      text.includes(words) && (!endsInBracket || pattern.source.endsWith('\\)$')) ? pattern.exec(text) : null;
    if (values && !values.includes(text, 1))
      return chinese.replaceAll(/\{(\d)\}/g, (_, at: string) => translate(values[Number(at) + 1] ?? ''));
  }
  return undefined;
}

function translate(text: string): string {
  if (!/[A-Za-z]/.test(text)) return text;
  const known = exact.get(text) ?? exact.get(`${text} `);
  if (known !== undefined) return known;
  const [, before, context] = /^(.+) \(([^()]*)\)$/s.exec(text) ?? [];
  const whole = byPhrase(text, before !== undefined) ?? (text.endsWith('?') ? byPhrase(`${text} `) : undefined);
  if (whole !== undefined) return whole;
  if (before !== undefined)
    return `${translate(before)}（${context!
      .split(', ')
      .map((part) => (part.includes(' ') ? translate(part) : part))
      .join('，')}）`;
  const sentences = text.split(/(?<=[.?]) (?=\S)/);
  for (let end = sentences.length - 1; end > 0; end--) {
    const head = sentences.slice(0, end).join(' ');
    const first = exact.get(head) ?? byPhrase(head) ?? byPhrase(`${head} `);
    if (first !== undefined) return first + translate(sentences.slice(end).join(' '));
  }
  // A list of single words is a list of the user's names.
  return text
    .split(/(, | or )/)
    .map((part, i) =>
      i % 2 === 1 ? (part === ', ' ? part : '或') : part.includes(' ') && part !== text ? translate(part) : part,
    )
    .join('');
}

/** What is in quotes is the user's, and stays as it is. So does all that no phrase fits. */
export function toChinese(text: string): string {
  if (text.length > LONGEST) return text;
  ownQuotes ??= new Set([...exact.keys()].flatMap((phrase) => phrase.match(QUOTED) ?? []));
  const quotes: string[] = [];
  const masked = text.replaceAll(QUOTED, (found) =>
    ownQuotes!.has(found) ? found : `\ue000${quotes.push(found) - 1}\ue001`,
  );
  return translate(masked).replaceAll(MASK, (found, at: string) => quotes[Number(at)] ?? found);
}
