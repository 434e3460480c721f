import type { Place } from './diagnostic.js';

export interface RecordPlace extends Place {
  /** The sheet has a record in each column. */
  isVertical?: boolean;
  /** The cell itself is meant, and not its row or column. */
  isCell?: boolean;
}

export interface PlacedRecord {
  /** Its path in the whole table: `1003`, `[4]` or a setting's path. */
  key: string;
  place: RecordPlace;
  /** The only targets that get it. */
  targets?: readonly string[];
}
