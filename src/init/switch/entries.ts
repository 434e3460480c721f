// Turns what has been reproduced into tables with the options of their tasks, alike wherever they can be.
import { posix } from 'node:path';
import type { OutputOptions } from '../../config/types.js';
import { ensure } from '../../model/json.js';
import { type Fill, placeholdersIn } from '../../model/placeholders.js';
import type { SchemaObject } from '../../model/schema.js';
import { stemOf } from '../../plan/naming.js';
import type { Surveyed } from '../survey.js';
import { pathBelow } from '../tasks.js';
import { targetsOf } from './attempt.js';
import { byFrequency } from './candidates.js';
import { type AllowedEmpties, bothAllow, emptyOption } from './empties.js';
import { constantsBeside } from './exports.js';
import { type Attempt, isReproduced, type Reading, type Reproduction, sideOf } from './model.js';
import { chooseTemplates } from './templates.js';

/** One table of the config to be. Those that differ only in their sheets and schemas can share a task. */
export interface Entry {
  sheets: Surveyed[];
  /** The sheets that are nested in it. */
  children: Surveyed[];
  reading: Reading;
  outputs: OutputOptions[];
  schema?: SchemaObject;
}

/** `top` is the folder that all the workbooks are below. */
export function fillOf({ book: { file }, name }: Surveyed, top: string): Fill {
  return { folder: pathBelow(top, posix.dirname(file)), book: stemOf(file), sheet: name };
}

interface Output extends Reproduction {
  attempt: Attempt;
}

/** With `isLiteral`, the paths have no placeholders. */
export function entriesOf(attempts: readonly Attempt[], top: string, isLiteral: boolean): Entry[] {
  const outputs = attempts.flatMap((attempt) =>
    attempt.outputs
      .filter((output) => isReproduced(output) && !output.isTranslation)
      .map((output): Output => ({ ...output, attempt })),
  );
  const places = outputs.map(({ exported, attempt }) => ({
    place: { path: attempt.source.split?.files.get(exported)?.path ?? exported.file.path, wrap: exported.wrap },
    fills: attempt.source.views.map(({ source }) => fillOf(source, top)),
  }));
  const templates = isLiteral ? places.map(({ place }) => place) : chooseTemplates(places);
  const alike = new Map<string, Output[]>();
  for (const [i, output] of outputs.entries()) ensure(alike, posix.dirname(templates[i]!.path), () => []).push(output);
  const shared = new Map([...alike.values()].flatMap((group) => [...sharedOptions(group)]));

  const entries = new Map<Attempt, Map<string, Entry>>();
  for (const [i, output] of outputs.entries()) {
    const { attempt } = output;
    const { path, wrap } = templates[i]!;
    const options: OutputOptions = {
      path,
      ...(posix.extname(path).toLowerCase() !== '.json' && { format: 'json' }),
      ...shared.get(output),
      ...(wrap.length > 0 && { wrap: wrap.length === 1 ? wrap[0] : wrap }),
      beside: besideOf(output, path, fillOf(attempt.source.views[0]!.source, top)),
    };
    // The outputs of one task have the same placeholders.
    const fans = JSON.stringify(placeholdersIn([path, wrap[0]].join()));
    const { source, children, reading, schema } = attempt;
    const own = ensure(entries, attempt, () => new Map<string, Entry>());
    ensure(own, fans, () => ({
      sheets: source.views.map((view) => view.source),
      children,
      reading,
      schema,
      outputs: [],
    })).outputs.push(options);
  }
  return [...entries.values()].flatMap((own) => [...own.values()]);
}

/** A constant that is the table's name becomes the placeholder that the path has for it. */
function besideOf({ exported }: Output, path: string, fill: Fill): OutputOptions['beside'] {
  const constants = constantsBeside(exported);
  const names = (['book', 'sheet'] as const).filter((part) => placeholdersIn(path)[part]);
  return (
    constants &&
    Object.fromEntries(
      Object.entries(constants).map(([name, value]) => {
        const part = names.find((found) => fill[found] === value);
        return [name, part ? `{${part}}` : value];
      }),
    )
  );
}

/** A table that shows nothing of some option takes that of the others in its folder. */
function sharedOptions(group: readonly Output[]): Map<Output, Omit<OutputOptions, 'path'>> {
  const empties: AllowedEmpties[] = [];
  const emptiesAt = new Map<Output, number>();
  const ranked = byFrequency(group.map((output) => JSON.stringify([...output.empties])));
  const rankOf = (output: Output): number => ranked.indexOf(JSON.stringify([...output.empties]));
  for (const output of group.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const found = empties.findIndex((allowed) => bothAllow(allowed, output.empties));
    const at = found < 0 ? empties.length : found;
    empties[at] = bothAllow(empties[at] ?? new Map(), output.empties)!;
    emptiesAt.set(output, at);
  }

  const side = sideOf(group[0]!.exported);
  // Where the sheets have marks and both sides are exported, a table that has no mark yet may get one.
  const isMarked = group.some(
    ({ attempt }) =>
      attempt.outputs.length > 1 && attempt.reading.convention && targetsOf(attempt.reading.convention).includes(side),
  );
  const needed = byFrequency(group.flatMap(({ targets }) => (targets.includes(undefined) ? [] : targets)));
  const preferred = [...(isMarked || needed.includes(side) ? [side] : []), ...needed, undefined];
  const isKeyedByFirst = group.some(
    ({ exported, attempt }) => exported.ids && attempt.reading.key === true && !attempt.hasIdColumn,
  );
  const hasOmitted = group.some(({ shape }) => shape.omitKey);
  const hasSorted = group.some(({ shape }) => shape.array === 'sorted');
  return new Map(
    group.map((output) => {
      const { shape, exported, targets, attempt } = output;
      const target = preferred.find((found) => targets.includes(found));
      const isTable = attempt.reading.layout === 'table';
      // These are stated for the sake of the tables that will be added.
      const asArray = hasSorted && output.isAscending ? 'sorted' : true;
      const asObject = isKeyedByFirst ? false : undefined;
      const array = !isTable || exported.isSingle ? undefined : exported.ids ? asObject : asArray;
      const omitKey = shape.omitKey ?? ((isTable && exported.ids?.length === 0 && hasOmitted) || undefined);
      const empty = isTable ? emptyOption(empties[emptiesAt.get(output)!]!) : undefined;
      return [
        output,
        { target, array, single: exported.isSingle, omitKey, column: shape.column, fields: shape.fields, empty },
      ];
    }),
  );
}
