// What a running game and the daemon compare, to know that the game's code can read a table's new data.
import { digest } from '../../model/digest.js';
import type { DataType } from '../../model/type-model.js';
import type { CodeTable, LubanCodeInput } from './model.js';

export interface FeedTable {
  /** The table's full name, which is its key in the feed's `fields`. */
  name: string;
  /** Its key in the feed's `files`. */
  file: string;
  /** The game refuses data that lacks one of those that its code was generated with. */
  fields: string[];
}

/** The ids of the records and enums that a type names. */
export function namedTypesIn(type: DataType): string[] {
  if (type.kind === 'list') return namedTypesIn(type.item);
  if (type.kind === 'map') return [...namedTypesIn(type.key), ...namedTypesIn(type.value)];
  return type.kind === 'record' || type.kind === 'enum' ? [type.id] : [];
}

function describe(type: DataType): string {
  if (type.kind === 'list') return `list<${describe(type.item)}>`;
  if (type.kind === 'map') return `map<${describe(type.key)},${describe(type.value)}>`;
  const name = 'id' in type ? type.id : 'width' in type ? type.width : type.kind;
  return `${name}${type.isNullable ? '?' : ''}`;
}

/**
 * A line for each field and enum item that a table's data can have. Names count, because two fields of one type that
 * change places, or two items that do, leave a file readable and its values wrong.
 */
function layoutOf({ records, enums }: LubanCodeInput, table: CodeTable): string[] {
  const lines: string[] = [];
  const reached = new Set([table.record]);
  // The loop also visits the ids that it adds.
  for (const id of reached) {
    if (Object.hasOwn(enums, id))
      lines.push(...enums[id]!.members.map(({ name, value }) => `${id}.${name} = ${value}`));
    if (!Object.hasOwn(records, id)) continue;
    const { fields, union } = records[id]!;
    lines.push(union ? `abstract ${id}` : id, ...fields.map(({ name, type }) => `${id}.${name}: ${describe(type)}`));
    for (const other of fields.flatMap(({ type }) => namedTypesIn(type))) reached.add(other);
    for (const { record } of union?.variants ?? []) reached.add(record);
  }
  return lines;
}

/** A binary file must have exactly the layout that the code knows. JSON may have gained fields, subtypes and items. */
export const feedTablesOf = (input: LubanCodeInput): FeedTable[] =>
  input.tables.map((table) => {
    const layout = layoutOf(input, table);
    const names = input.records[table.record]!.fields.map(({ name }) => name);
    const fields = input.format === 'cs-bin' ? [digest(layout.join('\n'))] : [...names, ...layout];
    return { name: table.name, file: table.file, fields };
  });
