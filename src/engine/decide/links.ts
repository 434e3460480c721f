import {
  type Diagnostic,
  error,
  faultyPlaces,
  isError,
  type Place,
  placeName,
  warning,
} from '../../model/diagnostic.js';
import { findKeyColumn, nameOfRecord } from '../../model/id-column.js';
import { ensure, getOwn, isObject, recordsOf, scalarsIn } from '../../model/json.js';
import { type LinkGroup, placeOfUse, resolveTargets, type Target } from '../../model/link.js';
import { MOST_SUGGESTIONS, suggestion } from '../../model/suggest.js';
import { shorten, show } from '../../model/text.js';
import type { Subject, Version } from '../model.js';
import { listOf, m, oneOf, sentences, type Text, withContext } from '../../words/message.js';
import type { Hold, Outlook, Rule, World } from './decide.js';

const MOST_HOLDERS = 20;

const shownId = (value: string): string => (/^-?[1-9]\d*$|^0$/.test(value) ? shorten(value) : show(value));

/** Groups and sets are immutable, so a save pays only for what it changed. */
const memo = new WeakMap<LinkGroup, WeakMap<ReadonlySet<string>, number[]>>();

/** The indexes of the values that none of a link's targets has, in some version of each. Nothing, if one is not known. */
function lacking(
  group: LinkGroup,
  targets: readonly Target<Subject>[],
  versionOf: (table: Subject) => Version | undefined,
  side?: string,
): number[] | undefined {
  const [first, ...others] = targets.map(({ table, column }) => versionOf(table)?.values(column, side));
  if (!first || others.includes(undefined)) return undefined;
  const absent = ensure(
    ensure(memo, group, () => new WeakMap<ReadonlySet<string>, number[]>()),
    first,
    () => group.values.flatMap((value, i) => (first.has(value) ? [] : i)),
  );
  return others.length === 0 ? absent : absent.filter((i) => !others.some((values) => values!.has(group.values[i]!)));
}

/** The whole data, and each output's target for which the linked table has fewer records. */
function sidesOf(user: Subject, group: LinkGroup, targets: readonly Target<Subject>[]): (string | undefined)[] {
  const isDivided = (side: string): boolean =>
    targets.some(
      ({ table }) => table.artifact?.facts.hasRowTargets && table.outputs.some(({ target }) => target === side),
    );
  return [
    undefined,
    ...new Set(
      user.outputs.flatMap(({ target }) =>
        target !== undefined && (group.targets?.includes(target) ?? true) && isDivided(target) ? target : [],
      ),
    ),
  ];
}

const causeOf = ({ name }: Subject, value: string): string => `${name} has lost ${value}`;

const names = new WeakMap<ReadonlySet<string>, Map<string, string | undefined>>();

/** The name of a record that only the file on disk still has. */
function nameOnDisk({ table: { onDisk }, column }: Target<Subject>, value: string): string | undefined {
  const index = (): Map<string, string | undefined> => {
    const data = onDisk.data();
    const records = recordsOf(data);
    const ids =
      column === '' && isObject(data)
        ? Object.keys(data)
        : records.map(
            (record) => scalarsIn(getOwn(record, column || (findKeyColumn(records.slice(0, 1)) ?? '')))[0] ?? '',
          );
    return new Map(ids.map((id, i) => [id, nameOfRecord(records[i], id)]));
  };
  return ensure(names, onDisk.values(column)!, index).get(value);
}

