// Finds the schema that turns a column's cells into the values that were exported, by trying some on the real typer.
import { getOwn, isObject, isScalar, type Json, type JsonObject, sameJson, type Scalar } from '../../model/json.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { type SchemaObject, typeOf } from '../../model/schema.js';
import { trim } from '../../model/text.js';
import { splitBy } from '../../schema/delimited.js';
import { Shape } from '../../schema/shape.js';
import { Typer } from '../../schema/typing.js';
import { spread, tokenOf, tokensIn } from './tokens.js';

/** A cell, or a piece of one, and the value that it became. */
export type Example = readonly [cell: Scalar, wanted: Json];

const MOST_EXAMPLES = 300;
const MOST_SEPARATORS = 6;
/** A column of texts that were each exported as another text is a list of names only if it has few. */
const MOST_TEXT_LABELS = 32;
const USUAL_SEPARATORS = [';', '|', ','];

/** The types of some values, and nothing that an edit could break. */
export function typesOf(all: readonly Json[]): SchemaObject {
  const values = all.filter((value) => value !== null);
  const types = [...new Set(values.map((value) => (typeof value === 'number' ? 'number' : typeOf(value))))].toSorted();
  const schema: SchemaObject = types.length === 0 ? {} : { type: types.length === 1 ? types[0] : types };
  const items = values.filter((value) => Array.isArray(value)).flat();
  return items.length > 0 && !items.includes(null) ? { ...schema, items: typesOf(items) } : schema;
}

export class CellTypes {
  private readonly typer: Typer;

  /** `separators` are the convention's. */
  constructor(private readonly separators?: readonly string[]) {
    this.typer = new Typer(DEFAULT_LIMITS, separators);
  }

  /** The examples that a schema gives another value for. */
  misses(schema: SchemaObject, examples: readonly Example[]): Example[] {
    const values: Json[] = examples.map(([cell]) => cell);
    const refused = new Set(
      this.typer.run(values, Shape.of({ items: schema }), () => undefined).map(({ path }) => path[0]),
    );
    return examples.filter(([, wanted], i) => refused.has(i) || !sameJson(values[i], wanted));
  }

  /** The schema that reproduces the most examples. `used` are the separators of the lists and objects around them. */
  learn(all: readonly Example[], used: readonly string[] = []): SchemaObject {
    const distinct = [...new Map(all.map((example) => [JSON.stringify(example), example])).values()];
    // The few texts that an exporter has changed must not fall between the samples.
    const changed = distinct.filter(
      ([cell, value]) => typeof cell === 'string' && typeof value === 'string' && cell !== value,
    );
    const examples = [...new Set([...spread(distinct, MOST_EXAMPLES), ...spread(changed, MOST_EXAMPLES)])];
    const wanted = examples.map(([, value]) => value).filter((value) => value !== null);
    const isMostly = (test: (value: Json) => boolean): boolean => wanted.filter(test).length * 2 > wanted.length;
    const typed = isMostly(Array.isArray)
      ? this.lists(examples, used)
      : isMostly(isObject)
        ? this.objects(examples, used)
        : this.scalars(all);
    // Some exporters guess the type of each cell by itself. Where they have, that explains it better than a list of names.
    const isMixed =
      new Set(examples.map(([, value]) => (typeof value === 'number' ? 'number' : typeOf(value)))).size > 1;
    const candidates = isMixed ? typed.toSpliced(1, 0, { 'x-parse-json': true }) : typed;
    const counts = candidates.map((schema) => this.misses(schema, examples).length);
    return candidates[counts.indexOf(Math.min(...counts))]!;
  }

  private scalars(examples: readonly Example[]): SchemaObject[] {
    const wanted = examples.map(([, value]) => value);
    const plain = typesOf(wanted);
    const isWhole = wanted.every(Number.isInteger);
    const rounded = (['truncate', 'nearest'] as const).map((how): SchemaObject => ({
      type: 'integer',
      'x-round': how,
    }));
    return [plain, ...(isWhole ? rounded : []), ...textEdits(plain, examples)].flatMap((schema) => [
      schema,
      ...this.labelled(schema, examples),
    ]);
  }

