// A project whose texts are translated through catalogs, and a translator who fills them in.
import fs from 'node:fs';
import { allEntries, type Entry } from '../../src/locales/catalog/entry.js';
import { openCatalog } from '../../src/plan/catalog-file.js';
import { Folder } from './folder.js';
import { type Rows, workbook } from './workbook.js';

/** Texts that one of the formats, or a program that opens it, could alter. */
export const AWKWARD_TEXTS = [
  ...String.raw`1/2 007 =1+1 -10% @x 1e5 TRUE $5 (5) #WIN! '=x 'Tis ''7 a;=1+1 C:\new\ _x000D_ 12:30`.split(' '),
  '+5 HP',
  'March 5',
  'say "hi", twice',
  'two\n\nlines',
  'a\ttab',
  '表 é 😀 '.repeat(30).trim(),
];

export const textsBook = (rows: Rows) => workbook({ Texts: [['id', 'name'], ...rows] });

export function catalogProject(books: Record<string, Rows>, catalog = 'locales/{lang}.po') {
  const properties = { id: { type: 'integer' }, name: { type: 'string', 'x-translate': true } };
  const schema = { type: 'object', additionalProperties: { type: 'object', properties } };
  return new Folder({
    'xlsx2json.config.json': {
      locales: { source: 'en', languages: ['zh'], catalog },
      tasks: [{ input: 'design', layout: 'table', key: 'id', schema, output: 'build/{lang}/{book}.json' }],
    },
    ...Object.fromEntries(Object.entries(books).map(([name, rows]) => [`design/${name}.xlsx`, textsBook(rows)])),
  });
}

export function parseCatalog(content: Buffer | string, path: string, language = 'zh'): Entry[] {
  const { bytes, catalog } = openCatalog(Buffer.from(content), path, language);
  return allEntries(bytes, catalog);
}

export const entriesIn = (folder: Folder, file = 'locales/zh.po') =>
  parseCatalog(fs.readFileSync(folder.path(file)), file);

export function translate(folder: Folder, into: (source: string) => string, file = 'locales/zh.po') {
  const { bytes, catalog } = openCatalog(fs.readFileSync(folder.path(file)), file, 'zh');
  const entries = allEntries(bytes, catalog).map((entry) => ({ ...entry, translation: into(entry.source) }));
  folder.save(file, catalog.write(entries, 'zh'));
}

export const namesIn = (folder: Folder, table = 'items') =>
  Object.values<{ name: string }>(folder.json(`build/zh/${table}.json`)).map(({ name }) => name);
