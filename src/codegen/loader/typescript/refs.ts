// Finds the links of a record, each of which becomes a `…Ref` member.
import type { DataType, RecordField, TypeLink } from '../../../model/type-model.js';
import { indexFor } from '../model.js';
import { pascalCase } from '../names.js';
import { listOf, type TypeWriter } from './types.js';

type Step = 'items' | 'keys' | 'values' | number;

interface FoundLink {
  link: TypeLink;
  /** The way from the field's value to the ids. */
  steps: Step[];
  /** Every id leads to a record. */
  isCertain: boolean;
  /** The type of the member. */
  text: string;
}

export interface Ref {
  field: string;
  property: string;
  text: string;
  /** A value of the generated code's `$Ref`. */
  description: object;
}

function linksIn(writer: TypeWriter, type: DataType, isAlwaysThere: boolean): FoundLink[] {
  const isPresent = isAlwaysThere && !type.isNullable;
  const inside = (step: Step, part: DataType, wrap: (text: string) => string, isThere = true): FoundLink[] =>
    linksIn(writer, part, isThere).map((found) => ({
      ...found,
      steps: [step, ...found.steps],
      text: wrap(found.text),
    }));
  switch (type.kind) {
    case 'list':
      return inside('items', type.item, listOf);
    case 'tuple':
      return type.items.flatMap((item, i) => inside(i, item, String, isPresent));
    case 'map':
      return [
        ...inside('values', type.value, (text) => writer.mapText(type, text) + (isPresent ? '' : ' | undefined')),
        ...inside('keys', type.key, listOf),
      ];
    case 'either': {
      // An id that may be a number or a text is one link.
      const found = type.options.flatMap((option) => linksIn(writer, option, false));
      return [...new Map(found.map((one) => [JSON.stringify([one.link, one.steps]), one])).values()];
    }
    default:
      return (type.links ?? []).map((link, _, links) => {
        const isCertain = isPresent && links.length === 1 && !link.isOptional;
        const { record } = writer.model.tables.find(({ name }) => name === link.table)!;
        return { link, steps: [], isCertain, text: writer.text(record) + (isCertain ? '' : ' | undefined') };
      });
  }
}

export function refsOf(writer: TypeWriter, id: string): Ref[] {
  const { model, naming } = writer;
  const { scope: shared, properties } = naming.familyOf(id);
  const scope = shared.inner();
  const refsOfField = ({ name, type, isRequired, default: fallback }: RecordField): Ref[] => {
    const source = properties.get(name)!;
    return linksIn(writer, type, isRequired && fallback !== '').map(({ link, steps, isCertain, text }, _, all) => {
      const table = model.tables.findIndex((found) => found.name === link.table);
      const target = model.tables[table]!;
      const property = scope.claim(`${source}${all.length > 1 ? pascalCase(link.table) : ''}Ref`);
      const description = {
        property,
        source,
        steps,
        table,
        ...(link.column !== undefined && { index: target.indexes.indexOf(indexFor(target, link.column)!) }),
        ...(link.isOptional && { isZeroEmpty: true }),
        ...(isCertain && { isCertain }),
      };
      return { field: name, property, text, description };
    });
  };
  return model.records[id]!.fields.toSorted((a, b) => (a.name < b.name ? -1 : 1)).flatMap(refsOfField);
}
