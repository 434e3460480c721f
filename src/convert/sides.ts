// What each target gets of a table. Where that cannot be told for sure, the table is refused.
import { InputError } from '../model/diagnostic.js';
import { placeOf } from '../model/draft.js';
import { getPath, isObject, type Json, recordsOf, scalarsIn } from '../model/json.js';
import { formatPath } from '../model/key-path.js';
import { m } from '../words/message.js';
import type { Assembled } from './assemble.js';

/** A table without the records that are marked for other targets. */
export function recordsFor({ data, targets }: Assembled, target: string): Json {
  if (!targets?.size) return data;
  const goes = (record: Json): boolean => targets.get(record)?.includes(target) ?? true;
  return Array.isArray(data)
    ? data.filter(goes)
    : Object.fromEntries(Object.entries(data as object).filter(([, record]) => goes(record as Json)));
}

/** A keyed table shows its keys, so these cannot be kept from a target that gets anything of their records. */
export function withKeysChecked(side: Json, { data, tables, locate }: Assembled, target: string): Json {
  const keyPaths = tables.flatMap(({ key }) => (key ? [key] : []));
  if (!isObject(side) || keyPaths.length === 0) return side;
  const isBlank = (value: Json): boolean => isObject(value) && Object.values(value).every(isBlank);
  const kept = Object.entries(side).filter(([key, record]) => {
    const hidden = keyPaths.find(
      (path) => scalarsIn(getPath(data, [key, ...path]))[0] === key && getPath(record, path) === undefined,
    );
    if (!hidden || isBlank(record)) return !hidden;
    const message = m('convert.hiddenKey', { column: formatPath(hidden), target });
    throw new InputError(
      'target-lost',
      message,
      m('convert.hiddenKeyHint', { target }),
      placeOf(locate([key, ...hidden])),
    );
  });
  return kept.length === recordsOf(side).length ? side : Object.fromEntries(kept);
}
