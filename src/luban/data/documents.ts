// Parses data files that are not workbooks, and cells with `#format`. None of them is ever run.
import type { Expression } from 'luaparse';
import { InputError, ReasonError, reasonOf } from '../../model/diagnostic.js';
import { isObject, type Scalar } from '../../model/json.js';
import { load } from '../../model/package.js';
import type { Xml } from '../../read/xml.js';
import { withLongsQuoted } from '../output/json.js';
import { m } from '../../words/message.js';
import { StandaloneXml } from './standalone-xml.js';

/** A value in any of the formats. It has each of the forms that its format lets it be read as. */
export interface Node {
  value?: Scalar;
  items?: (Node | undefined)[];
  members?: Map<string, Node | undefined>;
  /** It has no names, so a bean takes its items in order. */
  isPositional?: boolean;
}

export const DOCUMENT = /\.(json|yml|asset|xml|lua|lit)$/i;

function fromData(data: unknown): Node | undefined {
  if (Array.isArray(data)) return { items: data.map(fromData) };
  if (isObject(data)) return { members: new Map(Object.entries(data).map(([key, member]) => [key, fromData(member)])) };
  return data === null || data === undefined ? undefined : { value: data as Scalar };
}

function parseJson(text: string): Node | undefined {
  const safe = withLongsQuoted(text);
  try {
    return fromData(JSON.parse(safe));
  } catch {
    return fromData(
      load<typeof import('json5')>('json5').parse(safe.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')),
    );
  }
}

/** Every value is text, as its type is known from elsewhere. */
const parseYaml = (text: string): Node | undefined =>
  fromData(load<typeof import('yaml')>('yaml').parse(text, { schema: 'failsafe', logLevel: 'error' }));

function fromLua(node: Expression | undefined): Node | undefined {
  if (node?.type === 'NilLiteral') return undefined;
  if (node?.type === 'StringLiteral') return { value: Buffer.from(node.value, 'latin1').toString() };
  if (node?.type === 'BooleanLiteral') return { value: node.value };
  if (node?.type === 'NumericLiteral') return { value: /^\d{16,}$/.test(node.raw) ? node.raw : node.value };
  if (node?.type === 'UnaryExpression' && node.operator === '-' && node.argument.type === 'NumericLiteral')
    return { value: `-${fromLua(node.argument)!.value}` };
  if (node?.type !== 'TableConstructorExpression')
    throw new ReasonError(m('lubanData.luaCode', { line: node?.loc?.start.line ?? 1 }));
  const items: (Node | undefined)[] = [];
  const members = new Map<string, Node | undefined>();
  for (const field of node.fields) {
    const value = fromLua(field.value);
    members.set(
      field.type === 'TableValue'
        ? String(items.push(value))
        : field.type === 'TableKey'
          ? String(fromLua(field.key)?.value)
          : field.key.name,
      value,
    );
  }
  return { items: [...members.values()], members };
}

function parseLua(text: string): Node | undefined {
  const source = Buffer.from(/^\s*(return\b|--|local\b)/.test(text) ? text : `return ${text}`).toString('latin1');
  const [first] = load<typeof import('luaparse')>('luaparse').parse(source, {
    luaVersion: '5.3',
    encodingMode: 'pseudo-latin1',
    locations: true,
  }).body;
  if (first?.type !== 'ReturnStatement') throw new ReasonError(m('lubanData.luaCodeBeforeReturn'));
  return fromLua(first.arguments[0]);
}

function fromXml(xml: Xml): Node {
  const tag = xml.attribute('type') ?? xml.attribute('__type__');
  const node: Required<Pick<Node, 'items' | 'members'>> = {
    items: [],
    members: new Map(tag === undefined ? [] : [['$type', { value: tag }]]),
  };
  const pieces: string[] = [];
  const visit = (name: string): void => {
    const variant = xml.attribute('variant');
    node.items.push(fromXml(xml));
    node.members.set(Buffer.from(name, 'latin1').toString() + (variant ? `@${variant}` : ''), node.items.at(-1));
  };
  xml.children(visit, undefined, pieces);
  return { ...node, value: pieces.join('') };
}

function parseXml(text: string): Node {
  const xml = new StandaloneXml(text);
  xml.root();
  return fromXml(xml);
}

/** `{1, 'a b', {2, 3}}` */
function parseLite(text: string): Node | undefined {
  const open: Node[] = [{ items: [] }];
  for (const [token] of text.matchAll(/[{},]|\s*(["'])(?:\\.|(?!\1)[^\\])*\1\s*(?=[{},]|$)|(?:\\.|[^{},\\])+/gs)) {
    const [bare, { items }] = [token.trim(), open.at(-1)!];
    if (bare === '{') items!.push(open[open.push({ items: [], isPositional: true }) - 1]);
    else if (bare === '}' && open.length === 1) throw new ReasonError(m('lubanData.unmatchedBrace'));
    else if (bare === '}') open.pop();
    else if (bare !== ',' && bare !== '')
      items!.push(
        bare === 'null' ? undefined : { value: bare.replace(/^(["'])(.*)\1$/s, '$2').replaceAll(/\\(.)/gs, '$1') },
      );
  }
  if (open.length > 1) throw new ReasonError(m('lubanData.unclosedBrace'));
  return open[0]!.items![0];
}

const PARSERS = new Map<string, (text: string) => Node | undefined>([
  ['json', parseJson],
  ['yml', parseYaml],
  ['asset', (text) => [...(parseYaml(text.replace(/^(%.*\s+)*---.*/, ''))?.members?.values() ?? [])][0]],
  ['xml', parseXml],
  ['lua', parseLua],
  ['lit', parseLite],
  ['lite', parseLite],
]);

export function parseDocument(text: string, format: string): Node | undefined {
  const parser = PARSERS.get(format.toLowerCase());
  try {
    if (!parser) throw new ReasonError(m('lubanData.unknownFormat'));
    return parser(text);
  } catch (thrown) {
    // A parser's own message may go on to quote the source, so only its first line is kept.
    const reason = reasonOf(thrown);
    throw new InputError(
      'invalid-value',
      m('lubanData.invalidDocument', {
        format,
        reason: typeof reason === 'string' ? reason.replace(/:?\n[^]*/, '') : reason,
      }),
      m('lubanData.fixSyntax'),
    );
  }
}
