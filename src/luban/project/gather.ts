// Everything that a project's definitions are spread over: luban.conf, its files, file names and headers.
import { basename, dirname, extname } from 'node:path';
import { type Diagnostic, error, notice } from '../../model/diagnostic.js';
import { shownPath } from '../../model/paths.js';
import { show } from '../../model/text.js';
import { DOCUMENT } from '../data/documents.js';
import { recordsInDocument, recordsInSheet, sheetIn } from '../data/records.js';
import { type Attributes, fullName, type LubanTable, moduleOf, shortName, splitList } from '../model.js';
import { m } from '../../words/message.js';
import type { Conf } from './conf.js';
import { type Definition, plainTypes, readHeaderFields, readSheetDefinitions, textField, isOn } from './definitions.js';
import { type ProjectFiles, SHEETS, type Source } from './files.js';
import { readXmlDefinitions } from './xml-definitions.js';

const DATA = new RegExp(`${SHEETS.source}|${DOCUMENT.source}`, 'i');
const IMPORTED = '#([a-zA-Z0-9-._]+)(-.*)?$';

export interface Gathered {
  definitions: Definition[];
  /** The files of each table. */
  inputs: Map<Definition, Source[]>;
  /** The files that every table depends on. */
  shared: Source[];
  /** The file that each bean is read from, if that is a header. */
  headers: Map<string, Source>;
  /** Every workbook in the data folder. */
  workbooks: string[];
  /** A list of tables is a workbook without cells. */
  hasBlankList?: boolean;
  texts?: LubanTable['texts'];
}

const namesOf = ({ sheets }: Source): string[] => sheets.map(({ name }) => name);

function importTables(workbooks: readonly string[], root: string, dataDir: string, options: Attributes): Definition[] {
  const option = (name: string, fallback: string): string => options[`tableImporter.${name}`] ?? fallback;
  const format = (name: string, fallback: string, value: string): string =>
    option(name, fallback).replaceAll('{0}', () => value);
  if (option('name', 'default') !== 'default') return [];
  const pattern = new RegExp(option('filePattern', IMPORTED));
  return workbooks.flatMap((path): Definition[] => {
    const written = pattern.exec(basename(path, extname(path)))?.[1];
    if (!written) return [];
    const folders = shownPath(dataDir, dirname(path))
      .split('/')
      .filter((step) => step !== '.');
    const module = fullName(...folders, format('tableNamespaceFormat', '{0}', moduleOf(written)));
    const says = {
      value: fullName(module, format('valueTypeNameFormat', '{0}', shortName(written))),
      readSchemaFromFile: '1',
      mode: 'map',
      file: path,
    };
    return [
      {
        kind: 'table',
        name: fullName(module, format('tableNameFormat', 'Tb{0}', shortName(written))),
        module,
        says,
        members: [],
        place: { file: shownPath(root, path) },
      },
    ];
  });
}

function readTexts(files: ProjectFiles, root: string, options: Attributes, shared: Source[]): LubanTable['texts'] {
  const [path, key, language] = ['path', 'keyFieldName', 'languageFieldName'].map(
    (name) => options[`l10n.textFile.${name}`],
  );
  if (!options['l10n.provider'] || !path || !key) return undefined;
  const replacesKeys = isOn(options['l10n.convertTextKeyToValue']) && language !== undefined;
  const types = plainTypes([
    textField('key', [key], false),
    ...(replacesKeys ? [textField('text', [language], false)] : []),
  ]);
  const entries = splitList(path)
    .flatMap((entry) => files.sources(root, entry, DATA))
    .flatMap((source) => {
      shared.push(source);
      const found = files.learn(source, `texts ${key} ${replacesKeys && language}`, (bytes, open) => {
        const diagnostics: Diagnostic[] = [];
        const sheets = DOCUMENT.test(source.file)
          ? undefined
          : namesOf(source).flatMap((name) => sheetIn(open(), source.file, name, diagnostics) ?? []);
        const records =
          sheets?.flatMap((sheet) => recordsInSheet(sheet, types)) ??
          recordsInDocument(bytes, source.file, source.part ?? '', types, diagnostics);
        return {
          diagnostics,
          pairs: records
            .map((record) => record.read())
            .map((value): [string, string] => [value.key as string, (value.text as string | undefined) ?? '']),
        };
      });
      source.faults.push(...(found?.diagnostics ?? []));
      return found?.pairs ?? [];
    });
  return { entries, replacesKeys };
}

