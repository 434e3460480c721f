import { type Diagnostic, messageOf, notice, type Problem, warning } from '../model/diagnostic.js';
import { isObject } from '../model/json.js';
import { draftOf, eachSchema, KEYWORDS_SINCE, ORDERS, type SchemaObject } from '../model/schema.js';
import { didYouMean, nearest } from '../model/suggest.js';
import { show } from '../model/text.js';
import { t } from '../words/phrase.js';

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isReplacements = (value: unknown): boolean =>
  isObject(value) && Object.entries(value).every(([from, to]) => from !== '' && typeof to === 'string');

const OWN_KEYWORDS = new Map<string, [test: (value: unknown) => boolean, wanted: string]>([
  ['x-ref', [isText, "a table's name"]],
  ['x-unique', [(value) => typeof value === 'boolean', t('true or false')]],
  ['x-index', [(value) => typeof value === 'boolean', t('true or false')]],
  [
    'x-order',
    [
      (value) => !Number.isNaN(Number(value)) || ORDERS.includes(value as string),
      'ascending, descending or consecutive',
    ],
  ],
  [
    'x-sum',
    [
      (value) =>
        isObject(value) && typeof value.equals === 'number' && Object.keys(value).length === (isText(value.of) ? 2 : 1),
      'like { "of": "weight", "equals": 100 }',
    ],
  ],
  ['x-asset', [isText, 'a folder']],
  ['x-labels', [isObject, 'an object from labels to values']],
  [
    'x-separator',
    [(value) => isText(value) || (isNames(value) && String(value) !== ''), 'some text, or a list of texts'],
  ],
  ['x-parse-json', [(value) => typeof value === 'boolean', t('true or false')]],
  ['x-trim', [(value) => typeof value === 'boolean', t('true or false')]],
  ['x-replace', [isReplacements, 'an object from texts to their replacements']],
  ['x-key-separator', [isText, 'some text']],
  ['x-positions', [isNames, 'a list of names']],
  ['x-round', [(value) => value === 'truncate' || value === 'nearest', 'truncate or nearest']],
  ['x-column-header', [isText, 'some text']],
  ['x-ignore-columns', [isNames, 'a list of names']],
  ['x-targets', [isNames, 'a list of names']],
]);

const words = (text: string): string[] => text.trim().split(/\s+/);
/** Those that decide what is valid. */
const ACTIVE = [
  ...OWN_KEYWORDS.keys(),
  ...KEYWORDS_SINCE.keys(),
  ...words(`$ref type nullable enum const default format multipleOf minimum maximum exclusiveMinimum exclusiveMaximum minLength
    maxLength pattern items additionalItems minItems maxItems uniqueItems contains properties patternProperties required
    additionalProperties propertyNames minProperties maxProperties dependencies allOf anyOf oneOf not if then else
    formatMinimum formatMaximum formatExclusiveMinimum formatExclusiveMaximum`),
];
const KNOWN = new Set([
  ...ACTIVE,
  ...words(`$schema $id $anchor $comment $defs $vocabulary definitions title description examples example deprecated readOnly
    writeOnly contentEncoding contentMediaType contentSchema markdownDescription enumDescriptions discriminator`),
]);
const FORMATS =
  words(`date time date-time iso-time iso-date-time duration uri uri-reference uri-template url email hostname ipv4
  ipv6 regex uuid json-pointer json-pointer-uri-fragment relative-json-pointer byte int32 int64 float double password binary`);

