import type { HeaderGuide } from '../model/draft.js';
import type { Step } from '../model/key-path.js';
import { squash } from '../model/text.js';
import type { Shape } from './shape.js';

/** Tells the table layout what the schema of a record knows about headers. */
export function guideFor(record: Shape): HeaderGuide {
  return {
    spell(path) {
      const spelt: Step[] = [];
      let shape = record;
      let isKnown = false;
      for (const step of path) {
        const names = shape.propertyNames();
        const alike = typeof step === 'string' ? names.filter((name) => squash(name) === squash(step)) : [];
        isKnown ||= alike.length > 0;
        spelt.push(alike.length === 1 ? alike[0]! : step);
        shape = shape.child(spelt.at(-1)!);
      }
      return isKnown ? spelt : undefined;
    },
    types(path) {
      const shape = record.at(path);
      return shape.types !== undefined || shape.propertyNames().length > 0;
    },
  };
}
