import type { Problem } from '../../model/diagnostic.js';
import type { Text } from '../../words/message.js';
import type { ModelSource } from '../type-model.js';

/** A file that is made from several tables. To add a kind, write a function like `codeFiles` and list it in derived.ts. */
export interface Derivation {
  name: string;
  path: string;
  /** Everything that its content depends on, as plain data. */
  inputs: unknown;
  /** What it would be made from if one table had other facts. Without this, it waits for every failed or held table. */
  sourceWith?: (table: ModelSource) => unknown;
  make(): Promise<Uint8Array>;
  /** Why `make` has thrown. Without this, that is a fault of ours. */
  explain?(why: Text): Problem;
}
