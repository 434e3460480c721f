import type { Table } from '../layout/table/table.js';
import { type Diagnostic, placeName, warning } from '../model/diagnostic.js';
import { formatPath, type Path } from '../model/key-path.js';
import { nearest } from '../model/suggest.js';
import { show } from '../model/text.js';
import type { Shape } from '../schema/shape.js';

/** Shorter names, such as `hp` and `mp`, are a letter apart on purpose. */
const SHORTEST_SLIP = 5;

/** What is allowed in a table's headers, but is most likely a slip that would give wrong data unseen. */
export function warnOfHeaders(tables: readonly Table[], root: Shape, keyed: boolean, isOwnKey: boolean): Diagnostic[] {
  return [
    ...unlikeSheets(tables, isOwnKey),
    ...tables.flatMap((table) => misspeltColumns(table, root.record(keyed))),
    ...(keyed ? recordSchema(tables, root) : []),
  ];
}

/** A task reads every sheet unless it names some, and a cover or notes sheet would become records. */
function unlikeSheets([first, ...others]: readonly Table[], isOwnKey: boolean): Diagnostic[] {
  const names = new Set(first?.columns.map(({ path }) => path[0]));
  return others.flatMap(({ source: { file, sheet }, columns }) => {
    const shared = columns.filter(({ path }) => names.has(path[0])).length;
    // Where each table has an id of its own, that alone makes no two alike.
    if (shared > (isOwnKey && Math.min(columns.length, names.size) > 1 ? 1 : 0)) return [];
    const message = `This sheet is merged with ${placeName(first!.source, { file, sheet })}, but has ${shared > 0 ? 'only one' : 'none'} of its columns`;
    return warning(
      'unlike-sheets',
      message,
      "Name the right sheets in the task's `sheet`, or start the other's name with #.",
      { file, sheet },
    );
  });
}

/** Under a misspelt header, a default would stand in for the values, and a server's column would reach the client. */
function misspeltColumns({ columns }: Table, record: Shape): Diagnostic[] {
  const present = new Set(columns.flatMap(({ path }) => path.map((_, i) => formatPath(path.slice(0, i + 1)))));
  return columns.flatMap(({ path, place }) => {
    const depth = path.findIndex(
      (step, i) => typeof step === 'string' && !record.at(path.slice(0, i)).propertyNames().includes(step),
    );
    const parent: Path = path.slice(0, depth);
    const [name, shape] = [String(path[depth]), record.at(parent)];
    if (depth < 0 || name.length < SHORTEST_SLIP || shape.get('additionalProperties') !== undefined) return [];
    const meant = nearest(
      name,
      shape.propertyNames().filter((other) => !present.has(formatPath([...parent, other]))),
    );
    if (meant === undefined) return [];
    const message = `The schema has no ${show(name)}, and the sheet has no ${show(meant)}`;
    return warning('unknown-property', message, 'Correct the header, or add the column to the schema.', place);
  });
}

function recordSchema([first]: readonly Table[], root: Shape): Diagnostic[] {
  const key = first?.key?.[0];
  const names = root.propertyNames();
  if (
    !first ||
    !root.child('').isOpen ||
    !(names.includes(String(key)) || first.columns.filter(({ path }) => names.includes(String(path[0]))).length > 1)
  )
    return [];
  const hint = 'A schema describes the whole output: put this one under "additionalProperties".';
  return [
    warning('invalid-schema', 'The schema seems to describe one record, so it checks none', hint, {
      file: first.source.file,
      sheet: first.source.sheet,
    }),
  ];
}