function checkGroup(user: Subject, group: LinkGroup, { tables }: World): Diagnostic[] {
  const targets = resolveTargets(group, tables);
  const [first] = targets;
  if (!first) {
    const hint = sentences(
      m('engine.tablesAre', { names: listOf([...tables.keys()]) }),
      m('engine.linkToUnknownTableHint'),
    );
    return [
      error(
        'unknown-reference',
        m('engine.linkToUnknownTable', { table: show(group.name) }),
        hint,
        placeOfUse(group, 0),
      ),
    ];
  }
  // A table that is still being converted may have the id, so the check waits for it.
  if (targets.some(({ table }) => table.isPending)) return [];
  const expected = oneOf(
    targets.map(({ table, column }) =>
      column === '' ? m('engine.keyOf', { table: table.name }) : m('engine.inColumn', { column, table: table.name }),
    ),
  );
  const sources = listOf(
    targets.flatMap(({ table }) => table.table!.sources.map((source) => placeName(source))),
    3,
  );
  const latest = first.table.latest?.values(first.column);
  const said = new Set<number>();
  return sidesOf(user, group, targets).flatMap((side) => {
    let unknown =
      lacking(group, targets, (table) => table.latest, side)?.filter((i) => !said.has(i) && said.add(i)) ?? [];
    // A table with errors may have lost a record to them, which is no fault of this one.
    if (unknown.length > 0 && targets.some(({ table }) => table.diagnostics.some(isError))) {
      const neverWritten = new Set(latest?.size ? lacking(group, targets, (table) => table.onDisk, side) : []);
      unknown = unknown.filter((i) => neverWritten.has(i));
    }
    return unknown.map((i, nth) => {
      const value = group.values[i]!;
      if (first.column !== '' && targets.length === 1 && latest?.size === 0) {
        const message = m('engine.linkToMissingColumn', { column: first.column, table: first.table.name });
        const hint = m('engine.linkToMissingColumnHint', { sources, column: first.column });
        return {
          ...error('unknown-reference', message, hint, placeOfUse(group, i)),
          cause: causeOf(first.table, group.values[unknown[0]!]!),
        };
      }
      const loser =
        side === undefined ? targets.find(({ table, column }) => table.onDisk.values(column)?.has(value)) : undefined;
      if (loser) {
        const name = nameOnDisk(loser, value);
        const message = m('engine.deletedButUsed', {
          id: withContext(shownId(value), name && shorten(name)),
          table: loser.table.name,
          path: shorten(group.paths[i]!),
        });
        return {
          ...error('unknown-reference', message, m('engine.deletedButUsedHint', { sources }), placeOfUse(group, i)),
          cause: causeOf(loser.table, value),
        };
      }
      const hint =
        side === undefined
          ? sentences(nth < MOST_SUGGESTIONS && suggestion(value, latest!), m('engine.lookedIn', { sources }))
          : m('engine.otherTargetHint', { sources });
      const values = { id: shownId(value), expected, path: shorten(group.paths[i]!) };
      return error(
        'unknown-reference',
        side === undefined
          ? m('engine.unknownReference', values)
          : m('engine.unknownReferenceForTarget', { ...values, target: side }),
        hint,
        placeOfUse(group, i),
      );
    });
  });
}

/** The cell behind a link on disk: as the workbook has it now, or else as it last had it. */
function placeOfWrittenUse({ latest }: Subject, written: LinkGroup, i: number): Place {
  const group = latest?.links().find(({ kind, name }) => kind === written.kind && name === written.name);
  const samePath = group?.paths.indexOf(written.paths[i]!) ?? -1;
  const at =
    group?.values[samePath] === written.values[i] ? samePath : (group?.values.indexOf(written.values[i]!) ?? -1);
  return group && at >= 0 ? placeOfUse(group, at) : placeOfUse(written, i);
}

function listUses(group: LinkGroup, uses: readonly number[], placeOf: (i: number) => Place): Text {
  const shown = uses.slice(0, MOST_HOLDERS).map((i) => {
    const values = { id: shownId(group.values[i]!), place: placeName(placeOf(i)) };
    return placeOf(i).cell
      ? m('engine.useInCell', values)
      : m('engine.useAtPath', { ...values, path: group.paths[i]! });
  });
  return listOf(shown, MOST_HOLDERS, uses.length);
}

