// Writes the classes of records and enums.
import type { DataType, EnumType, RecordField, TypeLink } from '../../../model/type-model.js';
import { indexFor, type LoaderField } from '../model.js';
import { snakeCase } from '../names.js';
import { arrayOf, claimAll, comment, constantCase, indented, literal, memberScope } from './syntax.js';
import { holdsEmptyText, isCollection, listOf, mapOf, type Types } from './types.js';

export function enumLines(name: string, { base, members, description }: EnumType): string[] {
  const names = claimAll(
    memberScope(),
    members.map((member) => member.name),
    constantCase,
  );
  const body = [...new Map(members.map((member) => [names.get(member.name)!, member]))].flatMap(
    ([constant, member]) => [
      ...comment(member.labels?.join(', '), member.description),
      base === 'string' ? `const ${constant}: String = ${literal(member.value)}` : `${constant} = ${member.value},`,
    ],
  );
  if (base === 'integer') return [...comment(description), `enum ${name} {`, ...indented(body), '}'];
  return [...comment(description), `class ${name}:`, ...indented(body.length > 0 ? body : ['pass'])];
}

/** The links of a value, or of the values in its lists and maps. */
function linksOf(type: DataType): TypeLink[] {
  if (type.kind === 'list') return linksOf(type.item);
  return type.kind === 'map' ? linksOf(type.value) : (type.links ?? []);
}

interface Member {
  name: string;
  field: LoaderField;
}

export class Records {
  private readonly declared = new Map<string, Member[]>();
  private readonly refs = new Map<string, string[]>();

  constructor(private readonly types: Types) {}

  /** The fields that a class adds to its parent's. */
  private ownMembersOf(id: string): Member[] {
    const known = this.declared.get(id);
    if (known) return known;
    const inherited = this.membersOf(this.types.lineageOf(id).slice(1));
    const fields = this.types.model.records[id]!.fields.filter(({ name }) =>
      inherited.every(({ field }) => field.name !== name),
    );
    const names = claimAll(
      memberScope(inherited.map(({ name }) => name)),
      fields.map(({ name }) => name),
    );
    const members = fields.map((field) => ({ name: names.get(field.name)!, field }));
    this.declared.set(id, members);
    return members;
  }

  private membersOf = (ids: string[]): Member[] => ids.flatMap((id) => this.ownMembersOf(id));

  /** The properties that follow a class's own links. They give way to the fields of its ancestors and descendants. */
  private refLines(id: string): string[] {
    const { types } = this;
    const lineage = types.lineageOf(id);
    const descendants = [...types.records.keys()].filter((other) => types.lineageOf(other).includes(id));
    const scope = memberScope([
      ...this.membersOf([...lineage, ...descendants]).map(({ name }) => name),
      ...[...lineage, ...descendants].flatMap((other) => this.refs.get(other) ?? []),
    ]);
    const claimed: string[] = [];
    this.refs.set(id, claimed);
    const members = this.ownMembersOf(id).toSorted((a, b) => (a.name < b.name ? -1 : 1));
    return members.flatMap((member) =>
      linksOf(member.field.type).flatMap((link, _, links) => {
        const words = [member.field.name, links.length > 1 ? link.table : '', 'ref'];
        claimed.push(scope.claim(snakeCase(words.join(' '))));
        return this.refProperty(claimed.at(-1)!, member, link);
      }),
    );
  }

  private refProperty(name: string, member: Member, link: TypeLink): string[] {
    const { tables } = this.types.model;
    const position = tables.findIndex((table) => table.name === link.table);
    const table = tables[position]!;
    const index = link.column === undefined ? -1 : table.indexes.indexOf(indexFor(table, link.column)!);
    const typeOf = (type: DataType): string => {
      if (type.kind === 'list') return listOf(innerTypeOf(type.item));
      return type.kind === 'map'
        ? mapOf(this.types.nameOf(type.key), innerTypeOf(type.value))
        : this.types.foundIn(table);
    };
    const innerTypeOf = (type: DataType): string =>
      type.isNullable && isCollection(typeOf(type)) ? 'Variant' : typeOf(type);
    const type = typeOf(member.field.type);
    const found = `_source.follow(self.${member.name}, ${position}, ${index}, ${link.isOptional ?? false})`;
    const body = isCollection(type)
      ? [`var _found: ${type}`, `if self.${member.name} != null:`, `\t_found.assign(${found})`, 'return _found']
      : [`return ${found}`];
    return [
      ...comment(`What ${member.name} refers to in the table ${table.name}.`),
      `var ${name}: ${type}:`,
      ...indented(['get:', ...indented(body)]),
    ];
  }

  private nullNote(field: RecordField): string | undefined {
    const present = this.types.nameOf(field.type, false);
    return present === this.types.fieldTypeOf(field) ? undefined : `${present}, or null.`;
  }

  classLines(id: string): string[] {
    const { types } = this;
    const { parent, description } = types.model.records[id]!;
    const fields = this.ownMembersOf(id).flatMap(({ name, field }) => [
      ...comment(field.caption, field.description, this.nullNote(field)),
      `var ${name}: ${types.fieldTypeOf(field)}`,
    ]);
    const body = [...fields, ...this.refLines(id)];
    return [
      ...comment(description),
      `class ${types.records.get(id)} extends ${parent === undefined ? '_Record' : types.records.get(parent)}:`,
      ...indented(body.length > 0 ? body : ['pass']),
    ];
  }

  /** The arguments of a `_Shape`, which tells the reader how to fill the class. */
  shapeLines(id: string): string[] {
    const { types } = this;
    const { fields, union } = types.model.records[id]!;
    const described = this.membersOf(types.lineageOf(id).toReversed()).map(({ name, field }) => {
      const own: LoaderField = fields.find((found) => found.name === field.name) ?? field;
      const flags = Object.entries({
        OPTIONAL: !field.isRequired,
        EMPTY_IS_ABSENT: !field.isRequired && !holdsEmptyText(types.model, field.type),
        COLLECTION: isCollection(types.fieldTypeOf(field)),
        FROM_KEY: own.isFromKey,
      }).flatMap(([flag, isSet]) => (isSet ? `_Flag.${flag}` : []));
      return `${arrayOf([literal(field.name), `&"${name}"`, types.describe(field.type), flags.join(' | ') || 0])},`;
    });
    const variants = (union?.variants ?? []).flatMap(({ tags, record }) =>
      tags.map((tag) => arrayOf([literal(tag), types.positionOf(record)])),
    );
    const choice = union ? `, ${literal(union.discriminator)}, ${arrayOf(variants)}` : '';
    return [`_Shape.new(${types.records.get(id)}, [`, ...indented(described), `]${choice}),`];
  }
}
