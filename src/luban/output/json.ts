import { ensure, getOwn, isScalar, type Json, type JsonObject, setOwn } from '../../model/json.js';
import { encodeJson } from '../../write/json.js';
import { type Bean, beanOf, type TypeWithBeans, type LubanOutput, type Type } from '../model.js';
import { dotNetNumber, isPositional } from './numbers.js';

/** What .NET's most relaxed encoder still escapes. */
const ESCAPED = /[\p{Cc}\p{Cs}\p{Co}\p{Cn}\p{Zl}\p{Zp}\ufeff\u{10000}-\u{10ffff}"\\]|[^\P{Zs} ]/gu;
const SHORT = new Map(Object.entries({ '"': '"', '\\': '\\', '\n': 'n', '\r': 'r', '\t': 't', '\b': 'b', '\f': 'f' }));

const escape = (char: string): string =>
  char
    .split('')
    .map((unit) => `\\${SHORT.get(unit) ?? `u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`}`)
    .join('');
/** Anything but plain ASCII and common Chinese characters. Testing for it is much faster than searching with `ESCAPED`. */
const UNUSUAL = /[^ !#-[\]-~\u4e00-\u9fa5]/;
const isOrdinaryText = (text: string): boolean => !UNUSUAL.test(text) || text.search(ESCAPED) < 0;
const quote = (text: string): string => `"${isOrdinaryText(text) ? text : text.replaceAll(ESCAPED, escape)}"`;

/** Whether Luban writes a value exactly as `JSON.stringify` does. */
function isOrdinary(value: Json, type: Type, output: LubanOutput): boolean {
  switch (type.kind) {
    case 'bean': {
      const record = value as JsonObject;
      const { fields } = beanOf(output, type, record.$type);
      let at = 0;
      for (const key in record) {
        if (key === '$type' && at === 0 && isOrdinaryText(record[key] as string)) continue;
        // The members must be fields of this target, in their order.
        while (at < fields.length && fields[at]!.name !== key) at++;
        if (at === fields.length || !isOrdinary(record[key]!, fields[at++]!.type, output)) return false;
      }
      return true;
    }
    case 'list':
    case 'set':
      return (value as Json[]).every((item) => isOrdinary(item, type.element!, output));
    case 'map':
      return (value as [Json, Json][]).every(
        ([key, item]) => isScalar(key) && isOrdinary(key, type.key!, output) && isOrdinary(item, type.element!, output),
      );
    case 'string':
    case 'text':
      return isOrdinaryText(value as string);
    case 'float':
    case 'double':
      return isPositional(value as number, type.kind);
    default:
      return typeof value === 'number' || typeof value === 'boolean';
  }
}

/** The bytes of Luban's `-d json`. */
export function encodeLubanJson(records: Json, output: LubanOutput): Buffer {
  const { isCompact, lineEnd = '\n' } = output;
  const list: Type = { kind: 'list', element: output.type };
  const hasOrdinaryNames = Object.values(output.beans).every(({ fields }) =>
    fields.every(({ name }) => isOrdinaryText(name)),
  );
  // Our general JSON writer is several times as fast as the one below.
  if (lineEnd === '\n' && hasOrdinaryNames && isOrdinary(records, list, output))
    return encodeJson(records, isCompact ? 0 : 2, false);
  const enclose = (brackets: string, items: readonly string[], margin: string): string =>
    isCompact || items.length === 0
      ? brackets[0] + items.join(',') + brackets[1]
      : `${brackets[0]}${margin}  ${items.join(`,${margin}  `)}${margin}${brackets[1]}`;
  const colon = isCompact ? ':' : ': ';
  const keys = new Map<Bean, string[]>();
  const write = (value: Json, type: Type, margin: string): string => {
    switch (type.kind) {
      case 'bean': {
        const inner = `${margin}  `;
        const tag = getOwn(value, '$type');
        const bean = beanOf(output, type, tag);
        const quotedKeys = ensure(keys, bean, () => bean.fields.map(({ name }) => quote(name) + colon));
        const members = tag === undefined ? [] : [`"$type"${colon}${quote(tag as string)}`];
        for (let i = 0; i < bean.fields.length; i++) {
          const field = bean.fields[i]!;
          const member = getOwn(value, field.name);
          if (member !== undefined) members.push(quotedKeys[i]! + write(member, field.type, inner));
        }
        return enclose('{}', members, margin);
      }
      case 'list':
      case 'set':
        return enclose(
          '[]',
          (value as Json[]).map((item) => write(item, type.element!, `${margin}  `)),
          margin,
        );
      case 'map':
        return enclose(
          '[]',
          (value as [Json, Json][]).map(([key, item]) =>
            enclose('[]', [write(key, type.key!, ''), write(item, type.element!, `${margin}    `)], `${margin}  `),
          ),
          margin,
        );
      case 'string':
      case 'text':
        return quote(value as string);
      case 'float':
      case 'double':
        return dotNetNumber(value as number, type.kind);
      default:
        return `${value as number | string | boolean}`;
    }
  };
  return Buffer.from(write(records, list, lineEnd));
}

/** JSON in which a whole number that no double can hold has become the text of its digits. */
export const withLongsQuoted = (text: string): string =>
  /\d{16}/.test(text)
    ? text.replaceAll(/"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.])-?\d{16,}(?![\d.eE])/g, (found) =>
        found.startsWith('"') || Number.isSafeInteger(Number(found)) ? found : `"${found}"`,
      )
    : text;

/** The records with only the fields that a layout has. */
export function project(value: Json, layout: TypeWithBeans, type: Type = { kind: 'list', element: layout.type }): Json {
  if (type.kind === 'map')
    return (value as [Json, Json][]).map(([key, item]) => [key, project(item, layout, type.element)]);
  if (type.element) return (value as Json[]).map((item) => project(item, layout, type.element));
  if (type.kind !== 'bean') return value;
  const tag = getOwn(value, '$type');
  const copy: JsonObject = tag === undefined ? {} : { $type: tag };
  for (const field of beanOf(layout, type, tag).fields) {
    const member = getOwn(value, field.name);
    if (member !== undefined) setOwn(copy, field.name, project(member, layout, field.type));
  }
  return copy;
}

/** Whether a target gets every field of a table, so that its records need no copy. */
export const hasAllFields = (output: LubanOutput, table: TypeWithBeans): boolean =>
  Object.values(output.beans).every(({ name, fields }) => fields.length === table.beans[name]!.fields.length);
