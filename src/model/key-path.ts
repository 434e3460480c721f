import { m } from '../words/message.js';
import { InputError } from './diagnostic.js';
import { type Limits, overLimit } from './limits.js';
import { show } from './text.js';

export type Step = string | number;
export type Path = readonly Step[];

/** The step that `[]` stands for in a table's header: one element for each row. */
export const EACH_ROW = -1;

/** To `xlsx-json`, `[]`, `[word]` and `[-1]` are indexes too. They make a list, in which the value is lost. */
export const isLost = (step: Step): boolean => typeof step === 'number' && !(step >= 0);

/** Splits `a.b[1][2].c` into its steps. */
export function parsePath(text: string, limits: Limits, dialect?: 'header' | 'legacy'): Step[] {
  const steps: Step[] = [];
  for (let piece of text.split('.')) {
    do {
      const open = piece.indexOf('[');
      if (open === 0) {
        const close = piece.indexOf(']');
        steps.push(parseIndex(text, close < 0 ? undefined : piece.slice(1, close).trim(), limits, dialect));
        piece = piece.slice(close + 1);
      } else {
        steps.push(open < 0 ? piece : piece.slice(0, open));
        piece = open < 0 ? '' : piece.slice(open);
      }
      checkDepth(steps.length, text, limits);
    } while (piece !== '');
  }
  return steps;
}

export function checkDepth(depth: number, text: string, limits: Limits): void {
  if (depth > limits.pathDepth) throw overLimit(limits, 'pathDepth', m('common.pathTooDeep', { path: show(text) }));
}

function parseIndex(text: string, index: string | undefined, limits: Limits, dialect?: 'header' | 'legacy'): number {
  if (index === '' && dialect === 'header') return EACH_ROW;
  if (dialect === 'legacy' && index !== undefined && !/^\d+$/.test(index)) {
    const number = Number.parseInt(index, 10);
    return number >= 0 ? parseIndex(text, String(number), limits) : number;
  }
  if (index === undefined || !/^\d+$/.test(index)) {
    const why = index === undefined ? m('common.unclosedBracket') : m('common.indexNotInteger');
    throw new InputError(
      'invalid-path',
      m('common.invalidPath', { path: show(text), reason: why }),
      m('common.invalidPathHint'),
    );
  }
  if (Number(index) > limits.arrayIndex)
    throw overLimit(limits, 'arrayIndex', m('common.largeIndex', { path: show(text) }));
  return Number(index);
}

export function formatPath(path: Path): string {
  let text = '';
  for (const [i, step] of path.entries()) {
    if (typeof step === 'number') text += step === EACH_ROW ? '[]' : `[${step}]`;
    else text += i === 0 ? step : `.${step}`;
  }
  return text;
}
