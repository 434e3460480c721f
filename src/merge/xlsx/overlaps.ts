// Excel refuses merged cells or validations that overlap, and merged cells hide all their values but the first.
import type { Area } from '../../model/address.js';
import { m } from '../../words/message.js';
import {
  type Editor,
  EDITORS,
  isFilled,
  type Merged,
  otherThan,
  placeAt,
  type Rows,
  type Side,
  three,
  type Three,
  winnerOf,
} from '../model.js';
import type { SheetPlan } from '../plan.js';
import { overlap } from '../references.js';
import type { Item } from './items.js';
import { areaName, areasIn, chooseOnly, type Context, setAreas } from './moving.js';

/** An item of the result, with what each version has of it. */
export interface Kept extends Item {
  from: Editor;
  versions: Three<Item | undefined>;
}

const holds = (area: Area, row: number, column: number): boolean =>
  overlap(area, { top: row, bottom: row, left: column, right: column });

/** Whether the area hides a value that is not hidden already in a version that has these merged cells. */
function hidesValue(sheet: SheetPlan, rows: Rows<Merged>, { versions }: Kept, area: Area): boolean {
  const wasHidden = (side: Editor, y: number, x: number): boolean => {
    const [own] = areasIn(versions[side]?.range);
    const cell = sheet.pages[side].rows[sheet.rows.lines[y]?.[side] ?? -1]?.[sheet.columns.lines[x]?.[side] ?? -1];
    return own !== undefined && holds(own, y, x) && isFilled(cell) && cell!.value === rows[y]![x]!.value;
  };
  for (let y = area.top; y <= Math.min(area.bottom, rows.length - 1); y++)
    for (let x = area.left + Number(y === area.top); x <= Math.min(area.right, (rows[y]?.length ?? 0) - 1); x++) {
      const cell = rows[y]![x];
      if (!isFilled(cell) || (cell!.formula !== undefined && versions[cell!.from])) continue;
      if (!EDITORS.some((side) => wasHidden(side, y, x))) return true;
    }
  return false;
}

/** The merged cells that can stay. */
export function separateMergedCells(context: Context, sheet: SheetPlan, rows: Rows<Merged>, all: Kept[]): Kept[] {
  const kept = new Map<Kept, Area>();
  const has = ({ versions, range }: Kept, side: Editor): boolean => versions[side]?.range === range;
  for (const item of all) {
    const [area] = areasIn(item.range);
    if (!area) continue;
    const place = placeAt(sheet.name, area.top, area.left);
    const isTorn = EDITORS.every((side) => !has(item, side) || item.versions[side]!.isTorn) && item.isTorn;
    if (isTorn || hidesValue(sheet, rows, item, area)) {
      const message = m('merge.mergedCellsCover', { range: item.range! });
      // They can only be split, which is what the side without them has.
      if (has(item, 'ours') !== has(item, 'theirs'))
        chooseOnly(context, has(item, 'ours') ? 'theirs' : 'ours', message, place);
      else context.conflicts.choose(message, place);
      continue;
    }
    const rivals: Kept[] = [];
    for (const [other, taken] of kept) if (overlap(taken, area)) rivals.push(other);
    // Two that overlap in a version already are not the merge's doing.
    if (rivals.some((rival) => !EDITORS.some((side) => has(item, side) && has(rival, side)))) {
      const side = context.conflicts.choose(
        m('merge.mergedCellsOverlap', { first: rivals[0]!.range!, second: item.range! }),
        place,
      );
      if (!has(item, side)) continue;
      for (const rival of rivals) kept.delete(rival);
    }
    kept.set(item, area);
  }
  return [...kept.keys()];
}

function without(area: Area, hole: Area): Area[] {
  if (!overlap(area, hole)) return [area];
  const band = { top: Math.max(area.top, hole.top), bottom: Math.min(area.bottom, hole.bottom) };
  return [
    { ...area, bottom: hole.top - 1 },
    { ...band, left: area.left, right: hole.left - 1 },
    { ...band, left: hole.right + 1, right: area.right },
    { ...area, top: hole.bottom + 1 },
  ].filter(({ top, bottom, left, right }) => top <= bottom && left <= right);
}

export const subtract = (areas: Area[], holes: readonly Area[]): Area[] =>
  holes.reduce((rest, hole) => rest.flatMap((area) => without(area, hole)), areas);

/** Whose validation the cells of an area have. Each cell is merged by itself, among the sides that have it. */
function ownerOf(sheet: SheetPlan, pair: readonly Kept[], area: Area): Kept | undefined {
  const areas = pair.map(({ versions }) => three((side) => areasIn(versions[side]?.range)));
  const owners = new Set<Kept | undefined>();
  const { rows, columns } = sheet;
  for (let y = area.top; y <= Math.min(area.bottom, Math.max(area.top, rows.lines.length)); y++)
    for (let x = area.left; x <= Math.min(area.right, Math.max(area.left, columns.lines.length)); x++) {
      const has = (side: Side): boolean =>
        [rows.lines[y], columns.lines[x]].every((line) => !line || line[side] !== undefined);
      const at = three((side) => pair.find((_, i) => areas[i]![side].some((own) => holds(own, y, x))));
      const sole = EDITORS.find((side) => has(side) && !has(otherThan(side)) && at[side]);
      const side = sole ?? winnerOf(at);
      owners.add(side && at[side]);
    }
  return owners.size === 1 ? [...owners][0] : undefined;
}

/** Excel leaves a validation that allows everything where one has been cleared. */
const isIdle = ({ element }: Kept): boolean => !element.hasAttribute('type') && !element.hasAttribute('prompt');

/** Takes the cells that two validations share away from one of them. */
export function separateValidations(context: Context, sheet: SheetPlan, all: Kept[]): Kept[] {
  const areas = new Map(all.map((item) => [item, areasIn(item.range)]));
  for (const [i, a] of all.entries())
    for (const b of all.slice(0, i))
      for (const first of areas.get(a)!)
        for (const second of areas.get(b)!.filter((area) => overlap(area, first))) {
          const [shared] = subtract([first], without(first, second));
          const choose = (): Kept => {
            const message = m('merge.validationChangedTwice', { range: areaName(shared!) });
            const side = context.conflicts.choose(message, placeAt(sheet.name, shared!.top, shared!.left));
            return areasIn(a.versions[side]?.range).some((area) => overlap(area, shared!)) ? a : b;
          };
          const owner =
            a.rule === b.rule ? b : (ownerOf(sheet, [a, b], shared!) ?? (isIdle(a) ? b : isIdle(b) ? a : choose()));
          const loser = owner === a ? b : a;
          areas.set(loser, subtract(areas.get(loser)!, [shared!]));
        }
  return all.filter((item) => {
    const [before, after] = [areasIn(item.range), areas.get(item)!];
    if (after.length === 0) return before.length === 0;
    setAreas(item.element, after);
    return true;
  });
}
