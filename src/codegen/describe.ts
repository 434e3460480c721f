import { ensure } from '../model/json.js';
import type { SchemaObject, TypeName } from '../model/schema.js';
import { printable } from '../model/text.js';
import { goesTo } from '../schema/targets.js';
import { discriminatorOf } from '../schema/branches.js';
import { Shape } from '../schema/shape.js';
import { withoutHiddenBranches } from './hidden-branches.js';

export interface CodeTable {
  name: string;
  schema?: SchemaObject;
  sheetSchema?: SchemaObject;
  /** The part of `sheetSchema` from the workbooks that go to the target, if some do not. */
  targetSchema?: SchemaObject;
  /** From the data, for a table without a schema. */
  inferred?: SchemaObject;
  isTable: boolean;
  /** The sheet's own types describe the data before `transform`, and not the output. */
  isTransformed: boolean;
}

/** What is known of one place: by the schema, by the data, and of where it may go. */
interface View {
  stated: Shape;
  seen: Shape;
  targets: Shape;
}

/** Nothing in a description may end a comment or a docstring, or start an escape, in any language. */
function commentText(text: string): string {
  const safe = (line: string): string =>
    printable(line)
      .replaceAll('\\', '＼')
      .replaceAll(/\*(?=\/)|\/(?=\*)/g, '$& ')
      .replaceAll('"', "'");
  return text.split(/\r?\n/).map(safe).join('\n');
}

/**
 * Boils tables down to the part of JSON Schema that is about types, so that the generator meets no draft, keyword
 * or reference that it does not know. A union of objects becomes one object with the properties of all.
 */
export class Describer {
  readonly definitions: Record<string, SchemaObject> = {};
  private readonly made = new Map<string, string>();
  private readonly ids = new Map<unknown, number>();
  private readonly open = new Set<string>();

  constructor(
    private readonly target: string | undefined,
    /** In Python a variable would hide a type of its name, and only case tells the two apart. */
    private readonly isVariable: (title: string) => boolean = () => false,
  ) {}

  describeTable(table: CodeTable): SchemaObject {
    const { name, schema, sheetSchema, targetSchema = sheetSchema, inferred, isTable, isTransformed } = table;
    const visible = schema && this.target !== undefined ? withoutHiddenBranches(schema, this.target) : schema;
    const view = {
      stated: Shape.of(visible, isTransformed ? undefined : targetSchema),
      seen: Shape.of(inferred),
      targets: Shape.of(schema, sheetSchema),
    };
    return this.describe(view, name, isTable ? `${name} record` : undefined);
  }

  private describe(view: View, title: string, itemTitle = `${title} item`): SchemaObject {
    const { stated, seen } = view;
    if (this.target !== undefined && !goesTo(stated, this.target)) return {};
    const options = stated.options?.filter((option) => option !== null);
    const hinted: TypeName[] =
      stated.propertyNames().length > 0 ? ['object'] : stated.get('items') && !seen.types ? ['array'] : [];
    const all = [...(stated.types ?? seen.types ?? hinted)];
    const types = all.filter((type) => type !== 'integer' || !all.includes('number'));
    const key = this.keyOf(view);
    // A list of itself has no name that could close the circle.
    if (this.open.has(key) && !types.includes('object')) return {};
    this.open.add(key);
    const forms = types.map((type): SchemaObject => {
      if (type === 'array') return { type, items: this.describe(this.itemOf(view), itemTitle) };
      if (type === 'object') return this.describeObject(view, key, this.titleOf(stated, title), itemTitle);
      const isEnum = type === 'string' && options?.every((option) => typeof option === 'string');
      return isEnum ? { type, enum: [...new Set(options)], title: this.titleOf(stated, title) } : { type };
    });
    this.open.delete(key);
    return forms.length > 1 ? { anyOf: forms } : (forms[0] ?? {});
  }

  private titleOf(stated: Shape, fallback: string): string {
    const title = stated.get('title');
    return title !== undefined && title.toUpperCase() === title.toLowerCase() && this.isVariable(title)
      ? `${title} type`
      : (title ?? fallback);
  }

  private describeObject(view: View, key: string, title: string, itemTitle: string): SchemaObject {
    const known = this.made.get(key);
    if (known) return { $ref: known };
    const { stated, seen } = view;
    const id = `t${this.made.size}`;
    this.made.set(key, `#/definitions/${id}`);
    const names = [
      ...new Set([
        ...stated.propertyNames(),
        ...(stated.record(true).isOpen || stated.propertyNames().length > 0 ? seen.propertyNames() : []),
      ]),
    ];
    const kept = names.filter((name) => this.target === undefined || goesTo(view.targets.child(name), this.target));
    const child = (name: string): View => ({
      stated: stated.child(name),
      seen: seen.child(name),
      targets: view.targets.child(name),
    });
    const isRequired = (name: string): boolean =>
      stated.requires(name) ||
      stated.child(name).get('default') !== undefined ||
      name === discriminatorOf(stated) ||
      (!stated.child(name).types && seen.requires(name));
    const describeProperty = (name: string): [string, SchemaObject] => {
      const description = stated.child(name).get('description');
      const type = this.describe(child(name), `${title.replace(/ record$/, '')} ${name}`);
      return [name, description === undefined ? type : { ...type, description: commentText(description) }];
    };
    const description = stated.get('description');
    const record = { stated: stated.record(true), seen: seen.record(true), targets: view.targets.record(true) };
    this.definitions[id] =
      names.length === 0
        ? {
            type: 'object',
            additionalProperties: record.stated.isOpen && record.seen.isOpen ? true : this.describe(record, itemTitle),
          }
        : {
            type: 'object',
            title,
            ...(description !== undefined && { description: commentText(description) }),
            properties: Object.fromEntries(kept.map(describeProperty)),
            required: kept.filter(isRequired),
            additionalProperties: false,
          };
    return { $ref: this.made.get(key) };
  }

  /** The items of a tuple have no one type. */
  private itemOf({ stated, seen, targets }: View): View {
    const isTuple = stated.child(0) !== stated.child(-1);
    return {
      stated: isTuple ? Shape.of(undefined) : stated.child(-1),
      seen: seen.child(-1),
      targets: targets.child(-1),
    };
  }

  /** Equal for places that the same definitions describe, whatever their own `$ref` or description. */
  private keyOf({ stated, seen }: View): string {
    const parts = [...stated.parts, ...seen.parts].filter(
      (part) => part.type ?? part.properties ?? part.items ?? part.additionalProperties ?? part.oneOf ?? part.anyOf,
    );
    const idOf = (part: SchemaObject): number => ensure(this.ids, part, () => this.ids.size);
    // The unions that a shape makes up for its branches' properties are new objects each time.
    const nameOf = (part: SchemaObject): string =>
      part.anyOf?.every((branch) => typeof branch === 'object' && branch.allOf)
        ? `(${part.anyOf.flatMap((branch) => ((branch as SchemaObject).allOf as SchemaObject[]).map(nameOf)).join()})`
        : String(idOf(part));
    return parts.map(nameOf).join();
  }
}
