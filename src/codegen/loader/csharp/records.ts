// Writes the classes of records, the enums, and the functions that read both.
import { fitsWidth, type RecordUnion } from '../../../model/type-model.js';
import type { LoaderField } from '../model.js';
import { Scope } from '../names.js';
import { claimAll, RUNTIME } from './identifiers.js';
import { refMember } from './lookups.js';
import { block, literal, spaced, stringArray, summary } from './text.js';
import { canBeNull, FORMAT_ERROR, present, READER, typeOfField, type Values } from './values.js';

export function recordClass(values: Values, id: string): string[] {
  const { names } = values;
  const { description, parent, union } = values.model.records[id]!;
  const [name, properties, refs] = [names.record(id), names.propertiesOf(id), names.refsOf(id)];
  const [all, own] = [names.allFields(id), names.ownFields(id)];
  const inheritedCount = all.length - own.length;
  const parameters = all.map((field, i) => `, ${values.typeName(typeOfField(field))} value${i}`).join('');
  const passed = all.slice(0, inheritedCount).map((_, i) => `, value${i}`);
  const base = parent === undefined ? '' : ` : base(tables${passed.join('')})`;
  const head = `public ${union ? 'abstract' : 'sealed'} partial class ${name}`;
  const members = spaced([
    refs.length > 0 ? [`private readonly ${RUNTIME}.TableSet tableSet;`] : [],
    block(`internal ${name}(${RUNTIME}.TableSet tables${parameters})${base}`, [
      ...(refs.length > 0 ? ['tableSet = tables;'] : []),
      ...own.map((field, i) => `${properties.get(field.name)} = value${inheritedCount + i};`),
    ]),
    ...own.map((field) => [
      ...summary(field.caption, field.description),
      `public ${values.typeName(typeOfField(field))} ${properties.get(field.name)} { get; }`,
    ]),
    ...refs.map((ref) => refMember(values, ref, properties.get(ref.field.name)!)),
  ]);
  return [
    ...summary(description),
    ...block(parent === undefined ? head : `${head} : ${names.record(parent)}`, members),
  ];
}

function variantChoice({ names }: Values, { discriminator, variants }: RecordUnion): string[] {
  const tag = `${RUNTIME}.Values.Text(tag)`;
  const cases = variants.flatMap(({ tags, record }) =>
    tags.map((value) => {
      const isText = typeof value === 'string';
      const test =
        value === null
          ? 'tag == null'
          : `${isText ? 'tag as string' : `!(tag is string) && ${tag}`} == ${literal(String(value))}`;
      return `if (${test}) return Read${names.record(record)}(reader);`;
    }),
  );
  return [
    `object tag = reader.PeekMember(${literal(discriminator)});`,
    ...cases,
    `throw reader.AtMember(${literal(discriminator)}, "There is no variant \\"" + ${tag} + "\\".");`,
  ];
}

export function recordReader(values: Values, id: string): string[] {
  const name = values.names.record(id);
  const { union } = values.model.records[id]!;
  const declared: LoaderField[] = values.model.records[id]!.fields;
  const head = `public static ${name} Read${name}(${READER} reader)`;
  if (union) return block(head, variantChoice(values, union));
  const fields = values.names.allFields(id).map((field, i) => {
    const type = typeOfField(field);
    const isFromKey = field.isFromKey ?? declared.find((found) => found.name === field.name)?.isFromKey;
    const isChecked = isFromKey === true || !canBeNull(type);
    const fallback =
      isFromKey && `if (!has${i} && reader.Key != null) value${i} = ${values.fromText(present(type), 'reader.Key')};`;
    const check = !canBeNull(type) && `if (!has${i}) throw reader.Missing(${literal(field.name)});`;
    return {
      name: field.name,
      declaration: `var value${i} = default(${values.typeName(type)});${isChecked ? ` bool has${i} = false;` : ''}`,
      reading: `case ${i}: value${i} = ${values.read(type, 'reader')};${isChecked ? ` has${i} = true;` : ''} break;`,
      ending: [fallback, check].filter(Boolean).join(' else '),
    };
  });
  const readings = fields.map(({ reading }) => reading);
  return [
    `private static readonly string[] FieldsOf${name} = ${stringArray(fields.map((field) => field.name))};`,
    '',
    ...block(head, [
      ...fields.map(({ declaration }) => declaration),
      'reader.BeginObject();',
      ...block(
        `for (int field = -1; reader.NextField(FieldsOf${name}, ref field);)`,
        fields.length > 0 ? block('switch (field)', readings) : [],
      ),
      ...fields.map(({ ending }) => ending).filter(Boolean),
      `return new ${name}((${RUNTIME}.TableSet)reader.Owner${fields.map((_, i) => `, value${i}`).join('')});`,
    ]),
  ];
}

/** The members of an enum of texts are numbered in the order of their definition. */
export function enumDeclaration({ model, names }: Values, id: string): string[] {
  const { members, description, isFlags } = model.enums[id]!;
  const identifiers = claimAll(new Scope(), members, ({ name }) => name);
  const isWide = members.some(({ value }) => typeof value === 'number' && !fitsWidth(value, 'int32'));
  const lines = members.flatMap((member, i) => [
    ...summary(member.labels?.join(', '), member.description),
    `${identifiers.get(member)} = ${typeof member.value === 'number' ? member.value : i},`,
  ]);
  return [
    ...summary(description),
    ...(isFlags ? ['[global::System.Flags]'] : []),
    ...block(`public enum ${names.enum(id)}${isWide ? ' : long' : ''}`, lines),
  ];
}

export function enumReader({ model, names }: Values, id: string): string[] {
  const { members, base, isFlags } = model.enums[id]!;
  const name = names.enum(id);
  const refusal = `throw new ${FORMAT_ERROR}("\\"" + ${RUNTIME}.Values.Text(value) + ${literal(`" is not a member of ${name}.`)});`;
  if (base === 'integer') {
    const bits = members.reduce((all, { value }) => all | BigInt(value), 0n);
    const known = [...new Set(members.map(({ value }) => `value == ${value}`))].join(' || ') || 'false';
    return block(`public static ${name} To${name}(long value)`, [
      `if (${isFlags ? `(value & ~(${bits}L)) == 0` : known}) return (${name})value;`,
      refusal,
    ]);
  }
  return spaced([
    [`private static readonly string[] ValuesOf${name} = ${stringArray(members.map(({ value }) => String(value)))};`],
    [`public static string TextOf(${name} value) { return ValuesOf${name}[(int)value]; }`],
    block(`public static ${name} To${name}(string value)`, [
      `int position = global::System.Array.IndexOf(ValuesOf${name}, value);`,
      `if (position >= 0) return (${name})position;`,
      refusal,
    ]),
  ]);
}
