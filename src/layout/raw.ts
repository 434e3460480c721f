import { type Area, cellName } from '../model/address.js';
import type { Locate } from '../model/draft.js';
import { NONE } from '../model/grid.js';
import type { Json } from '../model/json.js';
import { overLimit } from '../model/limits.js';
import { m } from '../words/message.js';
import { areaOf } from './area.js';
import type { Sheet } from './sheet.js';

function checkSize({ recipe: { limits } }: Sheet, area: Area): Area {
  const size = (area.bottom - area.top + 1) * (area.right - area.left + 1);
  if (size <= limits.cells) return area;
  const range = `${cellName(area.top, area.left)}:${cellName(area.bottom, area.right)}`;
  throw overLimit(limits, 'cells', m('layout.rangeSize', { range, size }));
}

/** Each sheet's area as rows of values, one sheet below the other. */
export function layOutRaw(sheets: readonly Sheet[]): { data: Json[][]; locate: Locate } {
  const data: Json[][] = [];
  const blocks: { sheet: Sheet; area: Area; first: number }[] = [];
  for (const sheet of sheets) {
    const wanted = areaOf(sheet);
    const area = wanted && sheet.attempt(NONE, () => checkSize(sheet, wanted));
    if (!area) continue;
    const { top, left, bottom, right } = area;
    const first = data.length;
    const blank = Array.from({ length: right - left + 1 }, (): Json => null);
    blocks.push({ sheet, area, first });
    for (let row = top; row <= bottom; row++) data.push(blank.slice());
    sheet.grid.each((row, column, slot) => {
      if (row < top || row > bottom || column < left || column > right) return;
      data[first + row - top]![column - left] = sheet.value(slot) ?? null;
    });
  }
  const locate: Locate = (path) => {
    const [row = 0, column = 0] = path.map(Number);
    const block = blocks.findLast(({ first }) => first <= row);
    if (!block || Number.isNaN(column)) return undefined;
    const match = path.length < 2 ? 'group' : path.length === 2 ? 'cell' : 'inside';
    return {
      source: block.sheet.source,
      row: block.area.top + row - block.first,
      column: block.area.left + column,
      match,
    };
  };
  return { data, locate };
}
