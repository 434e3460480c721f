// The conventions that are worth a trial on a group of sheets, the most likely first.
import { isDeepStrictEqual } from 'node:util';
import { resolveConvention } from '../config/convention.js';
import { type Preset, PRESETS } from '../config/presets.js';
import type { ConventionConfig } from '../config/types.js';
import { type Convention, markOf, type Marks } from '../model/convention.js';
import { ensure } from '../model/json.js';
import { completeConvention } from './complete-convention.js';
import type { Group } from './groups.js';

const ALL_PRESETS = Object.entries(PRESETS) as [Preset, Convention][];

/** Few studios arrive at such a header by chance, so sheets that have it were made for that preset's exporter. */
const isDistinctive = ({ rows, firstColumn }: Convention): boolean => firstColumn !== undefined || rows.length > 4;

/** Whether a preset has the names, types, marks and records where the sheets have them. */
const hasSameHeader = (preset: Convention, own: Convention): boolean =>
  preset.firstColumn === own.firstColumn &&
  preset.rows.length === own.rows.length &&
  own.markColumn === undefined &&
  own.marks?.rows?.['*'] !== 'drop' &&
  own.rows.every((role, row) =>
    /skip|captions/.test(role) ? !/names|types/.test(preset.rows[row]!) : role === preset.rows[row],
  );

/** A preset with the marks that the sheets have besides, so that nothing which they switch off is exported. */
function withOwnMarks(preset: Convention, own: Convention): Convention {
  const kinds = Object.entries(own.marks ?? {}) as [keyof NonNullable<Convention['marks']>, Marks][];
  const added = kinds.flatMap(([kind, marks]) => {
    const known = preset.marks?.[kind];
    const others = Object.entries(marks).filter(
      ([word, mark]) => !(known && word === '*') && !isDeepStrictEqual(markOf(known, word), mark),
    );
    const missing = Object.entries(known ?? {}).filter(([word]) => !others.some(([other]) => other === word));
    return others.length > 0 ? [[kind, Object.fromEntries([...others, ...missing])] as const] : [];
  });
  return {
    ...preset,
    ...(own.afterName && { afterName: { ...preset.afterName, ...own.afterName } }),
    ...(added.length > 0 && { marks: { ...preset.marks, ...Object.fromEntries(added) } }),
  };
}

/** The group as its header rows suggest it, and under each preset that they allow. Each is completed from the cells on first use. */
export function candidatesFor(group: Group): (() => Group)[] {
  const presets = ALL_PRESETS.map(([, preset]) => preset).filter((preset) => hasSameHeader(preset, group.convention));
  const starts = [
    ...presets.filter(isDistinctive).map((preset) => withOwnMarks(preset, group.convention)),
    group.convention,
    ...presets.filter((preset) => !isDistinctive(preset)).map((preset) => withOwnMarks(preset, group.convention)),
  ];
  return starts.map((convention) => {
    const candidate = { ...group, convention, doubts: [...group.doubts] };
    return (): Group => {
      if (candidate.convention === convention) candidate.convention = completeConvention(candidate);
      return candidate;
    };
  });
}

/** The group with its names in each other header row that repeats them. Some sheets may have only that row. */
export function withRepeatedNames(group: Group): Group[] {
  const { header, convention, sheets } = group;
  const repeatsNames = (row: number): boolean => {
    const pairs = sheets.flatMap(({ sample }) => {
      const [names, other] = [header.names, row].map((at) => sample.at(at)?.cells.map(({ text }) => text));
      return names && other ? [[names, other]] : [];
    });
    return pairs.length > 0 && pairs.every(([names, other]) => isDeepStrictEqual(names, other));
  };
  return convention.rows.flatMap((role, row) =>
    /skip|captions/.test(role) && !header.hasParts && repeatsNames(row)
      ? {
          ...group,
          header: { ...header, names: row },
          convention: { ...convention, rows: convention.rows.with(header.names, 'skip').with(row, 'names') },
        }
      : [],
  );
}

const changesTo = (base: object | undefined, changed: object): object =>
  Object.fromEntries(
    Object.entries(changed).filter(([key, value]) => !isDeepStrictEqual(value, Reflect.get(base ?? {}, key))),
  );

const configs = new WeakMap<Convention, ConventionConfig & object>();

/** A finished convention as a config states it. Tasks that share a convention get the same object, and so share it there too. */
export const asConfig = (convention: Convention): ConventionConfig & object =>
  ensure(configs, convention, () => shortened(convention));

/** A preset and what differs from it, if the convention is based on one. */
function shortened(convention: Convention): ConventionConfig & object {
  for (const [name, preset] of ALL_PRESETS.filter(([, found]) => isDistinctive(found))) {
    const changes: Partial<Convention> = changesTo(preset, convention);
    if (changes.marks) changes.marks = changesTo(preset.marks, changes.marks);
    if (changes.types) changes.types = changesTo(preset.types, changes.types) as Convention['types'];
    const config = { preset: name, ...changes };
    const resolved = resolveConvention(config, () => {});
    if (!changes.rows && isDeepStrictEqual(resolved, convention)) return config;
  }
  return convention;
}
