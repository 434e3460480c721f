// Keeps records whole: the rows of one record stay or go together, and a key names as many records as it should.
import { ensure } from '../model/json.js';
import { listOf, m } from '../words/message.js';
import { type Axis, isDeleted, type Line } from './axis.js';
import { idCellsOf, nameOf, shown } from './edits.js';
import { type Editor, EDITORS, isFilled, otherThan, type Side, SIDES, three, winnerOf, sideName } from './model.js';
import { type Entry, isBlank, isNamed, repeatedKeys, tally } from './pairing.js';
import { keeperOf, type Settlement } from './settlement.js';

const isContinuation = (entry: Entry): boolean => entry.key === undefined && !entry.isNote && !isBlank(entry);

/** For each row that continues a record, the record's first row. Rows on which the versions disagree are left out. */
function headsIn({ of, entries }: Axis): Map<Line, Line> {
  const heads = new Map<Line, Line>();
  const disputed = new Set<Line>();
  for (const side of SIDES) {
    let head: Line | undefined;
    for (const [at, line] of of[side].entries()) {
      const entry = entries[side][at]!;
      if (isBlank(entry) && entry.key === undefined) continue;
      if (entry.key !== undefined) head = isNamed(entry) ? line : undefined;
      if (!head || !isContinuation(entry) || (heads.get(line) ?? head) !== head) disputed.add(line);
      else heads.set(line, head);
    }
  }
  return new Map([...heads].filter(([line]) => !disputed.has(line)));
}

const contains = (whole: Entry, part: Entry): boolean =>
  [...part.values].every(([column, value]) => whole.values.get(column) === value);

/**
 * A record's first row also holds the first element of its list. If one side has put another element there,
 * the other side's edit to that element would land on the wrong one.
 */
function isFirstElementTorn({ sheet: { records }, edits }: Settlement, [head, ...rest]: Line[], side: Editor): boolean {
  const entryOf = (of: Side, line: Line): Entry => records.entries[of][line[of]!]!;
  const [was, is] = [entryOf('base', head!), entryOf(side, head!)];
  const isShifted = rest.some((line) =>
    line.base === undefined
      ? line[side] !== undefined && contains(was, line.entry) && !contains(is, line.entry)
      : line[side] === undefined && contains(is, line.entry) && !contains(was, line.entry),
  );
  if (!isShifted) return false;
  const moved = new Set(
    rest.flatMap((line) =>
      edits
        .of(side)
        .filter(({ record }) => record === line)
        .map(({ field }) => field),
    ),
  );
  const own = new Map(edits.in(side, head!).map(({ field, is: cell }) => [field, shown(cell)]));
  return edits
    .in(otherThan(side), head!)
    .some(({ field, is: cell }) => (moved.has(field) || field.base === undefined) && own.get(field) !== shown(cell));
}

/** Settles a record of several rows that both sides have, if its rows cannot be merged one by one. */
function settleWhole(settlement: Settlement, unit: Line[]): void {
  const { plan, sheet, conflicts } = settlement;
  const head = unit[0]!;
  const isNew = head.base === undefined;
  if (!isNew && !EDITORS.some((side) => isFirstElementTorn(settlement, unit, side))) return;
  const shared = sheet.fields.all.filter(({ ours, theirs }) => ours !== undefined && theirs !== undefined);
  const cellsOf = (side: Side): string[] =>
    unit
      .filter((line) => line[side] !== undefined)
      .toSorted((a, b) => a[side]! - b[side]!)
      .flatMap((line) =>
        shared
          .map((field) =>
            sheet.records === sheet.rows
              ? plan.cellAt(side, sheet, line, field)
              : plan.cellAt(side, sheet, field, line),
          )
          .filter(isFilled)
          .map(shown),
      );
  const cells = three(cellsOf);
  if (
    unit.every((line) => (line.ours === undefined) === (line.theirs === undefined)) &&
    cells.ours.join() === cells.theirs.join()
  )
    return;
  const [record, values] = [nameOf(head), three((side) => listOf(cells[side], 30) || m('merge.emptyValue'))];
  const message = isNew
    ? m('merge.addedTwice', { record: record!, ours: values.ours, theirs: values.theirs })
    : m('merge.recordChangedTwice', { record: record!, base: values.base, ours: values.ours, theirs: values.theirs });
  const winner = conflicts.choose(message, settlement.placeOf(sheet.records, head), {
    record,
    values,
    isSameNewId: isNew,
    idCells: isNew ? idCellsOf(sheet, head) : undefined,
  });
  settlement.take(winner, unit);
  for (const line of unit) line.takenFrom = winner;
}

