import { m, type Text } from '../words/message.js';
import { InputError } from './diagnostic.js';

export interface Limits {
  /** Bytes of one input file. */
  fileSize: number;
  /** Bytes that one part of a workbook, such as a sheet, may unpack to. */
  inflatedSize: number;
  /** Cells of one sheet, and the empty slots that its layout fills with null. */
  cells: number;
  /** Steps of a key path. */
  pathDepth: number;
  /** The largest index in a key path. */
  arrayIndex: number;
  /** Levels of brackets inside one cell. */
  nesting: number;
  /** Milliseconds that an async `transform` may take. */
  transformTime: number;
  /** Milliseconds that `afterBuild` may take. */
  afterBuildTime: number;
}

export const DEFAULT_LIMITS: Limits = {
  fileSize: 200_000_000,
  inflatedSize: 500_000_000,
  cells: 10_000_000,
  pathDepth: 32,
  arrayIndex: 1_000_000,
  nesting: 32,
  transformTime: 60_000,
  afterBuildTime: 120_000,
};

export function overLimit(limits: Limits, name: keyof Limits, what: Text): InputError {
  return new InputError(
    'limit-exceeded',
    m('common.overLimit', { what, limit: limits[name], name }),
    m('common.overLimitHint', { name }),
  );
}
