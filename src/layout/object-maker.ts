import { type Json, type JsonObject, setOwn } from '../model/json.js';

const MOST_TEMPLATES = 256;

/**
 * Makes objects with the same keys. Those that leave the same ones out are copied from one template and share a
 * compact shape; an object that is given many keys one by one becomes a hash table, several times as large and slow.
 */
export class ObjectMaker {
  /** Set these for each key, then call `make`. */
  readonly values: (Json | undefined)[];
  private readonly templates = new Map<string, JsonObject>();

  constructor(readonly keys: readonly string[]) {
    this.values = keys.map(() => undefined);
  }

  /** Nothing, if there is no value at all. */
  make(): JsonObject | undefined {
    const { keys, values, templates } = this;
    let gaps = '';
    for (let i = 0; i < keys.length; i++) if (values[i] === undefined) gaps += String.fromCharCode(i);
    if (gaps.length === keys.length) return undefined;
    let template = templates.get(gaps);
    if (!template && templates.size < MOST_TEMPLATES) {
      const blank = Object.fromEntries(keys.flatMap((key, i) => (values[i] === undefined ? [] : [[key, null]])));
      templates.set(gaps, (template = JSON.parse(JSON.stringify(blank)) as JsonObject));
    }
    const object = { ...template };
    for (let i = 0; i < keys.length; i++) if (values[i] !== undefined) setOwn(object, keys[i]!, values[i]!);
    return object;
  }
}
