import { countMoves } from '../diff/match.js';
import { withinLimit } from '../model/deadline.js';
import { type Diagnostic, InputError, ReasonError, reasonOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import type { Locate } from '../model/draft.js';
import { isObject, type Json } from '../model/json.js';
import type { OutputShape } from '../model/output-shape.js';
import { noDifference } from '../model/report.js';
import { m } from '../words/message.js';
import { asBuffer, type Codec, decode } from '../write/formats.js';
import { parseNear } from '../write/json-near.js';
import { keysInOrder, orderIn, undoShape } from '../write/shape.js';
import { type Arranged, arrange } from './arrange.js';
import type { OutputVersions } from './cleared-marks.js';
import { compareRecords } from './compare-output.js';
import type { Finished } from './finish.js';
import { namesOf, type OutputResult, type TableSpec } from './job.js';

type Output = TableSpec['outputs'][number];

/** Makes the bytes of one output, and says how its records differ from those that the file has now. */
export async function encodeOutput(
  table: Finished,
  spec: TableSpec,
  output: Output,
  mostChanges: number,
  codec: Codec,
): Promise<OutputResult & { findings?: Diagnostic[]; versions?: OutputVersions }> {
  const { format, target, before: old, writtenAs = output } = output;
  const arranged = arrange(table, spec, output);
  const bytes = output.render
    ? await runRender(arranged.written, spec, output)
    : codec.encode(arranged.written, output, spec.recipe);
  const made = { bytes, hash: digest(bytes), ...(arranged.shape && { shape: arranged.shape }) };
  const isRelaid = format === 'bin' && !codec.isSameLayout?.(writtenAs, output);
  if (old && asBuffer(old).equals(bytes)) {
    const versions = { target, before: arranged.records, after: arranged.records };
    return { ...made, difference: noDifference(), hasNewLayout: isRelaid, versions };
  }

  const { before, after, reordered } = versionsToCompare(arranged, bytes, spec, output, codec);
  // A shortened list is for the screen, which does not spell out a new file.
  const listed = before !== undefined || mostChanges === Infinity ? mostChanges : 0;
  const locate = locatorOf(table, output, arranged, after);
  const { difference, findings } = compareRecords(table, spec, { before, after, locate, most: listed });
  const hasNewLayout = isRelaid || (format === 'bin' && old !== undefined && before === undefined);
  const versions = before === undefined ? undefined : { target, before, after };
  return { ...made, hasNewLayout, difference: { ...difference, ...(reordered && { reordered }) }, findings, versions };
}

/** The records in the old file and in the new one. */
function versionsToCompare(
  { records, written, shape }: Arranged,
  bytes: Uint8Array,
  { recipe, previous }: TableSpec,
  output: Output,
  codec: Codec,
): { before?: Json; after: Json; reordered?: number } {
  const { format, before: old, writtenAs = output } = output;
  if (output.render) {
    // Rendered text cannot be read back. Without the data that it was made from, its changes are not known.
    const known =
      previous && output.target === undefined && !output.isTranslation && !shape?.empty
        ? decode(previous, { format: 'json' })
        : records;
    return { before: old && known, after: records };
  }
  const near =
    old && format === 'json' && !output.frontEnd && parseNear(asBuffer(old), asBuffer(bytes), written, recipe.indent);
  // Lua cannot tell an empty list from an empty object, so compare what it can tell.
  const [was, now] = [
    near || (old && codec.parse(old, writtenAs)),
    old && format === 'lua' ? codec.parse(bytes, output)! : written,
  ];
  if (!shape) return { before: was, after: now };
  if (was === undefined) return { after: undoShape(now, shape)! };
  return { before: undoShape(was, shape), after: undoShape(now, shape)!, reordered: movesBetween(was, now, shape) };
}

function movesBetween(was: Json, now: Json, shape: OutputShape): number {
  const places = new Map(orderIn(was, shape).map((id, i) => [id, i]));
  return countMoves(orderIn(now, shape).map((id) => places.get(id) ?? -1));
}

async function runRender(data: Json, spec: TableSpec, output: Output): Promise<Uint8Array> {
  try {
    // It gets a copy, so that it cannot change what the table's other outputs get.
    const text: unknown = await withinLimit(spec.recipe.limits, 'transformTime', () =>
      output.render!(structuredClone(data), {
        ...namesOf(spec),
        ...(output.language && { language: output.language }),
      }),
    );
    if (typeof text === 'string' || text instanceof Uint8Array) return Buffer.from(text);
    throw new ReasonError(m('convert.returnedNoText'));
  } catch (thrown) {
    const hint = m('convert.renderFailedHint');
    throw new InputError('transform-failed', m('convert.renderFailed', { reason: reasonOf(thrown) }), hint);
  }
}

/** Finds the cell of a value in the data that is `compared`, whose indexes may not be those of the whole table. */
function locatorOf(table: Finished, { target }: Output, { records, order = [] }: Arranged, compared: Json): Locate {
  const { data, targets, locate } = table;
  if (!Array.isArray(compared)) return locate;
  let steps: readonly (string | number)[];
  if (isObject(records)) steps = keysInOrder(records, order);
  else if (target !== undefined && Array.isArray(data) && data.length !== compared.length)
    steps = [...data.keys()].filter((i) => targets?.get(data[i]!)?.includes(target) ?? true);
  else return locate;
  // A wrong cell is worse than none.
  return ([first, ...rest]) => {
    const step = steps.length === compared.length ? steps[Number(first)] : undefined;
    return step === undefined ? undefined : locate([step, ...rest]);
  };
}
