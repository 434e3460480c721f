import { InputError } from '../../model/diagnostic.js';
import { ensure, getOwn, isScalar, type Json, type JsonObject, type Scalar, setOwn } from '../../model/json.js';
import type { Path, Step } from '../../model/key-path.js';
import type { Link } from '../../model/link.js';
import { show } from '../../model/text.js';
import { Pattern } from '../../schema/patterns.js';
import type { Finding } from '../../schema/typing.js';
import { type Bean, type BeanField, beanOf, type LubanTable, splitList, type Type } from '../model.js';
import { parseBounds } from '../../layout/luban-sheet/type-text.js';
import { listOf, m, type Text } from '../../words/message.js';
import { Scalars } from './scalars.js';

function isWithin(value: number, range: string): boolean {
  const { low = -Infinity, high = Infinity, excludesLow, excludesHigh } = parseBounds(range) ?? {};
  return (excludesLow ? value > low : value >= low) && (excludesHigh ? value < high : value <= high);
}

/** The file that a `path` attribute makes of a value, and the endings of which it may have any. */
function assetOf(value: string, rule: string): Pick<Link, 'value' | 'endings'> | undefined {
  const [kind = '', pattern = '*'] = rule.split(';');
  if (value === '' && kind.endsWith('?')) return undefined;
  if (kind.startsWith('ue'))
    return {
      value: value
        .replace(/^\w+'(.*)'$/, '$1')
        .replace(/^\/Game\//, '')
        .replace(/\.[^/]*$/, ''),
      endings: ['.uasset', '.umap'],
    };
  if (kind.startsWith('godot')) return { value: value.replace(/^res:\/\//, '') };
  return { value: kind.startsWith('unity') ? value.replace(/\[[^[]*\]$/, '') : pattern.replace('*', () => value) };
}

/** Most fields are plain values without a validator, a link or a text to look up. */
const needsVisit = ({ type: { kind, element, refs, attributes = {} } }: BeanField): boolean =>
  kind === 'bean' ||
  kind === 'text' ||
  element !== undefined ||
  refs !== undefined ||
  Object.keys(attributes).length > 0;

/** Runs the validators on a table's records, gathers their links, and puts texts in place of their keys. */
export class Validators {
  readonly findings: Finding[] = [];
  readonly links: Link[] = [];
  private readonly path: Step[] = [];
  private readonly patterns = new Map<string, Pattern>();
  private readonly fieldsToVisit = new Map<Bean, BeanField[]>();
  private readonly texts?: Map<string, string>;
  private readonly scalars: Scalars;
  private checks = true;

  constructor(private readonly table: LubanTable) {
    this.texts = table.texts && new Map(table.texts.entries);
    this.scalars = new Scalars(table);
  }

  run(record: JsonObject, index: number, checks: boolean): void {
    this.checks = checks;
    this.visit(record, this.table.type, index);
  }

  private report(code: Finding['code'], message: Text, hint: Text, path: Path = [...this.path]): void {
    if (this.checks) this.findings.push({ code, message, hint, path });
  }

  private visit(value: Json, type: Type, step: Step): Json {
    this.path.push(step);
    let result = value;
    if (isScalar(value)) result = this.scalar(value, type);
    else if (Array.isArray(value)) this.container(value, type);
    else {
      const bean = beanOf(this.table, type, getOwn(value, '$type'));
      for (const field of ensure(this.fieldsToVisit, bean, () => bean.fields.filter(needsVisit))) {
        const member = getOwn(value, field.name);
        if (member !== undefined) setOwn(value as JsonObject, field.name, this.visit(member, field.type, field.name));
      }
    }
    this.path.pop();
    return result;
  }

  private container(items: Json[], { attributes: { size, index } = {}, key, element }: Type): void {
    if (size !== undefined && !isWithin(items.length, size))
      this.report(
        'out-of-range',
        m('lubanData.wrongSize', { count: items.length, size }),
        m('lubanData.wrongSizeHint'),
      );
    const seen = new Set<Json | undefined>();
    for (const [i, item] of items.entries()) {
      if (key) {
        const pair = item as Json[];
        this.path.push(i);
        items[i] = [this.visit(pair[0]!, key, 0), pair[1] === undefined ? null : this.visit(pair[1], element!, 1)];
        this.path.pop();
      } else if (item !== undefined) items[i] = this.visit(item, element!, i);
      const own = index === undefined ? undefined : getOwn(item, index);
      if (own !== undefined && seen.has(own))
        this.report(
          'duplicate-value',
          m('lubanData.duplicateElement', { value: show(own), field: index! }),
          m('lubanData.changeOne'),
          [...this.path, i, index!],
        );
      seen.add(own);
    }
  }

  private scalar(value: Scalar, type: Type): Json {
    const { refs, attributes } = type;
    const { isStrict, assetFolder, texts } = this.table;
    const isDefault = value === 0 || value === '' || value === false;
    const link = (own: Omit<Link, 'path'>): void => {
      if (this.checks) this.links.push({ ...own, path: [...this.path], ...(!isStrict && { isSoft: true }) });
    };
    if (refs && !(refs.isOptional && isDefault))
      link({ kind: 'ref', name: refs.names[0]!, or: refs.names.slice(1), value: String(value) });
    if (attributes) {
      const { range, set, regex, path } = attributes;
      if (attributes['not-default'] && isDefault)
        this.report(
          'missing-value',
          m('lubanData.defaultValue', { value: show(value) }),
          m('lubanData.defaultValueHint'),
        );
      if (range !== undefined && !isWithin(Number(value), range))
        this.report(
          'out-of-range',
          m('lubanData.outOfRange', { value: show(value), range }),
          m('lubanData.outOfRangeHint'),
        );
      if (set !== undefined) this.checkSet(value, type, splitList(set.replace(/^\((.*)\)$/, '$1')));
      if (regex !== undefined && !ensure(this.patterns, regex, () => new Pattern(regex, '')).test(String(value)))
        this.report(
          'invalid-value',
          m('lubanData.patternMismatch', { value: show(value), pattern: regex }),
          m('lubanData.patternMismatchHint'),
        );
      const asset = path !== undefined && assetFolder !== undefined ? assetOf(String(value), path) : undefined;
      if (asset) link({ kind: 'asset', name: assetFolder!, ...asset });
    }
    if (type.kind !== 'text' || !this.texts || value === '') return value;
    const text = this.texts.get(String(value));
    if (text === undefined)
      this.report(
        'unknown-reference',
        m('lubanData.unknownTextKey', { value: show(value) }),
        m('lubanData.unknownTextKeyHint'),
      );
    return (texts!.replacesKeys ? text : undefined) ?? value;
  }

  private checkSet(value: Scalar, type: Type, allowed: readonly string[]): void {
    const matches = (text: string): boolean => {
      try {
        return this.scalars.parse({ value: text }, type) === value;
      } catch (thrown) {
        if (thrown instanceof InputError) return false;
        throw thrown;
      }
    };
    if (!allowed.some(matches))
      this.report(
        'not-allowed',
        m('lubanData.notInSet', { value: show(value), allowed: listOf(allowed) }),
        m('lubanData.typeOneOfThem'),
      );
  }
}