  /** A schema with labels for the names that it does not explain, if each name always gives the same value. */
  private labelled(schema: SchemaObject, examples: readonly Example[]): SchemaObject[] {
    const misses = this.misses(schema, examples);
    const cells = new Set(examples.map(([cell]) => cell));
    const isRenamed =
      misses.length * 2 > examples.length && cells.size <= MOST_TEXT_LABELS && cells.size < examples.length;
    const isName = ([cell, wanted]: Example): boolean =>
      isScalar(wanted) &&
      (typeof cell === 'boolean'
        ? typeof wanted !== 'boolean'
        : typeof cell === 'string' &&
          /[^\d\s.,%+-]|^\s*-+\s*$/.test(cell) &&
          (typeof wanted !== 'string' || (isRenamed && tokenOf(cell) !== tokenOf(wanted))));
    const labels = new Map<string, Json>();
    for (const [cell, wanted] of misses.filter(isName)) {
      const name = trim(String(cell));
      if (labels.has(name) && labels.get(name) !== wanted) return [];
      labels.set(name, wanted);
    }
    if (labels.size === 0) return [];
    if (misses.some(([cell]) => typeof cell === 'boolean')) addOpposite(labels);
    const sorted = [...labels].toSorted(([, a], [, b]) => (typeof a === 'number' && typeof b === 'number' ? a - b : 0));
    // Any text would pass as a string, so a name that is not listed needs an `enum` to refuse it.
    const listed = schema.type === 'string' && isRenamed && typeof misses[0]![0] === 'string';
    const allowed = listed && { enum: [...new Set(examples.map(([, wanted]) => wanted))] };
    return [{ ...schema, ...allowed, 'x-labels': Object.fromEntries(sorted) }];
  }

