import { extname } from 'node:path';
import { Sheet } from '../../layout/sheet.js';
import { type Diagnostic, diagnosticOf, InputError } from '../../model/diagnostic.js';
import type { Origin } from '../../model/draft.js';
import { GridBuilder, NONE } from '../../model/grid.js';
import type { JsonObject } from '../../model/json.js';
import { PLAIN_RECIPE } from '../../model/project.js';
import { show } from '../../model/text.js';
import { decodeText } from '../../read/encodings.js';
import type { Workbook } from '../../read/workbook.js';
import { splitList, type Types } from '../model.js';
import { type LubanSheet, openLubanSheet } from './open-sheet.js';
import { m } from '../../words/message.js';
import { parseDocument } from './documents.js';
import { fromDocument } from './from-document.js';
import { type LubanRecord, SheetReader } from './from-sheet.js';
import { Scalars } from './scalars.js';

/** Returns undefined if the sheet is not in Luban's format. */
export function sheetIn(
  workbook: Workbook,
  file: string,
  name: string,
  diagnostics: Diagnostic[],
  topRows?: number,
): LubanSheet | undefined {
  const grid = workbook.read(name, topRows);
  for (const remark of grid.facts.remarks ?? []) diagnostics.push({ ...remark, file });
  return openLubanSheet(new Sheet({ file, sheet: name, grid }, PLAIN_RECIPE, diagnostics));
}

/** Most headers have fewer rows than this. */
const USUAL_HEADER_ROWS = 6;

/** Like `sheetIn`, but may leave out the records. A vertical sheet has its header in every row, so it is read whole. */
export function headerIn(workbook: Workbook, file: string, name: string): LubanSheet | undefined {
  const top = sheetIn(workbook, file, name, [], USUAL_HEADER_ROWS);
  const isComplete = top && !top.sheet.source.transposed && top.header.rows.length < USUAL_HEADER_ROWS;
  return isComplete ? top : sheetIn(workbook, file, name, []);
}

export const recordsInSheet = (sheet: LubanSheet, types: Types): LubanRecord[] =>
  new SheetReader(sheet, types, new Scalars(types)).records();

/** `part` is the text before the `@` of an input: a path in the document, after a `*` if a list of records is there. */
export function recordsInDocument(
  bytes: Buffer,
  file: string,
  part: string,
  types: Types,
  diagnostics: Diagnostic[],
): LubanRecord[] {
  const root = parseDocument(decodeText(bytes, undefined, []), extname(file).slice(1));
  const node = splitList(part.replace(/^\*/, ''), /\./).reduce((parent, step) => parent?.members?.get(step), root);
  const nodes = part.startsWith('*') ? node?.items : node && [node];
  if (!nodes)
    throw new InputError(
      'missing-value',
      m(part.startsWith('*') ? 'lubanData.noRecordList' : 'lubanData.noRecord', { path: show(part) }),
      m('lubanData.checkInput'),
    );
  const scalars = new Scalars(types);
  const origin: Origin = {
    source: { file, sheet: '', grid: new GridBuilder(0).finish({ formats: [], merges: [] }) },
    row: NONE,
    column: NONE,
    match: 'near',
  };
  return nodes.flatMap((own, i): LubanRecord[] => {
    const tags = splitList(String(own?.members?.get('__tag__')?.value ?? '').toLowerCase(), /,/);
    const read = (): JsonObject => {
      try {
        return fromDocument(own, types.type, types, scalars) as JsonObject;
      } catch (thrown) {
        const found = diagnosticOf(thrown, { file });
        diagnostics.push(
          nodes.length > 1
            ? { ...found, message: m('lubanData.inRecord', { number: i + 1, message: found.message }) }
            : found,
        );
        return {};
      }
    };
    return tags.some((tag) => tag.startsWith('##')) ? [] : [{ tags, read, locate: () => origin }];
  });
}
