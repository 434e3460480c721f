import { resolve } from 'node:path';
import { Folders } from '../build/folders.js';
import { Inputs } from '../build/inputs.js';
import { safeName, stemOf } from '../build/naming.js';
import { selectSheets } from '../build/sheets.js';
import { openFile } from '../compare/compare.js';
import { Converter, Shelf } from '../convert/converter.js';
import { describe, type Diagnostic, diagnosticOf, isError, placeName } from '../model/diagnostic.js';
import { isObject, type Json, recordsOf } from '../model/json.js';
import { pathKey, shownPath } from '../model/paths.js';
import type { Recipe } from '../model/project.js';
import { eachSchema, type SchemaObject } from '../model/schema.js';
import { compareText, count } from '../model/text.js';
import { inferSchema, tableSchema } from '../schema/infer.js';
import type { LinkTarget } from '../schema/keywords.js';
import { type Guess, guessLayout, PLAIN } from './survey.js';

/** A sheet that can become a task. */
export interface Candidate extends Guess {
  file: string;
  /** Nothing for a text file. */
  sheet?: string;
  encoding?: string;
  name: string;
  data?: Json;
  schema?: SchemaObject;
  links: LinkTarget[];
  /** The cells with types that are defined outside the sheet. The schema types their columns as the cells are. */
  foreignTypes?: string[];
  warnings?: Diagnostic[];
  /** Why it does not convert as it is. Its task is then written as a comment. */
  obstacle?: string;
}

export interface Discovery {
  candidates: Candidate[];
  skipped: string[];
  workbooks: number;
}

/** Names that Excel gives in several languages, and that say nothing. */
const UNNAMED_SHEET = /^(sheet|feuil|feuille|tabelle|hoja|工作表|シート|시트) ?\d*$/i;

/** Tries every sheet below a folder the way a build would, to find the task and the schema that fit it. */
export async function discover(root: string, folder: string, encoding: string | undefined): Promise<Discovery> {
  const { files, conflicted } = new Inputs(root, new Folders()).expand(folder);
  const skipped = conflicted.map((path) => `${shownPath(root, path)}: a sync tool's conflicted copy`);
  const candidates: Candidate[] = [];
  const converter = new Converter();
  for (const path of files.toSorted(compareText)) {
    const file = shownPath(root, path);
    try {
      const { bytes, workbook } = openFile(root, resolve(path), encoding);
      const shelf = new Shelf(new Map([[file, bytes]]));
      const names = workbook.sheets.map(({ name }) => name);
      const { chosen } = selectSheets({ recipe: { layout: 'table' } }, names);
      const used = new Set(chosen.flatMap(({ sheet, children }) => [sheet, ...children]));
      for (const name of names.filter((found) => !used.has(found)))
        skipped.push(`${file} › ${name}: its name marks it as a note`);
      for (const { sheet, children } of chosen) {
        const guess = guessLayout(workbook.read(sheet));
        if (!guess) {
          skipped.push(`${file} › ${sheet}: it is empty`);
          continue;
        }
        const name = safeName(UNNAMED_SHEET.test(sheet.trim()) ? stemOf(file).replace(/^#/, '') : sheet).replaceAll(
          /[{}]/g,
          '_',
        );
        const candidate: Candidate = {
          file,
          name,
          links: [],
          ...guess,
          ...(workbook.isText ? { encoding } : { sheet }),
        };
        const source = { file, sheet, children: guess.layout === 'table' ? children : [] };
        const convert = (schema?: SchemaObject): ReturnType<Converter['convert']> =>
          converter.convert({ recipe: recipeOf(candidate, schema), sources: [source], outputs: [] }, shelf);
        candidates.push({ ...candidate, ...(await tryOut(candidate, convert)) });
      }
    } catch (thrown) {
      const fault = diagnosticOf(thrown, { file });
      const hint =
        fault.code === 'unknown-encoding'
          ? 'Save it as "CSV UTF-8", or run init with --encoding, such as gbk or shift_jis.'
          : fault.hint;
      skipped.push(describe({ ...fault, hint }));
    }
  }
  return { candidates: nameApart(candidates), skipped, workbooks: files.length };
}

function recipeOf({ layout, key, dataRow, encoding }: Candidate, schema: SchemaObject | undefined): Recipe {
  return {
    layout,
    key,
    dataRow,
    encoding,
    schema,
    ...PLAIN,
  };
}

function obstacleOf(errors: readonly Diagnostic[]): string {
  const [first] = errors;
  const more = errors.length > 1 ? ` (and ${count(errors.length - 1, 'more error')})` : '';
  return `${[placeName({ cell: first!.cell }), first!.message].filter(Boolean).join(': ')}${more}`;
}

async function tryOut(
  candidate: Candidate,
  convert: (schema?: SchemaObject) => ReturnType<Converter['convert']>,
): Promise<Partial<Candidate>> {
  const { table, diagnostics } = await convert();
  const errors = diagnostics.filter(isError);
  if (!table || errors.some(({ code }) => code !== 'unknown-type')) return { obstacle: obstacleOf(errors) };
  const { data, sheetSchema, links } = table;
  const keyed = isObject(data);
  let inferred = inferSchema([data]);
  if (candidate.layout === 'table') {
    const record = inferSchema(recordsOf(data));
    // What the sheet says of a column holds, and is not repeated more narrowly.
    const stated =
      ((keyed ? sheetSchema?.additionalProperties : sheetSchema?.items) as SchemaObject | undefined)?.properties ?? {};
    const isStated = (name: string): boolean =>
      Object.hasOwn(stated, name) &&
      (stated[name] as SchemaObject).type !== undefined &&
      (stated[name] as SchemaObject).type !== 'object';
    for (const [name, column] of Object.entries(stated)) {
      if (isStated(name)) record.properties = { ...record.properties, [name]: { type: (column as SchemaObject).type } };
    }
    inferred = tableSchema({ type: 'object', ...record }, keyed);
  }
  // A type for both would switch off the warnings about a word or a text among numbers, which are most likely slips.
  eachSchema(inferred, (node) => {
    if (
      Array.isArray(node.type) &&
      node.type.includes('string') &&
      node.type.some((type) => type === 'integer' || type === 'number')
    )
      delete node.type;
  });
  const schema = { $schema: 'http://json-schema.org/draft-07/schema#', title: candidate.name, ...inferred };
  const again = (await convert(schema)).diagnostics.filter(isError);
  if (again.length === 0)
    return {
      data,
      schema,
      links,
      warnings: diagnostics.filter((found) => !isError(found)),
      foreignTypes: errors.map(({ cell }) => cell ?? ''),
    };
  return errors.length === 0 ? { data, links } : { obstacle: obstacleOf(again) };
}

/** Sheets of one name in several workbooks get their workbook's name too. */
function nameApart(candidates: readonly Candidate[]): Candidate[] {
  const taken = new Set<string>();
  return candidates.map((candidate) => {
    const isShared = candidates.some((other) => other !== candidate && pathKey(other.name) === pathKey(candidate.name));
    const book = safeName(stemOf(candidate.file)).replaceAll(/[{}]/g, '_');
    const base = isShared && book !== candidate.name ? `${book}-${candidate.name}` : candidate.name;
    let name = base;
    for (let n = 2; taken.has(pathKey(name)); n++) name = `${base}-${n}`;
    taken.add(pathKey(name));
    return { ...candidate, name, schema: candidate.schema && { ...candidate.schema, title: name } };
  });
}
