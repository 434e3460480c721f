// Writes the enums, records and tables of a TypeScript loader.
import { fieldNamesOf, type LoaderTable } from '../model.js';
import { camelCase, pascalCase, Scope } from '../names.js';
import { claimAll } from './naming.js';
import { refsOf } from './refs.js';
import { docComment, literal } from './text.js';
import { listOf, type TypeWriter } from './types.js';

export interface Declaration {
  lines: string[];
  /** What the loader's code needs to know about it at run time. */
  description: unknown;
}

export function declareEnum({ model, naming }: TypeWriter, id: string): Declaration {
  const type = model.enums[id]!;
  const name = naming.of(type);
  const memberNames = type.members.map((member) => member.name);
  const identifiers = claimAll(new Scope(), memberNames, pascalCase);
  const values = [...new Set(type.members.map(({ value }) => value))];
  const members = [...new Map(type.members.map((member) => [member.name, member])).values()];
  const lines = [
    ...docComment([type.description, type.isFlags ? 'Its members can be combined bit by bit.' : undefined]),
    `export type ${name} = ${type.isFlags ? 'number' : values.map(literal).join(' | ') || 'never'};`,
    `export const ${name} = {`,
    ...members.flatMap((member) => [
      ...docComment([...(member.labels ?? []), member.description], '  '),
      `  ${identifiers.get(member.name)!}: ${literal(member.value)},`,
    ]),
    '} as const;',
  ];
  return { lines, description: values };
}

function declareUnion({ model, naming }: TypeWriter, id: string): Declaration {
  const type = model.records[id]!;
  const { discriminator, variants } = type.union!;
  const options = variants.map(({ tags, record }) => {
    const variant = model.records[record]!;
    if (variant.fields.some(({ name }) => name === discriminator)) return naming.of(variant);
    return `(${naming.of(variant)} & { readonly ${literal(discriminator)}: ${tags.map(literal).join(' | ')} })`;
  });
  const pairs = variants.flatMap(({ tags, record }) => tags.map((tag) => [tag, naming.records.indexOf(record)]));
  return {
    lines: [...docComment([type.description]), `export type ${naming.of(type)} = ${options.join(' | ') || 'never'};`],
    description: { fields: [], union: { discriminator, variants: pairs } },
  };
}

export function declareRecord(writer: TypeWriter, id: string): Declaration {
  const { model, naming } = writer;
  const type = model.records[id]!;
  if (type.union) return declareUnion(writer, id);
  const { properties } = naming.familyOf(id);
  const refs = refsOf(writer, id);
  const union = type.parent === undefined ? undefined : model.records[type.parent]!.union;
  const tags = union?.variants.find(({ record }) => record === id)?.tags;
  const members = type.fields.flatMap(({ name, type: own, isRequired, caption, description }) => {
    const text = tags && name === union?.discriminator ? tags.map(literal).join(' | ') : writer.text(own);
    return [
      ...docComment([caption, description], '  '),
      `  readonly ${properties.get(name)!}${isRequired ? '' : '?'}: ${text};`,
      ...refs.filter(({ field }) => field === name).map((ref) => `  readonly ${ref.property}: ${ref.text};`),
    ];
  });
  const fields = type.fields.map(({ name, type: own, isRequired }) => [
    name,
    properties.get(name),
    writer.description(own),
    isRequired,
  ]);
  return {
    lines: [...docComment([type.description]), `export interface ${naming.of(type)} {`, ...members, '}'],
    description: { fields, ...(refs.length > 0 && { refs: refs.map(({ description }) => description) }) },
  };
}

/** The name of each index's method. */
function methodsOf({ indexes }: LoaderTable): string[] {
  const names = indexes.map(({ fields }) => fields.map((path) => path.join('.')).join(' and '));
  const claimed = claimAll(new Scope(), names, camelCase);
  const scope = new Scope();
  const methods = new Map(
    [...claimed].map(([name, own]) => [name, scope.claim(`by${own.charAt(0).toUpperCase()}${own.slice(1)}`)]),
  );
  return names.map((name, i) => (names.indexOf(name) === i ? methods.get(name)! : scope.claim(methods.get(name)!)));
}

/** `getter` is the table's member of `Tables`. */
export function declareTable(
  writer: TypeWriter,
  table: LoaderTable,
  position: number,
): Declaration & { getter: string[] } {
  const { model, naming } = writer;
  const { name, file, wrap, container, isSettings, record, key, indexes } = table;
  const property = naming.tables.get(name)!;
  const row = writer.text(record);
  const methods = methodsOf(table);
  const typeName = isSettings ? row : naming.types.claim(pascalCase(`${name} table`));
  const base = key ? `KeyedTable<${writer.textWithoutNull(key.type)}, ${row}>` : `Table<${row}>`;
  const signatures = indexes.map(({ types, isUnique }, i) => {
    const values = types.map((type, at) => `value${types.length > 1 ? at + 1 : ''}: ${writer.textWithoutNull(type)}`);
    return `  ${methods[i]!}(${values.join(', ')}): ${isUnique ? `${row} | undefined` : listOf(row)};`;
  });
  const declared =
    signatures.length > 0
      ? [`export interface ${typeName} extends ${base} {`, ...signatures, '}']
      : [`export type ${typeName} = ${base};`];
  const keyField = key?.field && { names: key.field, properties: naming.pathOf(record, key.field) };
  return {
    lines: isSettings ? [] : declared,
    getter: [
      ...docComment([table.description], '  '),
      `  get ${property}(): ${typeName} {`,
      `    return this.$current.set.table(${position}).view as ${typeName};`,
      '  }',
    ],
    description: {
      name,
      property,
      file,
      wrap,
      container,
      isSettings,
      record: writer.description(record),
      ...(key && { key: { type: writer.description(key.type), ...keyField } }),
      indexes: indexes.map(({ fields, isUnique }, i) => ({
        method: methods[i],
        paths: fields.map((path) => naming.pathOf(record, path)),
        isUnique,
      })),
      fieldNames: fieldNamesOf(model, table),
    },
  };
}
