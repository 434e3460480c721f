// Collects what the code of one output is generated from. It runs while planning, so it generates nothing itself.
import { type Diagnostic, isError } from '../../model/diagnostic.js';
import { type Attributes, splitList } from '../model.js';
import type { Catalog } from '../project/catalog.js';
import type { Conf } from '../project/conf.js';
import type { Definition } from '../project/definitions.js';
import { LubanTypes } from '../project/lower.js';
import { getsTable } from '../project/targets.js';
import { checkCode } from './checks.js';
import type { CodeOutput, CodeTable, LubanCodeInput, Mapper } from './model.js';
import { namingOf } from './naming.js';

export { feedTablesOf } from './feed-tables.js';
export type { CodeFormat, CodeOutput, LubanCodeInput } from './model.js';

export function mapperOf(
  { mappers = [] }: Definition,
  { target, format }: Pick<CodeOutput, 'target' | 'format'>,
): Mapper {
  const found = mappers.find(
    ({ says }) => splitList(says.target).includes(target) && splitList(says.codeTarget).includes(format),
  );
  const options = new Map(Object.entries(found?.options ?? {}));
  return found ? { type: options.get('type') ?? '', create: options.get('constructor') } : {};
}

/** `options` are Luban's `-x` options. The output's target must be one of luban.conf. */
export function lubanCodeInputOf(
  catalog: Catalog,
  conf: Conf,
  options: Attributes,
  output: CodeOutput,
): LubanCodeInput {
  const {
    target,
    format,
    route,
    collections = 'readonly',
    simpleJsonNamespace = 'Luban.SimpleJSON',
    flatFiles = false,
  } = output;
  const { groups, manager, topModule = '' } = conf.targets.find(({ name }) => name === target)!;
  const types = new LubanTypes(catalog, conf);
  const { records, enums } = types.ofTarget(target);
  const definitions = [...catalog.tables.values()].filter((table) => getsTable(table, conf, groups));
  const tables = definitions.flatMap((table): CodeTable[] => {
    const { mode, record, description } = types.ofTable(table, target);
    if (record.kind !== 'record') return [];
    const file = table.says.output || table.name.replaceAll('.', '_').toLowerCase();
    return [{ name: table.name, file, mode, record: record.id, indexes: catalog.keysOf(table).indexes, description }];
  });
  const named = [...Object.keys(records), ...Object.keys(enums)].map((id) => catalog.types.get(id)!);
  const diagnostics: Diagnostic[] = [];
  const lineEnding = options['code.lineEnding'] ?? options.lineEnding ?? '';
  const input: LubanCodeInput = {
    target,
    format,
    route,
    collections,
    simpleJsonNamespace,
    flatFiles,
    topModule,
    manager: manager || 'Tables',
    tables,
    records,
    enums,
    mappers: Object.fromEntries(
      named.filter(({ mappers }) => mappers).map((type) => [type.name, mapperOf(type, output)]),
    ),
    naming: namingOf(options, format, diagnostics),
    lineEnd: lineEnding.toUpperCase() === 'CRLF' ? '\r\n' : '\n',
    diagnostics,
    hasFaultyDefinitions:
      tables.length < definitions.length ||
      [...definitions, ...named].some(({ name }) => catalog.faults.get(name)?.some(isError)),
  };
  if (!input.hasFaultyDefinitions) diagnostics.push(...checkCode(input, catalog));
  return input;
}
