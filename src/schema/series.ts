// `x-order` and `x-sum`: the rules that are about several records at once.
import { inDecimal } from '../model/decimal.js';
import { getPath, isObject, isScalar, type Json, type Scalar } from '../model/json.js';
import { formatPath, type Path, type Step } from '../model/key-path.js';
import { ORDERS, type SchemaObject } from '../model/schema.js';
import { show } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import type { Fits, Shape } from './shape.js';
import type { Finding } from './typing.js';

type Member = [Step, Json];

function checkOrder(order: string, before: Scalar, value: Scalar, path: Path, other: Path): Finding | undefined {
  const finding = (
    id: 'schema.notConsecutive' | 'schema.notAscending' | 'schema.notDescending',
    hint: Text,
  ): Finding => {
    const message = m(id, { value: show(value), before: show(before), other: formatPath(other) });
    return { code: 'out-of-order', message, hint, path, other };
  };
  if (order === 'consecutive' && typeof before === 'number' && value !== before + 1)
    return finding('schema.notConsecutive', m('schema.notConsecutiveHint', { next: before + 1 }));
  if (order === 'ascending' && value < before) return finding('schema.notAscending', m('schema.notAscendingHint'));
  if (order === 'descending' && value > before) return finding('schema.notDescending', m('schema.notDescendingHint'));
  return undefined;
}

function checkSum(
  { of, equals }: NonNullable<SchemaObject['x-sum']>,
  members: readonly Member[],
  path: Path,
): Finding[] {
  const steps = of?.split('.') ?? [];
  const terms = members.map(([step, member]) => [step, getPath(member, steps) ?? 0] as const);
  // A value that is not a number is reported separately.
  if (terms.length === 0 || terms.some(([, term]) => typeof term !== 'number')) return [];
  const {
    units: [wanted, ...units],
    exponent,
  } = inDecimal([equals, ...terms.map(([, term]) => term as number)]);
  const sum = units.reduce((total, unit) => total + unit, 0n);
  const [total, gap] = [sum, sum > wanted! ? sum - wanted! : wanted! - sum].map((amount) =>
    Number(`${amount}e${exponent}`),
  ) as [number, number];
  const message =
    of === undefined
      ? m('schema.wrongSum', { total, wanted: equals })
      : m('schema.wrongFieldSum', { field: of, total, wanted: equals });
  return sum === wanted
    ? []
    : [
        {
          code: 'wrong-sum',
          message,
          hint: members.every(([, member]) => getPath(member, steps) === undefined)
            ? m('schema.sumFieldMissing', { field: of ?? '' })
            : sum > wanted!
              ? m('schema.subtractAmount', { amount: gap })
              : m('schema.addAmount', { amount: gap }),
          path: [...path, terms[0]![0], ...steps],
        },
      ];
}

/** `rankOf` gives a record's place in its sheets, as an object puts keys that are numbers in their own order. */
export function checkSeries(
  data: Json,
  root: Shape,
  fits: Fits | undefined,
  rankOf: (record: Json) => number,
): Finding[] {
  const findings: Finding[] = [];
  /** `lasts` has the latest value of each ordered column, in the list or table that the value is in. */
  const visit = (
    value: Json,
    open: Shape,
    path: Path,
    column: string,
    lasts: Map<string, [Scalar, Path]>,
    ofList?: unknown,
  ): void => {
    if (value === null || (open.isOpen && !ofList)) return;
    const [shape = open] = open.alternatives(value, fits);
    const order = ORDERS.find((name) => name === (shape.get('x-order') ?? ofList));
    if (isScalar(value)) {
      const [before, other] = lasts.get(column) ?? [];
      const found =
        order && typeof before === typeof value ? checkOrder(order, before!, value, path, other!) : undefined;
      if (found) findings.push(found);
      if (order) lasts.set(column, [value, path]);
      return;
    }
    const members: Member[] = isObject(value) ? Object.entries(value) : [...value.entries()];
    if (path.length === 0) members.sort(([, a], [, b]) => rankOf(a) - rankOf(b));
    const sum = shape.get('x-sum');
    if (isObject(sum)) findings.push(...checkSum(sum, members, path));
    const own = new Map<string, [Scalar, Path]>();
    for (const [step, member] of members) {
      const isNamed = typeof step === 'string' && shape.propertyNames().includes(step);
      visit(
        member,
        shape.child(step),
        [...path, step],
        isNamed ? `${column}.${step}` : '',
        isNamed ? lasts : own,
        isNamed ? undefined : order,
      );
    }
  };
  visit(data, root, [], '', new Map());
  return findings;
}