/** Who has to stay as they are, so that one group of links on disk holds afterwards. */
function holdFor(
  user: Subject,
  group: LinkGroup,
  targets: readonly Target<Subject>[],
  side: string | undefined,
  outlook: Outlook,
): Hold[] {
  const op = outlook.opOf(user);
  const changing = targets.map(({ table }) => table).filter((table) => !/keep|hold/.test(outlook.opOf(table)));
  const isNew = op === 'write' || op === 'restore';
  if (!isNew && changing.length === 0) return [];
  const missing = lacking(group, targets, (table) => outlook.after(table), side) ?? [...group.values.keys()];
  if (missing.length === 0) return [];

  // A link that is broken already is not broken by writing.
  const broken = new Set(lacking(group, targets, (table) => table.onDisk, side));
  const dropped =
    op === 'write' && changing.every((table) => outlook.opOf(table) === 'write')
      ? []
      : missing.filter((i) => !broken.has(i));
  if (dropped.length > 0 && changing.length > 0) {
    const placeOf = (i: number): Place => placeOfWrittenUse(user, group, i);
    const hint = m('engine.heldForUserHint', { user: user.name });
    const why = ({ name }: Subject): Diagnostic =>
      warning(
        'output-held',
        m('engine.heldForUser', { table: name, user: user.name, uses: listUses(group, dropped, placeOf) }),
        hint,
        placeOf(dropped[0]!),
      );
    return changing.map((subject) => ({
      subject,
      why:
        outlook.opOf(subject) === 'write'
          ? { ...why(subject), cause: causeOf(subject, group.values[dropped[0]!]!) }
          : undefined,
    }));
  }
  if (!isNew) return [];
  const { name } = targets[0]!.table;
  const message = m('engine.heldForTarget', {
    user: user.name,
    table: name,
    uses: listUses(group, missing, (i) => placeOfUse(group, i)),
  });
  return [
    {
      subject: user,
      why:
        op === 'write'
          ? warning(
              'output-held',
              message,
              m('engine.heldForTargetHint', { table: name }),
              placeOfUse(group, missing[0]!),
            )
          : undefined,
    },
  ];
}

/** What a file that cannot be read uses is not known, so nothing that it may use can go. */
function holdForUnknown(user: Subject, targets: readonly Target<Subject>[], outlook: Outlook): Hold[] {
  return targets.flatMap(({ table, column }) => {
    const after = outlook.after(table).values(column);
    if (
      /keep|hold/.test(outlook.opOf(table)) ||
      [...(table.onDisk.values(column) ?? [])].every((value) => after?.has(value))
    )
      return [];
    return {
      subject: table,
      why: warning(
        'output-held',
        m('engine.heldForUnreadable', { table: table.name, user: user.name }),
        m('engine.heldForUnreadableHint'),
      ),
    };
  });
}

/** Every id that a file on disk uses is in the file of the table that it names. */
export const linksHold: Rule = {
  check(subject, world) {
    const found = subject
      .latest!.links()
      .flatMap((group) =>
        group.kind === 'asset'
          ? []
          : checkGroup(subject, group, world).map((fault): Diagnostic =>
              group.isSoft ? { ...fault, severity: 'warning' } : fault,
            ),
      );
    const faulty = found.length > 0 ? faultyPlaces(subject.diagnostics) : undefined;
    return found.filter((diagnostic) => !faulty!.has(placeName(diagnostic)));
  },

  hold({ subjects, tables }, outlook) {
    if (subjects.every((subject) => /keep|hold/.test(outlook.opOf(subject)))) return [];
    const withGone = new Map([
      ...subjects
        .filter(({ kind, goesWith }) => kind === 'gone' && !goesWith)
        .map((subject) => [subject.name, subject] as const),
      ...tables,
    ]);
    return subjects.flatMap((user) => {
      const version = outlook.after(user);
      return version
        .links()
        .filter(({ isSoft }) => !isSoft)
        .flatMap((group) => {
          const planned = resolveTargets(group, tables);
          const targets = planned.length > 0 ? planned : resolveTargets(group, withGone);
          if (version.isUnknown || targets.length === 0) return holdForUnknown(user, targets, outlook);
          return (
            sidesOf(user, group, targets)
              .map((side) => holdFor(user, group, targets, side, outlook))
              .find((holds) => holds.length > 0) ?? []
          );
        });
    });
  },
};