/** What makes one object of a schema unusable. */
export function faultOfKeywords(node: SchemaObject, where: string): Omit<Problem, 'code'> | undefined {
  for (const keyword in node) {
    if (!keyword.startsWith('x-')) continue;
    const [test, wanted] = OWN_KEYWORDS.get(keyword) ?? [];
    if (test && !test(node[keyword])) return { message: t('{0} at {1} must be {2}', keyword, where, wanted) };
    // Other tools have keywords of their own, but a near miss of one of ours would switch a check off unseen.
    const twin = [...OWN_KEYWORDS.keys()].find(
      (own) => own !== keyword && own.replace(/s$/, '') === keyword.toLowerCase().replace(/s$/, ''),
    );
    if (twin)
      return { message: t('{0} at {1} is not a keyword', keyword, where), hint: didYouMean(keyword, [twin]).trim() };
  }
  if (typeof node.$ref === 'string' && !canBeDecoded(node.$ref))
    return {
      message: t('The $ref to {0} at {1} has a % that starts no escape', show(node.$ref), where),
      hint: t('A $ref is a URL: write % as %25.'),
    };
  for (const pattern of [node.pattern, ...Object.keys(node.patternProperties ?? {})]) {
    try {
      if (typeof pattern === 'string') new RegExp(pattern, 'u').test('');
    } catch (thrown) {
      const hint = t(
        'Patterns are Unicode regular expressions: put a backslash only before ^ $ \\ . * + ? ( ) [ ] { } | and /, and before each bracket or brace that stands for itself.',
      );
      return {
        message: t(
          'The pattern {0} at {1} is not valid: {2}',
          JSON.stringify(pattern),
          where,
          messageOf(thrown).replace(/^.*: /s, ''),
        ),
        hint,
      };
    }
  }
  return undefined;
}

function canBeDecoded(url: string): boolean {
  try {
    return decodeURIComponent(url) !== undefined;
  } catch {
    return false;
  }
}

/** The keywords of a schema file that have no effect. One that was meant to check something is a warning. */
export function idleKeywords(document: unknown, whole: SchemaObject, file: string): Diagnostic[] {
  const draft = draftOf(whole) ?? 0;
  const said = new Map<string, Diagnostic>();
  const foreign: string[] = [];
  eachSchema(document, (node, fragment) => {
    if (foreign.some((start) => `${fragment}/`.startsWith(start))) return;
    const say = (name: string, why: string, hint: string, isMeant: boolean): void => {
      const message = t(
        '{0} at {1} has no effect: {2}',
        name,
        decodeURIComponent(fragment.slice(1)) || t('the top'),
        why,
      );
      if (!said.has(name)) said.set(name, (isMeant ? warning : notice)('unknown-keyword', message, hint, { file }));
    };
    for (const keyword of Object.keys(node)) {
      const since = KEYWORDS_SINCE.get(keyword) ?? 0;
      if (since > draft)
        say(
          keyword,
          t("the schema's draft does not have it"),
          t('Set $schema to https://json-schema.org/draft/{0}/schema.', since === 2020 ? '2020-12' : '2019-09'),
          true,
        );
      if (KNOWN.has(keyword)) continue;
      foreign.push(`${fragment}/${encodeURIComponent(keyword)}/`);
      const twin = SHORT_FOR.get(keyword) ?? slipFor(keyword, ACTIVE);
      if (twin ?? !keyword.startsWith('x-'))
        say(
          keyword,
          t('it is no keyword'),
          twin
            ? t('Did you mean {0}?', show(twin))
            : t('Start a keyword of your own with x-. A column goes under `properties`.'),
          twin !== undefined,
        );
    }
    const { format } = node;
    if (typeof format !== 'string' || FORMATS.includes(format)) return;
    const twin = slipFor(format, FORMATS);
    say(
      t('The format {0}', show(format)),
      t('it is not known'),
      twin ? t('Did you mean {0}?', show(twin)) : t('Use a `pattern`.'),
      twin !== undefined,
    );
  });
  return [...said.values()];
}

const SHORT_FOR = new Map(
  Object.entries({
    min: 'minimum',
    max: 'maximum',
    unique: 'x-unique',
    ref: 'x-ref',
    regex: 'pattern',
    targets: 'x-targets',
  }),
);

/** Short words are all near each other, so only one slip is allowed in them. */
function slipFor(typed: string, known: readonly string[]): string | undefined {
  const twin = typed.length > 3 ? nearest(typed, known) : undefined;
  const sorted = (text: string): string => text.toLowerCase().split('').toSorted().join('');
  const isClose =
    twin !== undefined &&
    (typed.replace(/^x-/, '').length > 5 ||
      sorted(typed) === sorted(twin) ||
      (Math.abs(typed.length - twin.length) === 1 && typed[0] === twin[0] && typed[1] === twin[1]));
  return isClose ? twin : undefined;
}
