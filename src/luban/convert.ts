import { report } from '../convert/findings.js';
import type { TableFacts, TableSpec } from '../convert/job.js';
import type { BookSource } from '../convert/open-books.js';
import type { Converted } from '../convert/result.js';
import type { TaggedHeader } from '../layout/luban-sheet/header.js';
import { type Diagnostic, diagnosticOf, error, isError, placeName } from '../model/diagnostic.js';
import { type Locate, placeOf } from '../model/draft.js';
import { getOwn, type Json, type JsonObject } from '../model/json.js';
import { groupLinks } from '../model/link.js';
import { show } from '../model/text.js';
import { allOf, m } from '../words/message.js';
import { DOCUMENT } from './data/documents.js';
import type { LubanRecord } from './data/from-sheet.js';
import { checkGroupMarks } from './data/group-marks.js';
import { recordsInDocument, recordsInSheet, sheetIn } from './data/records.js';
import { Validators } from './data/validators.js';
import { definitionOf, encodingOf, type LubanTable } from './model.js';
import { hasAllFields, project } from './output/json.js';

/** The caption under a field that has parts belongs to its first part, so such a field has none. */
function captionsIn({ root, captions }: TaggedHeader): [string, string][] {
  return root.parts.flatMap(({ name, from, parts }): [string, string][] => {
    const text = captions?.cells.find(({ column }) => column === from)?.text;
    return text && parts.length === 0 ? [[name, text]] : [];
  });
}

function readSources(
  { sources, recipe }: TableSpec,
  table: LubanTable,
  books: BookSource,
  diagnostics: Diagnostic[],
): { records: LubanRecord[]; sheets: TableFacts['sheets'] } | undefined {
  const sheets: TableFacts['sheets'] = [];
  const filesWithData = new Set<string>();
  const records = sources.flatMap(({ file, sheet, isText }) => {
    try {
      if (DOCUMENT.test(file))
        return (
          filesWithData.add(file),
          sheets.push({ file, sheet }),
          recordsInDocument(books.bytesOf(file), file, sheet, table, diagnostics)
        );
      const workbook = books.open(file, recipe, isText);
      const found = sheetIn(workbook, file, sheet, diagnostics);
      const { source, grid } = found?.sheet ?? {};
      sheets.push({
        file,
        sheet,
        headerRow: source?.transposed ? undefined : found?.header.names?.row,
        strings: grid?.facts.strings,
        captions: found && captionsIn(found.header),
      });
      if (!found) return [];
      filesWithData.add(file);
      checkGroupMarks(found, table);
      return recordsInSheet(found, table);
    } catch (thrown) {
      diagnostics.push(diagnosticOf(thrown, DOCUMENT.test(file) ? { file } : { file, sheet }));
      return [];
    }
  });
  for (const file of new Set(sources.map((source) => source.file)))
    if (!filesWithData.has(file) && !diagnostics.some((found) => found.file === file && isError(found)))
      diagnostics.push(
        error('missing-header', m('lubanData.noLubanSheet'), m('lubanData.startWithVar'), {
          file,
        }),
      );
  return diagnostics.some(isError) ? undefined : { records, sheets };
}

function checkKeys(data: readonly JsonObject[], fields: readonly string[], locate: Locate): Diagnostic[] {
  const firsts = new Map<string, number>();
  return data.flatMap((record, i) => {
    const values = fields.map((field) => getOwn(record, field));
    const key = JSON.stringify(values);
    const first = firsts.get(key);
    if (first === undefined || values.includes(undefined)) return (firsts.set(key, i), []);
    const [other, place] = [first, i].map((at) => placeOf(locate([at, fields[0]!])));
    const both = allOf([placeName(other!, place), placeName(place!, other)]);
    return error(
      'duplicate-key',
      m('lubanData.duplicateKey', { key: values.map((value) => show(value!)).join(' + '), places: both }),
      m('lubanData.duplicateKeyHint'),
      place,
    );
  });
}

/** Reads one table of a Luban project. Its data is what Luban's JSON has, with the fields of all groups. */
export function convertLuban(spec: TableSpec, books: BookSource): Converted {
  const table = definitionOf(spec.recipe);
  const diagnostics: Diagnostic[] = [];
  const read = readSources(spec, table, books, diagnostics);
  if (!read) return { diagnostics };
  const { includeTags, excludeTags } = table;
  const records = read.records.filter(
    ({ tags }) =>
      tags.length === 0 ||
      (includeTags.length > 0
        ? tags.some((tag) => includeTags.includes(tag))
        : !tags.some((tag) => excludeTags.includes(tag))),
  );
  const data = records.map((record) => record.read());
  const locate: Locate = ([index, ...rest]) => records[Number(index)]?.locate(rest);
  const fallback = { file: spec.sources[0]?.file };

  for (const found of table.indexes.flatMap((fields) => checkKeys(data, fields, locate))) diagnostics.push(found);
  if (table.mode === 'one' && data.length !== 1)
    diagnostics.push(
      error(
        data.length === 0 ? 'missing-value' : 'duplicate-key',
        m('lubanData.notOneRecord', { count: data.length }),
        m('lubanData.notOneRecordHint'),
        { ...fallback, ...placeOf(locate([1])) },
      ),
    );

  const validators = new Validators(table);
  for (const [i, record] of data.entries()) validators.run(record, i, !records[i]!.tags.includes('unchecked'));
  const known = diagnostics.length;
  report(diagnostics, validators.findings, { locate, fallback, split: (path) => ({ inside: path.slice(1) }) });
  if (!table.isStrict) for (const found of diagnostics.slice(known)) found.severity = 'warning';

  const links = groupLinks(validators.links.map((link) => ({ ...link, place: placeOf(locate(link.path)) })));
  const sides = new Map<string, Json>();
  for (const output of diagnostics.some(isError) ? [] : spec.outputs)
    if (!sides.has(output.target!))
      sides.set(output.target!, hasAllFields(encodingOf(output), table) ? data : project(data, encodingOf(output)));
  return { table: { data, locate, fallback, tables: [], links, sides, sheets: read.sheets }, diagnostics };
}
