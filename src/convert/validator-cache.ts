import { ensure } from '../model/json.js';
import type { SchemaObject } from '../model/schema.js';
import { Validator } from '../schema/validator.js';

const MOST_VALIDATORS = 200;

/** Compiled schemas, which are all that a thread keeps from one job to the next. */
export class ValidatorCache {
  private readonly validators = new Map<string, Validator>();

  /** Throws if the schema is not valid. One that is `trusted` is not checked against its draft's own schema. */
  get(schema: SchemaObject, trusted = false): Validator {
    if (this.validators.size > MOST_VALIDATORS) this.validators.clear();
    return ensure(this.validators, JSON.stringify(schema), () => new Validator(schema, trusted));
  }
}