  private lists(examples: readonly Example[], used: readonly string[]): SchemaObject[] {
    const lists = examples.filter((example): example is [Scalar, Json[]] => Array.isArray(example[1]));
    const plain = typesOf(lists.map(([, list]) => list));
    const hasSeveral = lists.some(([, list]) => list.length > 1);
    const present = separatorsIn(lists, used);
    // Where no cell has two items, any separator that the cells do not use for something else will do.
    const spare = [...(this.separators ?? []), ...USUAL_SEPARATORS].filter(
      (mark) => ![...present, ...used].includes(mark),
    );
    // Designers mix separators, such as `;` and a line break, where the exporter takes either.
    const likely = present.filter((mark) => !/[ .-]/.test(mark));
    const mixed = likely.flatMap((mark, i) => likely.slice(i + 1).map((other) => [mark, other]));
    const several = [...present, ...mixed, ...(likely.length > 2 ? [likely] : [])];
    const split = (hasSeveral ? several : spare.slice(0, 1)).flatMap((separator): SchemaObject[] => {
      const matched = lists
        .map(([cell, list]) => [piecesOf(String(cell).replace(/^\s*\[(.*)\]\s*$/s, '$1'), separator), list] as const)
        .filter(([pieces, list]) => pieces.length === list.length);
      if (matched.length === 0 || (hasSeveral && !matched.some(([, list]) => list.length > 1))) return [];
      const pieces = matched.flatMap(([found, list]) => found.map((piece, i): Example => [piece, list[i]!]));
      return [{ type: 'array', 'x-separator': separator, items: this.learn(pieces, used.concat(separator)) }];
    });
    const isJson = lists.every(([cell]) => /^\s*[[{"]/.test(String(cell)));
    return hasSeveral && !isJson ? [...split, plain] : [plain, ...split];
  }

  private objects(examples: readonly Example[], used: readonly string[]): SchemaObject[] {
    const objects = examples.filter((example): example is [Scalar, JsonObject] => isObject(example[1]));
    const present = separatorsIn(objects, used);
    const spare = USUAL_SEPARATORS.filter((mark) => ![...present, ...used].includes(mark)).slice(0, 1);
    return [
      { type: 'object' },
      ...[...present, ...spare].flatMap((separator) => this.byKeys(objects, separator, present, used)),
      ...(present.length > 0 ? present : spare).flatMap((separator) => this.byPosition(objects, separator, used)),
    ];
  }

  private byKeys(
    objects: readonly [Scalar, JsonObject][],
    separator: string,
    signs: readonly string[],
    used: readonly string[],
  ): SchemaObject[] {
    return signs.flatMap((sign): SchemaObject[] => {
      const entries = objects.flatMap(([cell, object]) =>
        piecesOf(cell, separator).map((piece): [string, Json | undefined] => {
          const at = piece.indexOf(sign);
          return [trim(piece.slice(at + sign.length)), at < 0 ? undefined : getOwn(object, trim(piece.slice(0, at)))];
        }),
      );
      const found = entries.filter((entry): entry is [string, Json] => entry[1] !== undefined);
      if (sign === separator || found.length * 2 <= entries.length) return [];
      const values = this.learn(found, [...used, separator]);
      return [{ type: 'object', 'x-separator': separator, 'x-key-separator': sign, additionalProperties: values }];
    });
  }

  private byPosition(
    objects: readonly [Scalar, JsonObject][],
    separator: string,
    used: readonly string[],
  ): SchemaObject[] {
    const rows = objects.map(([cell, object]) => ({ pieces: piecesOf(cell, separator), object }));
    const names = positionsOf(rows);
    if (names.length === 0) return [];
    const inner = [...used, separator];
    const properties = names.map((name, i): [string, SchemaObject] => {
      const filled = rows.flatMap(({ pieces, object }) =>
        pieces[i] && Object.hasOwn(object, name) ? { pieces, wanted: object[name]! } : [],
      );
      const own = this.learn(
        filled.map(({ pieces, wanted }) => [pieces[i]!, wanted]),
        inner,
      );
      const takesRest = i === names.length - 1 && own.type === 'array' && own['x-separator'] === undefined;
      const schema = takesRest ? typesOf(filled.map(({ wanted }) => wanted)) : own;
      // The exporter may have filled in a part that was left out.
      const [blank, other] = new Set(
        rows.flatMap(({ pieces, object }) => (pieces[i] ? [] : (JSON.stringify(getOwn(object, name)) ?? ''))),
      );
      return [name, blank && other === undefined ? { ...schema, default: JSON.parse(blank) as Json } : schema];
    });
    const required = names.filter((_, i) => rows.every(({ pieces }) => pieces[i]));
    return [
      {
        type: 'object',
        'x-positions': names,
        'x-separator': separator,
        properties: Object.fromEntries(properties),
        required,
      },
    ];
  }
}

/** What exporters commonly replace in a text. */
const REPLACEMENTS: readonly (readonly [from: string, to: string])[] = [
  ['\\n', '\n'],
  ['\\r', '\r'],
  ['\\t', '\t'],
  ['\\"', '"'],
  ['\\\\', '\\'],
  ['\n', '\\n'],
  ['\n', '\r\n'],
  ['\n', '<br>'],
  ['\n', ' '],
  ['\n', ''],
  ['，', ','],
];

/** Schemas that trim a text, or make the replacements that bring the cells closer to what was exported. */
function textEdits(plain: SchemaObject, examples: readonly Example[]): SchemaObject[] {
  const changed = examples.flatMap(([cell, wanted]) =>
    typeof cell === 'string' && typeof wanted === 'string' && cell !== wanted ? { cell, wanted } : [],
  );
  if (changed.length === 0) return [];
  const seen = REPLACEMENTS.filter(([from, to]) =>
    changed.some(({ cell, wanted }) => cell.includes(from) && trim(cell.replaceAll(from, to)) === trim(wanted)),
  );
  const replacing = seen.length > 0 ? [{ ...plain, 'x-replace': Object.fromEntries(seen.toReversed()) }] : [];
  return [...replacing, ...[plain, ...replacing].map((schema) => ({ ...schema, 'x-trim': true }))];
}

function piecesOf(cell: Scalar, separator: string | string[]): string[] {
  const pieces = splitBy(trim(String(cell)), separator).map(trim);
  return pieces.at(-1) === '' ? pieces.slice(0, -1) : pieces;
}

/** The signs in some cells, the most frequent first. A doubled one, such as `||`, counts as a sign of its own. */
function separatorsIn(examples: readonly Example[], used: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const [cell] of examples)
    for (const sign of new Set(trim(String(cell)).match(/([^\p{L}\p{N}[\]{}"'\r])\1?|(?<=\d)x(?=\d)/gu)))
      counts.set(sign, (counts.get(sign) ?? 0) + (/[ .-]/.test(sign) ? 0.5 : 1));
  return [...counts]
    .filter(([sign]) => !used.includes(sign))
    .toSorted((a, b) => b[1] - a[1])
    .slice(0, MOST_SEPARATORS)
    .map(([sign]) => sign);
}

/** The properties in the order of the pieces that hold their values. Those that cannot be told keep the export's order. */
function positionsOf(rows: readonly { pieces: string[]; object: JsonObject }[]): string[] {
  const names = [...new Set(rows.flatMap(({ object }) => Object.keys(object)))];
  if (names.length > Math.max(...rows.map(({ pieces }) => pieces.length))) return [];
  const votes = names.flatMap((name, nth) =>
    names.map((_, place) => {
      const agrees = ({ pieces, object }: (typeof rows)[number]): boolean => {
        const [first = ''] = tokensIn(getOwn(object, name));
        return pieces[place] !== undefined && Object.hasOwn(object, name) && tokenOf(pieces[place]) === first;
      };
      return { name, place, count: rows.filter(agrees).length + Number(nth === place) / 2 };
    }),
  );
  const placed = new Map<number, string>();
  for (const { name, place } of votes.toSorted((a, b) => b.count - a.count))
    if (!placed.has(place) && ![...placed.values()].includes(name)) placed.set(place, name);
  return names.map((_, place) => placed.get(place)!);
}

/** A column that has only been true so far will be false one day, and the other way round. */
function addOpposite(labels: Map<string, Json>): void {
  const spellings: [Json, Json][] = [
    ['TRUE', 'FALSE'],
    ['True', 'False'],
    ['1', '0'],
    [1, 0],
  ];
  const [yes, no] = spellings.find(([a, b]) => labels.get('true') === a || labels.get('false') === b) ?? [];
  if (yes !== undefined) labels.set('true', labels.get('true') ?? yes).set('false', labels.get('false') ?? no!);
}
