// What a single cell looks like. No row is judged by these alone: see weights.ts.
import { parseSuffixType } from '../../model/column-type.js';
import type { Mark } from '../../model/convention.js';
import { fold } from '../../model/text.js';
import type { Row, RowCell } from '../table/rows.js';

/** A truth value, a date and a list of numbers are a `number` too. `wide` is text in any script but ASCII. */
export type Kind = 'number' | 'ascii' | 'wide' | 'sign';

export function kindOf({ text, isText }: Pick<RowCell, 'text' | 'isText'>): Kind {
  if (!isText) return text === '' ? 'sign' : 'number';
  if (!/\p{L}/u.test(text)) return /\p{N}/u.test(text) ? 'number' : 'sign';
  if (/^(true|false)$/i.test(text)) return 'number';
  return /^[ -~\s]*$/.test(text) ? 'ascii' : 'wide';
}

/** Words, as against a number with a typo in it, such as `1O0`. */
export const isWording = (text: string): boolean =>
  (text.match(/\p{L}/gu)?.length ?? 0) * 2 > (text.match(/\p{N}/gu)?.length ?? 0) * 1.5 && !/^\d\S?\d*$/.test(text);

/** A name may have a note on its second line. */
export const isIdentifier = (text: string): boolean => /^[\w#!/$~*][\w.[\]#!/:@{}]*( *\r?\n|$)/.test(text);
export const isIdentifiers = ({ cells }: Row): boolean => cells.every(({ text }) => isIdentifier(text));

/** Names of types that a table of texts may well have as values, or a header as names. */
export const isEverydayWord = (text: string): boolean =>
  /^(text|number|date|short|long|double|decimal|byte|any|json)$/i.test(text);

/** What people call a column of remarks. */
export const isRemarkName = (text: string): boolean =>
  /^(~.*|[_\-.*]+|notes?|memo|comments?|remarks?|备注\d*|備註|注释|说明|備考|メモ|비고)$/i.test(text);

/** A sign that switches off what it stands before. */
export const offSignOf = (text: string): string | undefined => /^(#|\/\/|--|[;!*~%$])/.exec(text)?.[0];

/** Export flags of one digit for each target, such as `110`. */
export const isDigitFlags = (text: string): boolean => /^[01]{1,6}$/.test(text);

const SIDES: [RegExp, Mark][] = [
  [/^(c|cli|client|clientonly|front|frontend|客户端|客戶端|前端|クライアント|클라|클라이언트)$/, ['client']],
  [/^(s|srv|svr|server|serveronly|back|backend|服务端|服务器|服務器|后端|後端|サーバー?|서버)$/, ['server']],
  [/^(cs|sc|a|all|both|common|clientserver|key|全部|所有|通用|双端|前后端|両方|共通|공통|공용)$/, 'keep'],
  [/^(none|no|x|off|skip|ignore|disabled?|\w+_no|不导出|不导|忽略|废弃|無効|제외)$/, 'drop'],
];

/** What a word that many studios use in a row of marks means. */
export function usualMarkOf(text: string): Mark | undefined {
  if (text.startsWith('#')) return 'drop';
  const marks = fold(text)
    .split(/\s*[,/|;&+， ]\s*/)
    .map((word) => SIDES.find(([pattern]) => pattern.test(word))?.[1]);
  if (marks.length === 1) return marks[0];
  if (!marks.every((mark) => typeof mark === 'object')) return undefined;
  const targets = [...new Set(marks.flat())];
  return targets.length > 1 ? 'keep' : targets;
}

/** Whether a name carries its type, as in koalaylj/xlsx2json's `hp#number`. `help.html#text` does not. */
export function hasTypeSuffix({ text, isText }: RowCell): boolean {
  const suffix = isText ? /^[^#]+#([^#]+)$/.exec(text)?.[1] : undefined;
  return (
    suffix !== undefined && parseSuffixType(suffix) !== undefined && !isEverydayWord(suffix.replace(/number|date/, ''))
  );
}