/** Rows without a key of their own that cannot be told apart would be doubled. */
function checkLooseRows(settlement: Settlement): void {
  const { sheet, conflicts, verdicts } = settlement;
  const { records } = sheet;
  const repeated = repeatedKeys(...Object.values(records.entries));
  const isLoose = (line: Line): boolean => repeated.has(line.entry.key) && !isBlank(line.entry) && !verdicts.has(line);
  const added = (side: Editor): Line[] =>
    records.of[side].filter((line) => line.base === undefined && line[otherThan(side)] === undefined && isLoose(line));
  // Where an id has several rows, the next column most often tells them apart.
  const startOf = ({ entry }: Line): string => `${entry.key} ${entry.values.values().next().value}`;
  const starts = new Set(added('theirs').map(startOf));
  for (const line of added('ours').filter((own) => own.entry.key !== undefined && starts.has(startOf(own))))
    conflicts.refuse(m('merge.similarRowsAdded'), settlement.placeOf(records, line));
  const lost = new Set(records.of.base.flatMap((line) => (!keeperOf(line) && isLoose(line) ? line.entry.owner : [])));
  for (const side of EDITORS) {
    const stray = added(side).find((line) => lost.has(line.entry.owner));
    if (stray) refuseStray(settlement, stray);
  }
}

function refuseStray(settlement: Settlement, line: Line): void {
  settlement.conflicts.refuse(
    m('merge.rowWithoutKey', { side: sideName(keeperOf(line)!) }),
    settlement.placeOf(settlement.sheet.records, line),
  );
}

/** Checks that the result has no key twice, and lacks none, where both sides have it right. */
export function checkKeys(settlement: Settlement, axis: Axis): void {
  const { conflicts } = settlement;
  const keyIn = (side: Side, line: Line): string | undefined => axis.entries[side][line[side] ?? -1]?.key;
  const keyOf = (line: Line): string | undefined => {
    const keys = three((side) => keyIn(line[side] === undefined ? 'base' : side, line));
    return keys[winnerOf(keys) ?? 'ours'];
  };
  const kept = axis.all.filter((line) => settlement.stays(line));
  const counts = tally(kept.map(keyOf));
  const own = three((side) => tally(axis.entries[side].filter(isNamed).map(({ key }) => key)));
  for (const [key, count] of own.ours) {
    if (key === undefined || !own.theirs.has(key)) continue;
    if (count === 1 && own.theirs.get(key) === 1 && counts.get(key)! > 1) {
      const message = m('merge.keyUsedTwice', { key });
      conflicts.refuse(
        message,
        settlement.placeOf(
          axis,
          kept.find((line) => keyOf(line) === key)!,
        ),
      );
    } else if (!counts.has(key) && own.base.get(key)! > 1) {
      const copies = axis.of.base.filter((line) => line.entry.key === key);
      const message = m('merge.keyRemovedTwice', { key });
      const winner = conflicts.choose(message, settlement.placeOf(axis, copies[0]!), { record: key });
      settlement.take(winner, copies);
      for (const line of copies) line.takenFrom = winner;
    }
  }
}

/** Decides which records of a sheet stay. */
export function settleRecords(settlement: Settlement): void {
  const { records } = settlement.sheet;
  const heads = headsIn(records);
  const units = new Map<Line, Line[]>();
  for (const [line, head] of heads) ensure(units, head, () => [head]).push(line);
  const unitOf = (line: Line): Line[] => units.get(line) ?? [line];
  for (const [head, unit] of units)
    if (head.ours !== undefined && head.theirs !== undefined) settleWhole(settlement, unit);
  for (const line of records.all) {
    const isWithHead = heads.has(line) && isDeleted(heads.get(line)!);
    if (isDeleted(line) && !isWithHead && !settlement.verdicts.has(line))
      settlement.settleDeleted(records, line, unitOf);
  }
  checkLooseRows(settlement);
  checkKeys(settlement, records);

  // No row may end up under another record than its own.
  let head: Line | undefined;
  for (const line of records.all.filter((own) => settlement.stays(own))) {
    if (heads.has(line) && heads.get(line) !== head) refuseStray(settlement, line);
    if (EDITORS.some((side) => records.entries[side][line[side] ?? -1]?.key !== undefined)) head = line;
  }
}
