// Most schemas use a dozen keywords, and most data is valid. Compiling one for ajv costs more than converting its table.
import { ensure, isObject, isScalar, type Json } from '../model/json.js';
import { atFragment, draftOf, type SchemaObject } from '../model/schema.js';

/** True only for a value that ajv accepts. Of any other, ajv is the judge. */
export type Proof = (value: Json) => boolean;

type Context = { node: Record<string, unknown>; proofOf: (schema: unknown) => Proof };
/** Nothing, if the argument is not one that every draft allows. */
type Keyword = (argument: unknown, context: Context) => Proof | undefined;

type Member = { proof: Proof; isNeeded: boolean };

class NotPlain extends Error {}

const ANY: Proof = () => true;
const TYPES = new Map<unknown, Proof>([
  ['string', (value) => typeof value === 'string'],
  ['integer', Number.isInteger],
  ['number', Number.isFinite],
  ['boolean', (value) => typeof value === 'boolean'],
  ['null', (value) => value === null],
  ['array', Array.isArray],
  ['object', isObject],
]);

const isSet = (list: unknown): list is Json[] => Array.isArray(list) && new Set(list).size === list.length;
const isMap = (value: unknown): value is Record<string, Json> => isObject(value as Json);
const note: Keyword = (text) => (typeof text === 'string' ? ANY : undefined);
const bound =
  (holds: (value: number, limit: number) => boolean): Keyword =>
  (limit) =>
    Number.isFinite(limit) ? (value) => typeof value !== 'number' || holds(value, limit as number) : undefined;
const size =
  (holds: (value: Json, limit: number) => boolean): Keyword =>
  (limit) =>
    Number.isInteger(limit) && (limit as number) >= 0 ? (value) => holds(value, limit as number) : undefined;
const definitions: Keyword = (schemas, { proofOf }) =>
  isMap(schemas) ? Object.values(schemas).map(proofOf) && ANY : undefined;

const KEYWORDS = new Map<string, Keyword>(
  Object.entries({
    title: note,
    description: note,
    $comment: note,
    default: () => ANY,
    definitions,
    $defs: definitions,
    type: (names) => {
      if (!isSet(names)) return TYPES.get(names);
      const proofs = names.flatMap((name) => TYPES.get(name) ?? []);
      return names.length > 0 && proofs.length === names.length
        ? (value) => proofs.some((proof) => proof(value))
        : undefined;
    },
    enum: (list) => {
      const allowed = new Set(isSet(list) && list.every(isScalar) ? list : []) as Set<Json>;
      return allowed.size > 0 ? (value) => allowed.has(value) : undefined;
    },
    const: (only) => (isScalar(only as Json) ? (value) => value === only : undefined),
    minimum: bound((value, limit) => value >= limit),
    maximum: bound((value, limit) => value <= limit),
    exclusiveMinimum: bound((value, limit) => value > limit),
    exclusiveMaximum: bound((value, limit) => value < limit),
    // A character is one or two units of a string.
    minLength: size(
      (value, least) => typeof value !== 'string' || value.length >= 2 * least - 1 || Array.from(value).length >= least,
    ),
    maxLength: size(
      (value, most) => typeof value !== 'string' || value.length <= most || Array.from(value).length <= most,
    ),
    minItems: size((value, least) => !Array.isArray(value) || value.length >= least),
    maxItems: size((value, most) => !Array.isArray(value) || value.length <= most),
    items: (schema, { proofOf }) => {
      const proof = proofOf(schema);
      return (value) => !Array.isArray(value) || value.every((item) => proof(item));
    },
    required: (names, context) =>
      isSet(names) && names.every((name) => typeof name === 'string') ? membersOnce('required', context) : undefined,
    properties: (_, context) => membersOnce('properties', context),
    additionalProperties: (_, context) => membersOnce('additionalProperties', context),
  } satisfies Record<string, Keyword>),
);

/** The three keywords about members are one walk, which the first of them stands for. */
function membersOnce(keyword: string, { node, proofOf }: Context): Proof | undefined {
  const { properties = {}, required = [], additionalProperties = true } = node;
  if (keyword !== ['properties', 'required', 'additionalProperties'].find((name) => name in node)) return ANY;
  if (!isMap(properties) || !Array.isArray(required) || Object.hasOwn(properties, '__proto__')) return undefined;
  const [other, needed] = [proofOf(additionalProperties), new Set(required)];
  const members = new Map<unknown, Member>();
  for (const name of needed) members.set(name, { proof: other, isNeeded: true });
  for (const name in properties) members.set(name, { proof: proofOf(properties[name]), isNeeded: needed.has(name) });
  // Records repeat their keys in order, so a key is first looked for at its position in the last one.
  const lastNames: string[] = [];
  const lastMembers: (Member | undefined)[] = [];
  return (value) => {
    if (!isObject(value)) return true;
    let missing = needed.size;
    let at = 0;
    for (const name in value) {
      if (lastNames[at] !== name) lastMembers[at] = members.get((lastNames[at] = name));
      const member = lastMembers[at];
      // The keys of a large map are not kept.
      if (at < members.size) at++;
      if (!(member?.proof ?? other)(value[name]!)) return false;
      if (member?.isNeeded) missing--;
    }
    return missing === 0;
  };
}

const both = (first: Proof, second: Proof): Proof =>
  first === ANY ? second : second === ANY ? first : (value) => first(value) && second(value);

/** Nothing, unless the schema is valid and has only these keywords, our own, and `$ref`s to its definitions. */
export function proofFor(root: SchemaObject): Proof | undefined {
  const [made, open] = [new Map<unknown, Proof>(), new Set<unknown>()];
  const keywordOf = (name: string, node: object): Keyword | undefined => {
    if (name.startsWith('x-')) return (argument) => (JSON.stringify(argument)?.includes('"$') ? undefined : ANY);
    if (name === '$schema') return node === root ? note : undefined;
    if (name !== '$ref') return KEYWORDS.get(name);
    return (to) =>
      typeof to === 'string' && /^#\/(\$defs|definitions)\/[\w.-]+$/.test(to)
        ? proofOf(atFragment(root, to))
        : undefined;
  };
  const proofOf = (node: unknown): Proof => {
    if (typeof node === 'boolean') return node ? ANY : () => false;
    return ensure(made, node, () => {
      if (!isMap(node) || open.has(node)) throw new NotPlain();
      open.add(node);
      return Object.entries(node).reduce((all: Proof, [name, argument]) => {
        const proof = keywordOf(name, node)?.(argument, { node, proofOf });
        if (!proof) throw new NotPlain();
        return both(all, proof);
      }, ANY);
    });
  };
  try {
    return root.$schema !== undefined && draftOf(root) === undefined ? undefined : proofOf(root);
  } catch (thrown) {
    if (thrown instanceof NotPlain) return undefined;
    throw thrown;
  }
}
