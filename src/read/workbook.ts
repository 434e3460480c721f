import { InputError } from '../model/diagnostic.js';
import type { Grid } from '../model/grid.js';
import type { Limits } from '../model/limits.js';
import { m, type Text } from '../words/message.js';

export interface ReadOptions {
  limits: Limits;
  /** Of a text file without a byte-order mark. */
  encoding?: string;
  /** Leaves CR LF in XML text as it is, like `xlsx-json`. XML itself says that it reads as LF. */
  keepLineEnds?: boolean;
  /** It is text, if it is no other format, whatever its name says. */
  isText?: boolean;
}

export interface SheetInfo {
  name: string;
  /** Equal signatures mean equal cells. */
  signature: string;
  /** The same without the shared strings, in a format that has them. */
  bareSignature?: string;
  /** A rough cost of reading it, in bytes of sheet XML. */
  weight: number;
  /** It is known, without reading it, to have no value. */
  isBlank?: boolean;
}

export interface Workbook {
  /** A text file has one sheet, which answers to any name, and nothing in it shows that its save has ended. */
  isText: boolean;
  sheets: SheetInfo[];
  /** With `topRows`, the grid has at least that many rows from the top and all merges, and may lack the other rows. */
  read(sheet: string, topRows?: number): Grid;
  /** Does part of the next `read` of a sheet on another thread. It never fails: `read` reports what is wrong. */
  prepare?(sheet: string): Promise<void>;
  /** What a grid's `strings.digest` would be in this workbook. */
  digestStrings?(ranges: readonly number[]): string;
}

export function damaged(reason: Text): InputError {
  const hint = m('read.damagedHint');
  return new InputError('damaged-workbook', m('read.damaged', { reason }), hint);
}

/** WPS keeps the pictures of cells in a hidden sheet, and puts a formula in each such cell. */
export const WPS_PICTURE_SHEET = 'WpsReserved_CellImgList';
export const WPS_PICTURE = /^=?(_xlfn\.)?DISPIMG\("/;