export function gather(files: ProjectFiles, root: string, confPath: string, conf: Conf, options: Attributes): Gathered {
  const base = dirname(confPath);
  const dataDir = files.find(base, conf.dataDir);
  if (!files.isFolder(dataDir))
    files.faults.push(
      error('missing-input', m('luban.missingDataFolder'), m('luban.missingDataFolderHint'), {
        file: shownPath(root, dataDir),
      }),
    );
  const workbooks = files.walk(dataDir).filter((path) => SHEETS.test(path));
  const found: Gathered = { workbooks, definitions: [], inputs: new Map(), shared: [], headers: new Map() };
  for (const { fileName, type } of conf.schemaFiles) {
    for (const source of files.sources(base, fileName, type === '' ? /\.xml$/i : SHEETS)) {
      found.shared.push(source);
      // Git keeps no empty folder.
      if (source.view.fault?.code === 'missing-input' && extname(source.path) === '') {
        source.faults = [
          notice('missing-input', m('luban.missingDefinitionFolder'), m('luban.missingDefinitionFolderHint'), {
            file: source.file,
          }),
        ];
        continue;
      }
      const isSheet = type === 'table' || type === 'bean' || type === 'enum';
      if (isSheet !== SHEETS.test(source.path))
        source.faults.push(
          error('invalid-definition', m('luban.wrongFileType', { type: show(type) }), m('luban.fileTypeHint'), {
            file: source.file,
          }),
        );
      const own =
        source.faults.length > 0 && !source.view.fault
          ? undefined
          : files.learn(source, type, (bytes, open) =>
              isSheet
                ? readSheetDefinitions(open(), source.file, namesOf(source), type)
                : readXmlDefinitions(bytes, source.file),
            );
      found.definitions.push(...(own?.definitions ?? []));
      found.hasBlankList ||= type === 'table' && own?.isBlank;
      source.faults.push(...(own?.diagnostics ?? []));
    }
  }
  found.definitions.push(...importTables(workbooks, root, dataDir, options));

  for (const table of found.definitions.filter(({ kind }) => kind === 'table')) {
    const { file, input, value = '', readSchemaFromFile } = table.says;
    const sources =
      file === undefined
        ? splitList(input, /,/).flatMap((entry) => files.sources(dataDir, entry, DATA))
        : [files.source(file)];
    found.inputs.set(table, sources);
    for (const source of sources.filter(({ path, faults }) => faults.length === 0 && !DATA.test(path)))
      source.faults.push(
        error('not-a-workbook', m('luban.unknownExtension'), m('lubanData.checkInput'), {
          file: source.file,
        }),
      );
    const name = value.includes('.') ? value : fullName(table.module, value);
    const [first] = sources;
    if (!isOn(readSchemaFromFile) || !first || !SHEETS.test(first.path) || found.headers.has(name)) continue;
    const members = files.learn(first, 'header', (_, open) => readHeaderFields(open(), first.file, namesOf(first)));
    found.headers.set(name, first);
    if (members)
      found.definitions.push({
        kind: 'bean',
        name,
        module: moduleOf(name),
        says: {},
        members,
        place: { file: first.file },
      });
    else if (first.faults.length === 0 && !first.view.unsettled)
      first.faults.push(
        error('missing-header', m('luban.noHeaderSheet'), m('luban.noHeaderSheetHint'), { file: first.file }),
      );
  }
  found.texts = readTexts(files, root, options, found.shared);
  return found;
}
