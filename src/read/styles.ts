import { ensure } from '../model/json.js';
import { builtInFormat, type NumberFormat, parseFormat } from '../model/number-format.js';
import { m } from '../words/message.js';
import { unescapeText } from './strings.js';
import type { Xml } from './xml.js';

/** The number format of each cell style. */
export function readStyles(xml: Xml): NumberFormat[] {
  const formats = new Map<number, NumberFormat>();
  const ids: number[] = [];
  const formatId = (): number => Number(xml.attribute('numFmtId') ?? 0);
  if (xml.root() !== 'styleSheet') throw xml.fault(m('read.notStyleSheet'));
  xml.children((name) => {
    if (name === 'cellXfs') xml.each('xf', () => ids.push(formatId()));
    if (name !== 'numFmts') return;
    xml.each('numFmt', () => formats.set(formatId(), parseFormat(unescapeText(xml.attribute('formatCode') ?? ''))));
  });
  return ids.map((id) => ensure(formats, id, () => builtInFormat(id)));
}
