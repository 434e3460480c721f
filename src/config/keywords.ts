import { type Diagnostic, messageOf, notice, type Problem, warning } from '../model/diagnostic.js';
import { isObject } from '../model/json.js';
import { draftOf, eachSchema, KEYWORDS_SINCE, ORDERS, type SchemaObject } from '../model/schema.js';
import { nearest, suggestion } from '../model/suggest.js';
import { show } from '../model/text.js';
import { m, oneOf, type Text } from '../words/message.js';

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isReplacements = (value: unknown): boolean =>
  isObject(value) && Object.entries(value).every(([from, to]) => from !== '' && typeof to === 'string');

const OWN_KEYWORDS = new Map<string, [test: (value: unknown) => boolean, wanted: Text]>([
  ['x-ref', [isText, m('config.tableName')]],
  ['x-unique', [(value) => typeof value === 'boolean', m('config.boolean')]],
  ['x-index', [(value) => typeof value === 'boolean', m('config.boolean')]],
  ['x-translate', [(value) => typeof value === 'boolean', m('config.boolean')]],
  [
    'x-order',
    [
      (value) => !Number.isNaN(Number(value)) || ORDERS.includes(value as string),
      oneOf(['ascending', 'descending', 'consecutive']),
    ],
  ],
  [
    'x-sum',
    [
      (value) =>
        isObject(value) && typeof value.equals === 'number' && Object.keys(value).length === (isText(value.of) ? 2 : 1),
      m('config.sumRule'),
    ],
  ],
  ['x-asset', [isText, m('config.folder')]],
  ['x-labels', [isObject, m('config.labelMap')]],
  ['x-separator', [(value) => isText(value) || (isNames(value) && String(value) !== ''), m('config.textOrTexts')]],
  ['x-parse-json', [(value) => typeof value === 'boolean', m('config.boolean')]],
  ['x-trim', [(value) => typeof value === 'boolean', m('config.boolean')]],
  ['x-replace', [isReplacements, m('config.replacementMap')]],
  ['x-key-separator', [isText, m('config.text')]],
  ['x-positions', [isNames, m('config.nameList')]],
  ['x-round', [(value) => value === 'truncate' || value === 'nearest', oneOf(['truncate', 'nearest'])]],
  ['x-column-header', [isText, m('config.text')]],
  ['x-ignore-columns', [isNames, m('config.nameList')]],
  ['x-targets', [isNames, m('config.nameList')]],
]);

const words = (text: string): string[] => text.trim().split(/\s+/);
/** The keywords that affect validation. */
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
export function faultOfKeywords(node: SchemaObject, where: Text): Omit<Problem, 'code'> | undefined {
  for (const keyword in node) {
    if (!keyword.startsWith('x-')) continue;
    const [test, wanted] = OWN_KEYWORDS.get(keyword) ?? [];
    if (test && !test(node[keyword]))
      return { message: m('config.wrongKeywordValue', { keyword, where, wanted: wanted! }) };
    // Other tools have keywords of their own, but a typo in one of ours would silently turn a check off.
    const intended = [...OWN_KEYWORDS.keys()].find(
      (own) => own !== keyword && own.replace(/s$/, '') === keyword.toLowerCase().replace(/s$/, ''),
    );
    if (intended)
      return { message: m('config.notAKeyword', { keyword, where }), hint: suggestion(keyword, [intended]) };
  }
  if (typeof node.$ref === 'string' && !canBeDecoded(node.$ref))
    return {
      message: m('config.badRefEscape', { ref: show(node.$ref), where }),
      hint: m('config.badRefEscapeHint'),
    };
  for (const pattern of [node.pattern, ...Object.keys(node.patternProperties ?? {})]) {
    try {
      if (typeof pattern === 'string') new RegExp(pattern, 'u').test('');
    } catch (thrown) {
      const reason = messageOf(thrown).replace(/^.*: /s, '');
      return {
        message: m('config.invalidPattern', { pattern: JSON.stringify(pattern), where, reason }),
        hint: m('config.invalidPatternHint'),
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
  const findings = new Map<string, Diagnostic>();
  const foreign: string[] = [];
  eachSchema(document, (node, fragment) => {
    if (foreign.some((start) => `${fragment}/`.startsWith(start))) return;
    const where = (): Text => decodeURIComponent(fragment.slice(1)) || m('config.topLevel');
    const reportOnce = (key: string, message: Text, hint: Text, isWarning: boolean): void => {
      if (!findings.has(key))
        findings.set(key, (isWarning ? warning : notice)('unknown-keyword', message, hint, { file }));
    };
    for (const keyword of Object.keys(node)) {
      const since = KEYWORDS_SINCE.get(keyword) ?? 0;
      if (since > draft)
        reportOnce(
          keyword,
          m('config.keywordNotInDraft', { keyword, where: where() }),
          m('config.keywordNotInDraftHint', { draft: since === 2020 ? '2020-12' : '2019-09' }),
          true,
        );
      if (KNOWN.has(keyword)) continue;
      foreign.push(`${fragment}/${encodeURIComponent(keyword)}/`);
      const intended = SHORT_FOR.get(keyword) ?? intendedWord(keyword, ACTIVE);
      if (intended ?? !keyword.startsWith('x-'))
        reportOnce(
          keyword,
          m('config.unknownKeyword', { keyword, where: where() }),
          intended ? m('common.didYouMean', { name: show(intended) }) : m('config.unknownKeywordHint'),
          intended !== undefined,
        );
    }
    const { format } = node;
    if (typeof format !== 'string' || FORMATS.includes(format)) return;
    const intended = intendedWord(format, FORMATS);
    reportOnce(
      `format:${format}`,
      m('config.unknownFormat', { format: show(format), where: where() }),
      intended ? m('common.didYouMean', { name: show(intended) }) : m('config.unknownFormatHint'),
      intended !== undefined,
    );
  });
  return [...findings.values()];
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

/** The known word that `typed` is probably a typo for. Short words all resemble each other, so they may have only one typo. */
function intendedWord(typed: string, known: readonly string[]): string | undefined {
  const intended = typed.length > 3 ? nearest(typed, known) : undefined;
  const sorted = (text: string): string => text.toLowerCase().split('').toSorted().join('');
  const isClose =
    intended !== undefined &&
    (typed.replace(/^x-/, '').length > 5 ||
      sorted(typed) === sorted(intended) ||
      (Math.abs(typed.length - intended.length) === 1 && typed[0] === intended[0] && typed[1] === intended[1]));
  return isClose ? intended : undefined;
}
