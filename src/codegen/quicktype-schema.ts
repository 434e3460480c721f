import type { SchemaObject } from '../model/schema.js';
import { printable } from '../model/text.js';
import { allFieldsOf, type DataType, type MapType, type RecordType, type TypeModel } from '../model/type-model.js';

/** Makes a description safe: it must not end a comment or a docstring, or start an escape, in any language. */
export function commentText(text: string): string {
  const safe = (line: string): string =>
    printable(line)
      .replaceAll('\\', '＼')
      .replaceAll(/\*(?=\/)|\/(?=\*)/g, '$& ')
      .replaceAll('"', "'");
  return text.split(/\r?\n/).map(safe).join('\n');
}

const described = (description: string | undefined): SchemaObject =>
  description === undefined ? {} : { description: commentText(description) };

/**
 * Writes a model as the simple JSON Schema that quicktype reads. That has less to say than the model: a union becomes one
 * object with the fields of all its variants, and dates and integer enums become plain texts and numbers.
 */
export function quicktypeSchemaOf(
  model: TypeModel,
  title: string,
): SchemaObject & { definitions: Record<string, SchemaObject> } {
  const definitions: Record<string, SchemaObject> = {};
  const names = new Map<unknown, string>();

  // quicktype derives some names from those of the definitions, so their numbering shows in the generated code.
  const define = (id: unknown, make: () => SchemaObject): SchemaObject => {
    if (!names.has(id)) {
      const name = `t${names.size}`;
      names.set(id, name);
      definitions[name] = make();
    }
    return { $ref: `#/definitions/${names.get(id)}` };
  };

  const writeRecord = (record: RecordType): SchemaObject => {
    const fields = allFieldsOf(record);
    return {
      type: 'object',
      title: record.name,
      ...described(record.description),
      properties: Object.fromEntries(
        fields.map(({ name, type, description }) => [name, { ...write(type), ...described(description) }]),
      ),
      required: fields.flatMap(({ name, isRequired }) => (isRequired ? name : [])),
      additionalProperties: false,
    };
  };

  const writeMap = (map: MapType): SchemaObject =>
    map.isPairs
      ? { type: 'array', items: { type: 'array', items: {} } }
      : define(map.id ?? map, () => ({ type: 'object', additionalProperties: map.isFreeForm ?? write(map.value) }));

  const writeKind = (type: DataType): SchemaObject[] => {
    switch (type.kind) {
      case 'any':
        return [{}];
      case 'either':
        return type.options.flatMap(writeKind);
      case 'float':
        return [{ type: 'number' }];
      case 'date':
        return [{ type: type.form === 'unix-seconds' ? 'integer' : 'string' }];
      case 'enum': {
        const { base, members, name } = model.enums[type.id]!;
        return [
          base === 'string' ? { type: base, enum: members.map(({ value }) => value), title: name } : { type: base },
        ];
      }
      case 'record':
        return [define(type.id, () => writeRecord(model.records[type.id]!))];
      case 'map':
        return [writeMap(type)];
      case 'list':
      case 'tuple':
        return [{ type: 'array', items: write(type.kind === 'list' ? type.item : type.anyItem) }];
      default:
        return [{ type: type.kind }];
    }
  };

  const write = (type: DataType): SchemaObject => {
    const forms = writeKind(type);
    const scalars = forms.filter((form) => form.type !== 'array' && form.$ref === undefined);
    if (type.isNullable) forms.splice(scalars.length, 0, { type: 'null' });
    return forms.length > 1 ? { anyOf: forms } : forms[0]!;
  };

  const properties = Object.fromEntries(model.tables.map(({ name, type }) => [name, write(type)]));
  return {
    type: 'object',
    title,
    description: 'The type of each table, under its name.',
    properties,
    required: Object.keys(properties),
    additionalProperties: false,
    definitions,
  };
}
