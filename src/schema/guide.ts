import type { HeaderGuide } from '../model/draft.js';
import { ensure } from '../model/json.js';
import type { Step } from '../model/key-path.js';
import { isSchemaObject, type SchemaObject, type TypeName } from '../model/schema.js';
import { squash, trim } from '../model/text.js';
import type { Shape } from './shape.js';

/** Tells the table layout what the schema of a record knows about headers. */
export function guideFor(record: Shape, isKeyed?: boolean): HeaderGuide {
  const spellings = new Map<Shape, Map<string, string[]>>();
  const headers = new Map<Shape, Map<string, string | false>>();
  const namesLike = (shape: Shape, written: string): string[] => {
    const bySquashed = ensure(spellings, shape, () => {
      const names = new Map<string, string[]>();
      for (const name of shape.propertyNames()) ensure(names, squash(name), () => []).push(name);
      return names;
    });
    return (bySquashed.size > 0 && bySquashed.get(squash(written))) || [];
  };
  return {
    isKeyed,
    hasNames: record.propertyNames().length > 0,
    column(header, inside = []) {
      const shape = record.at(inside);
      return ensure(headers, shape, () => headersOf(shape)).get(asHeader(header));
    },
    allowsList: (path) => record.at(path).allows('array'),
    numberType(path) {
      const shape = record.at(path);
      if (shape.allows('string') || shape.allows('array') || !shape.allows('integer')) return undefined;
      return shape.allows('number') || shape.get('x-round') ? 'number' : 'integer';
    },
    overrules: (path, type) => differs(record.at(path), type),
    spell(path) {
      const spelt: Step[] = [];
      let shape = record;
      let isKnown = false;
      for (const step of path) {
        // The last step needs no shape, and the search for a header asks about many texts that are no names.
        if (spelt.length > 0) shape = shape.child(spelt.at(-1)!);
        const alike = typeof step === 'string' ? namesLike(shape, step) : [];
        isKnown ||= alike.length > 0;
        spelt.push(alike.length === 1 ? alike[0]! : step);
      }
      return isKnown ? spelt : undefined;
    },
    types(path) {
      const shape = record.at(path);
      return shape.types !== undefined || shape.propertyNames().length > 0;
    },
  };
}

/** Programs save a line break in a cell in different ways. */
const asHeader = (text: string): string => trim(text.normalize('NFC')).replaceAll(/\s+/g, ' ');

function headersOf(record: Shape): Map<string, string | false> {
  const headers = new Map<string, string | false>();
  for (const header of record.everywhere('x-ignore-columns').flat()) headers.set(asHeader(header), false);
  for (const name of record.propertyNames()) {
    const header = record.child(name).get('x-column-header');
    if (header !== undefined) headers.set(asHeader(header), name);
  }
  return headers;
}

function differs(shape: Shape, { type, items }: SchemaObject): boolean {
  if (!shape.types || typeof type !== 'string') return false;
  const isWider =
    type === 'integer' &&
    [...shape.types].every((found: TypeName) => /^(number|integer|null)$/.test(found)) &&
    shape.wants('number');
  const isDeeper =
    isSchemaObject(items) && items.type !== undefined && items.type !== 'array' && shape.child(0).wants('array');
  return isWider || isDeeper || !shape.wants(type) || (isSchemaObject(items) && differs(shape.child(0), items));
}
