// The part of every TypeScript loader that checks parsed JSON and copies it into records.
// Private type names start with `$`, which no name that is made from a user's can.

export const READING = String.raw`
/** The data does not fit the types that this file was generated with. */
export class TableError extends Error {
  readonly table: string;
  /** The record's key, or its position from 0 if the key is not known. */
  readonly record: string | undefined;
  readonly field: string | undefined;

  constructor(problem: string, table: string, record?: string, field?: string) {
    const place = (record === undefined ? '' : ', record ' + record) + (field ? ', field ' + field : '');
    super('Table ' + table + place + ': ' + problem);
    this.name = 'TableError';
    this.table = table;
    this.record = record;
    this.field = field;
  }
}

type $Type =
  | 'any' | 'null' | 'boolean' | 'integer' | 'float' | 'string' | 'date' | 'seconds'
  | readonly ['nullable' | 'list', $Type]
  | readonly ['range', number, number]
  | readonly ['enum' | 'record', number]
  | readonly ['map' | 'pairs', $Type, $Type]
  | readonly ['tuple', readonly $Type[], $Type]
  | readonly ['either', readonly $Type[]];

interface $Record {
  fields: readonly (readonly [name: string, property: string, type: $Type, isRequired: boolean])[];
  refs?: readonly $Ref[];
  union?: { discriminator: string; variants: readonly (readonly [tag: unknown, record: number])[] };
}

type $Object = { [name: string]: unknown };
/** Gives the accessors for the links of a kind of record. */
type $Links = (record: $Record) => PropertyDescriptorMap;

/** A value that does not fit. Its path is filled in on the way out. */
class $Misfit extends Error {
  readonly path: (string | number)[] = [];
}

const isObject = (value: unknown): value is $Object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const memberOf = (value: unknown, name: string): unknown =>
  isObject(value) && Object.prototype.hasOwnProperty.call(value, name) ? value[name] : undefined;

const reasonOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

function misfit(wanted: string, value: unknown): $Misfit {
  const found = value === undefined ? 'nothing' : typeof value === 'bigint' ? value + 'n' : String(JSON.stringify(value));
  return new $Misfit('expected ' + wanted + ', but found ' + (found.length > 60 ? found.slice(0, 60) + '...' : found) + '.');
}

function decodeAt(step: string | number, type: $Type, value: unknown, links: $Links): unknown {
  try {
    return decode(type, value, links);
  } catch (thrown) {
    if (thrown instanceof $Misfit) thrown.path.unshift(step);
    throw thrown;
  }
}

function decodeInteger(value: unknown): number {
  if (typeof value !== 'number' || !Number.isInteger(value)) throw misfit('an integer', value);
  if (Number.isSafeInteger(value)) return value;
  throw new $Misfit('an integer near ' + value + ' is too large for a JavaScript number to hold exactly. Make the column text.');
}

function decodeItems(value: unknown, typeAt: (position: number) => $Type, links: $Links): readonly unknown[] {
  if (!Array.isArray(value)) throw misfit('a list', value);
  return Object.freeze(value.map((item, i) => decodeAt(i, typeAt(i), item, links)));
}

/** Unlike an assignment, fromEntries makes an ordinary member of the key __proto__. */
const mapMembers = (object: $Object, change: (value: unknown, key: string) => unknown): $Object =>
  Object.freeze(Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)])));

/** JSON.stringify writes this map as its pairs, as the file has it. */
function mapOfPairs(pairs: readonly (readonly [unknown, unknown])[]): ReadonlyMap<unknown, unknown> {
  return Object.defineProperty(new Map(pairs), 'toJSON', { value: () => pairs });
}

/** The value that the name of an object's member stands for. */
function keyFromText(type: $Type, text: string): unknown {
  const number = Number(text);
  for (const value of [String(number) === text ? number : text, text === 'true' || (text === 'false' ? false : text)]) {
    try {
      decode(type, value, () => ({}));
      return value;
    } catch {
      // The next form is tried.
    }
  }
  return text;
}

/** Whether an output may have written this for empty cells. */
function isBlank(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).every(isBlank) : !value;
}

function decodeOptional(name: string, type: $Type, value: unknown, links: $Links): unknown {
  if (value === undefined) return undefined;
  const isEmpty = value === null || value === '';
  // This spares the cost of an exception for the most common empty cells.
  if (isEmpty && (type === 'integer' || type === 'float' || type === 'boolean' || type[0] === 'range')) return undefined;
  try {
    return decodeAt(name, type, value, links);
  } catch (thrown) {
    const kind = (type[0] === 'nullable' ? (type[1] as $Type) : type)[0];
    const isZero = kind === 'enum' ? value === 0 : (kind === 'record' || kind === 'tuple') && typeof value === 'object' && isBlank(value);
    if (isEmpty || isZero) return undefined;
    throw thrown;
  }
}

function decodeRecord(declared: $Record, value: unknown, links: $Links): $Object {
  if (!isObject(value)) throw misfit('an object', value);
  const record: $Object = {};
  let kind = declared;
  if (declared.union) {
    const { discriminator, variants } = declared.union;
    const tag = memberOf(value, discriminator);
    const variant = variants.find(([own]) => own === tag);
    if (!variant) {
      const fault = misfit('one of ' + JSON.stringify(variants.map(([own]) => own)), tag);
      fault.path.push(discriminator);
      throw fault;
    }
    kind = $RECORDS[variant[1]]!;
    if (!kind.fields.some(([name]) => name === discriminator)) record[discriminator] = tag;
  }
  for (const [name, property, type, isRequired] of kind.fields) {
    const found = (isRequired ? decodeAt : decodeOptional)(name, type, memberOf(value, name), links);
    if (found !== undefined) record[property] = found;
    // An absent field named constructor or toString must not be inherited from Object.
    else if (property in record) Object.defineProperty(record, property, { value: undefined });
  }
  return Object.freeze(kind.refs ? Object.defineProperties(record, links(kind)) : record);
}

/** Checks a value and makes a frozen copy of it. */
function decode(type: $Type, value: unknown, links: $Links): unknown {
  switch (type) {
    case 'any':
      if (value === undefined) throw misfit('a value', value);
      if (Array.isArray(value)) return decodeItems(value, () => 'any', links);
      return isObject(value) ? decode(['map', 'string', 'any'], value, links) : value;
    case 'null':
      if (value !== null) throw misfit('null', value);
      return value;
    case 'boolean':
      if (typeof value !== 'boolean') throw misfit('true or false', value);
      return value;
    case 'integer':
      return decodeInteger(value);
    case 'float':
      if (typeof value !== 'number') throw misfit('a number', value);
      return value;
    case 'string':
      if (typeof value !== 'string') throw misfit('a text', value);
      return value;
    case 'date':
      if (typeof value !== 'string' || !/^\d{4}-\d\d-\d\d/.test(value)) throw misfit('a date', value);
      return value;
    case 'seconds':
      return new Date(decodeInteger(value) * 1000);
  }
  switch (type[0]) {
    case 'nullable':
      return value === null ? null : decode(type[1], value, links);
    case 'range': {
      const number = decodeInteger(value);
      if (number < type[1] || number > type[2]) throw misfit('an integer from ' + type[1] + ' to ' + type[2], value);
      return number;
    }
    case 'enum':
      if (!$ENUMS[type[1]]!.includes(value)) throw misfit('one of ' + JSON.stringify($ENUMS[type[1]]), value);
      return value;
    case 'record':
      return decodeRecord($RECORDS[type[1]]!, value, links);
    case 'list':
      return decodeItems(value, () => type[1], links);
    case 'tuple':
      return decodeItems(value, (i) => type[1][i] ?? type[2], links);
    case 'map':
      if (!isObject(value)) throw misfit('an object', value);
      return mapMembers(value, (member, key) => decodeAt(key, type[2], member, links));
    case 'pairs': {
      const pairs = decodeItems(value, () => ['tuple', [type[1], type[2]], 'any'], links) as readonly [unknown, unknown][];
      if (pairs.some((pair) => pair.length !== 2)) throw misfit('pairs of a key and a value', value);
      return mapOfPairs(pairs);
    }
    case 'either': {
      const faults: $Misfit[] = [];
      for (const option of type[1]) {
        try {
          return decode(option, value, links);
        } catch (thrown) {
          if (!(thrown instanceof $Misfit)) throw thrown;
          faults.push(thrown);
        }
      }
      throw faults.find(({ path }) => path.length > 0) ?? faults[0];
    }
  }
}
`;
