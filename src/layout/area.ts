import type { Area } from '../model/address.js';
import type { Sheet } from './sheet.js';

/** Formatting a whole row or column makes some programs declare all of it as used. */
const MOST_DECLARED_SLACK = 1000;

/** The area that `keypath` and `raw` read: the task's range, with open edges taken from the sheet. */
export function areaOf({ grid, recipe: { range } }: Sheet): Area | undefined {
  const filled = grid.extent();
  const declared = grid.facts.declared ?? (filled && { ...filled, top: 0, left: 0 });
  const farEdge = (side: 'bottom' | 'right'): number => {
    if (!declared) return -1;
    // A blank sheet declares A1, for want of a way to say nothing.
    if (!filled)
      return declared.bottom + declared.right === 0 || declared[side] > MOST_DECLARED_SLACK ? -1 : declared[side];
    return declared[side] - filled[side] > MOST_DECLARED_SLACK ? filled[side] : Math.max(declared[side], filled[side]);
  };
  const area = {
    top: range?.top ?? Math.min(declared?.top ?? 0, filled?.top ?? 0),
    left: range?.left ?? Math.min(declared?.left ?? 0, filled?.left ?? 0),
    bottom: range?.bottom ?? farEdge('bottom'),
    right: range?.right ?? farEdge('right'),
  };
  return area.bottom < area.top || area.right < area.left ? undefined : area;
}
