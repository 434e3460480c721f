// A vertical sheet is transposed before it is read. Messages must still name rows and columns as the designer sees them.
import { columnName } from '../model/address.js';
import { listOf, m, type Text } from '../words/message.js';
import type { Sheet } from './sheet.js';

/** The words for either rows or columns. Indexes are counted from 0. */
export interface Axis {
  /** `row` or `column` */
  noun: Text;
  /** `5` or `E` */
  label(index: number): string;
  /** `row 5` or `column E` */
  name(index: number): Text;
  /** `Row 5` or `Columns E, F`, to start a sentence with. */
  subject(indexes: readonly number[], most?: number): Text;
}

const rowName = (index: number): string => String(index + 1);

export const ROWS: Axis = {
  noun: m('layout.rowNoun'),
  label: rowName,
  name: (index) => m('layout.row', { name: rowName(index) }),
  subject: (indexes, most) =>
    m('layout.rowsAsSubject', { names: listOf(indexes.map(rowName), most), count: indexes.length }),
};

const COLUMNS: Axis = {
  noun: m('layout.columnNoun'),
  label: columnName,
  name: (index) => m('layout.column', { name: columnName(index) }),
  subject: (indexes, most) =>
    m('layout.columnsAsSubject', { names: listOf(indexes.map(columnName), most), count: indexes.length }),
};

/** What each record takes up: a row, or in a vertical sheet a column. */
export const recordAxis = ({ source }: Sheet): Axis => (source.transposed ? COLUMNS : ROWS);

/** What each field takes up: a column, or in a vertical sheet a row. */
export const fieldAxis = ({ source }: Sheet): Axis => (source.transposed ? ROWS : COLUMNS);
