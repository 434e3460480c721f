// Turns the outputs of a save into one entry for each table, in which every edit is listed once.
import type { Engine } from '../engine/engine.js';
import { shownPath } from '../model/paths.js';
import { ensure, isObject, isScalar, type Json } from '../model/json.js';
import type { Change, OutputReport } from '../model/report.js';
import { shorten, show } from '../model/text.js';
import type { TypeModel } from '../model/type-model.js';
import { captionOf, enumNameOf, typeAt } from './columns.js';
import type { NamedChange, SavedTable } from './page-data.js';
import { pageModelOf } from './page-model.js';

const MOST_TABLES = 20;
const MOST_CHANGES = 50;
const COUNTED = { add: 'added', remove: 'removed', change: 'changed' } as const;

/** A whole record or a long text would make the history as large as the tables. */
function small(value: Json | undefined): Json | undefined {
  if (value === undefined || JSON.stringify(value).length <= 200) return value;
  if (!isObject(value)) return typeof value === 'string' ? shorten(value) : show(value);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, member]) => isScalar(member))
      .slice(0, 4)
      .map(([key, member]) => [key, small(member)!]),
  );
}

function named(change: Change, table: string, model: TypeModel): NamedChange {
  const { type, fields = [] } = typeAt(model, table, change.path) ?? {};
  const [fromName, toName] = [change.from, change.to].map((value) =>
    isScalar(value) && change.records === undefined ? enumNameOf(model, type, value) : undefined,
  );
  return { ...change, from: small(change.from), to: small(change.to), caption: captionOf(fields), fromName, toName };
}

/** What an edit is about. A list's positions differ from target to target, so a cell or an id stands in for them. */
function subjectOf({ op, path, record, file, sheet, cell }: Change): string {
  const owner = record ?? (cell && [file, sheet, cell]);
  return JSON.stringify([op, owner, owner === undefined ? path : path.replace(/^\[\d+\]/, '')]);
}

function editsOf(outputs: readonly OutputReport[], sourceLanguage: string | undefined): Change[] {
  const isTranslation = ({ language }: OutputReport): boolean => language !== undefined && language !== sourceLanguage;
  const listed = ({ created, changes }: OutputReport): Change[] => (created ? [] : changes.slice(0, MOST_CHANGES));
  const edits = new Map<string, Change>();
  for (const output of outputs.filter((own) => !isTranslation(own)))
    for (const change of listed(output)) ensure(edits, subjectOf(change), () => change);
  // A translation is listed only where it has changed by itself.
  for (const change of outputs.filter(isTranslation).flatMap(listed))
    if (!edits.has(subjectOf(change)))
      ensure(edits, subjectOf(change) + (change.op === 'change' ? JSON.stringify(change.to) : ''), () => change);
  return [...edits.values()];
}

function targetOf({ table, path }: OutputReport, { tables, project }: Engine): string | undefined {
  const outputs = tables.find(({ plan }) => plan.name === table)?.plan.outputs;
  return outputs?.find((output) => shownPath(project.root, output.path) === path)?.target;
}

export function savedTables(outputs: readonly OutputReport[], engine: Engine): SavedTable[] {
  const groups = new Map<string, OutputReport[]>();
  for (const output of outputs) ensure(groups, `${output.status} ${output.table}`, () => []).push(output);
  return [...groups.values()].slice(0, MOST_TABLES).map((group) => {
    const { table, status } = group[0]!;
    const edits = editsOf(group, engine.project.locales?.source);
    const compared = group.some(({ created }) => !created) ? group.filter(({ created }) => !created) : group;
    const countOf = (op: Change['op']): number =>
      Math.max(edits.filter((edit) => edit.op === op).length, ...compared.map(({ counts }) => counts[COUNTED[op]]));
    return {
      table,
      status,
      paths: group.map(({ path }) => path),
      created: compared[0]!.created,
      reordered: Math.max(...group.map(({ reordered = 0 }) => reordered)),
      counts: { added: countOf('add'), removed: countOf('remove'), changed: countOf('change') },
      changes: edits.slice(0, MOST_CHANGES).map((change) => ({
        ...named(change, table, pageModelOf(engine)),
        target: targetOf(
          group.find(({ changes }) => changes.includes(change))!,
          engine,
        ),
      })),
    };
  });
}
