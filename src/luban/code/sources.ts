// The three code targets differ only in what they read from. Each is a `Source` of C# expressions.
import { literal } from '../../codegen/loader/csharp/text.js';
import { EXCEPTION, type Types } from './types.js';

/** A `node` is an expression for the place of a value: a JSON node, or the buffer at its current position. */
export interface Source {
  /** The types that a bean and a table are read from. */
  beanInput: string;
  tableInput: string;
  primitive(keyword: string, node: string): string;
  field(node: string, name: string): string;
  /** Whether a nullable field has a value. */
  has(node: string, name: string): string;
  /** The node of a bean, checked to be one. */
  bean(node: string): string;
  /** Statements that begin to read a container, and expressions for its size and for the item at `${local}i`. */
  open(node: string, local: string): { start: string[]; count: string; item: string };
  /** The key or the value of a map's item. */
  half(node: string, index: 0 | 1): string;
  /** What tells the subtypes of an abstract bean apart. */
  subtype(node: string): string;
  /** A table's input from a file of the feed. */
  parse(text: string): string;
  /** The members of the helper class `Json`, which the expressions call. */
  helpers: string[];
}

const BYTE_BUF = 'global::Luban.ByteBuf';

const BINARY: Source = {
  beanInput: BYTE_BUF,
  tableInput: BYTE_BUF,
  primitive: (keyword, node) => `${node}.Read${keyword[0]!.toUpperCase()}${keyword.slice(1)}()`,
  field: (node) => node,
  has: (node) => `${node}.ReadBool()`,
  bean: (node) => node,
  open: (node, local) => ({ start: [`int ${local}n = ${node}.ReadSize();`], count: `${local}n`, item: node }),
  half: (node) => node,
  subtype: (node) => `${node}.ReadInt()`,
  parse: (text) => `new ${BYTE_BUF}(global::System.Convert.FromBase64String(${text}))`,
  helpers: [],
};

/** What the two JSON libraries share, given a helper class that has `Has`, `Field` and `Array`. */
const jsonSource = (json: string): Pick<Source, 'field' | 'has' | 'open' | 'half' | 'subtype'> => ({
  field: (node, name) => `${json}.Field(${node}, ${literal(name)})`,
  has: (node, name) => `${json}.Has(${node}[${literal(name)}])`,
  open: (node, local) => ({
    start: [`var ${local}a = ${json}.Array(${node});`],
    count: `${local}a.Count`,
    item: `${local}a[${local}i]`,
  }),
  half: (node, index) => `${node}[${index}]`,
  subtype: (node) => `(string)${json}.Field(${node}, "$type")`,
});

const fieldHelper = (node: string): string[] => [
  `public static ${node} Field(${node} bean, string name)`,
  '{',
  '    var value = bean[name];',
  `    if (!Has(value)) throw new ${EXCEPTION}("The field \\"" + name + "\\" is missing.");`,
  '    return value;',
  '}',
];

/** SimpleJSON gives 0 or an empty text for a value of another kind, so each kind is checked. */
function simpleJson(json: string, namespace: string): Source {
  const node = `global::${namespace}.JSONNode`;
  const tag = `global::${namespace}.JSONNodeType`;
  return {
    ...jsonSource(json),
    beanInput: node,
    tableInput: node,
    primitive: (keyword, value) => {
      const checked = `${json}.${keyword === 'bool' ? 'Boolean' : keyword === 'string' ? 'String' : 'Number'}(${value})`;
      // The conversions to `byte` and `short` are in an optional file of SimpleJSON.
      return `(${keyword})${checked}${keyword === 'byte' || keyword === 'short' ? '.AsInt' : ''}`;
    },
    bean: (value) => `${json}.Object(${value})`,
    parse: (text) => `global::${namespace}.JSON.Parse(${text})`,
    helpers: [
      `public static bool Has(${node} value) => value.Tag != ${tag}.None && value.Tag != ${tag}.NullValue;`,
      ...fieldHelper(node),
      ...['Boolean', 'Number', 'String', 'Array', 'Object'].flatMap((kind) => [
        `public static ${node} ${kind}(${node} value)`,
        '{',
        `    if (!value.Is${kind}) throw new ${EXCEPTION}("Expected a JSON ${kind.toLowerCase()}, but found " + value.ToString() + ".");`,
        '    return value;',
        '}',
      ]),
    ],
  };
}

function newtonsoft(json: string): Source {
  const library = 'global::Newtonsoft.Json';
  const [token, array] = [`${library}.Linq.JToken`, `${library}.Linq.JArray`];
  return {
    ...jsonSource(json),
    beanInput: token,
    tableInput: array,
    primitive: (keyword, node) => `(${keyword})${node}`,
    bean: (node) => node,
    // By default, Newtonsoft.Json rewrites a text that looks like a date.
    parse: (text) =>
      `${array}.Load(new ${library}.JsonTextReader(new global::System.IO.StringReader(${text})) { DateParseHandling = ${library}.DateParseHandling.None })`,
    helpers: [
      `public static bool Has(${token} value) => value != null && value.Type != ${library}.Linq.JTokenType.Null;`,
      ...fieldHelper(token),
      `public static ${array} Array(${token} value) => (${array})value;`,
    ],
  };
}

export function sourceOf(types: Types): Source {
  const { format, simpleJsonNamespace } = types.input;
  const json = types.generated(`${types.helpers}.Json`);
  if (format === 'cs-bin') return BINARY;
  return format === 'cs-simple-json' ? simpleJson(json, simpleJsonNamespace) : newtonsoft(json);
}
