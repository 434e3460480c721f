import { ensure } from '../model/json.js';
import type { Path } from '../model/key-path.js';
import type { Recipe } from '../model/project.js';
import { eachSchema, type SchemaObject } from '../model/schema.js';
import { Shape } from '../schema/shape.js';

const NO_RULES = new Set(['$ref', 'allOf', 'title', 'description', 'default']);

const indexes = new WeakMap<SchemaObject, { root: Shape; files: Map<unknown, string> }>();

/** The schema files that have a rule for the value at a path. */
export function ruleFilesAt({ schema, schemaFile, schemaParts = [] }: Recipe, path: Path): string[] {
  if (!schema || schemaFile === undefined) return [];
  const { root, files } = ensure(indexes, schema, () => {
    const found = new Map<unknown, string>();
    eachSchema(schema, (node, fragment) =>
      found.set(node, schemaParts[Number(/^#\/%24defs\/__file(\d+)/.exec(fragment)?.[1])] ?? schemaFile),
    );
    return { root: Shape.of(schema), files: found };
  });
  const rules = root.at(path).parts.filter((part) => Object.keys(part).some((keyword) => !NO_RULES.has(keyword)));
  return [...new Set(rules.map((part) => files.get(part) ?? schemaFile))];
}
