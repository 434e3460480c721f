// Plans the code outputs, and says which data files each one reads.
import { digest } from '../../model/digest.js';
import { routeOf } from '../../model/paths.js';
import type { PlannedCode, PlannedOutput, PlannedTable } from '../../plan/planned.js';
import type { LubanDataOutput } from '../config.js';
import { feedTablesOf, lubanCodeInputOf, mapperOf } from '../code/input.js';
import type { Attributes, LubanSettings, LubanTable } from '../model.js';
import type { Catalog } from './catalog.js';
import type { Conf } from './conf.js';
import { outputOf } from './outputs.js';
import { partsOf } from './rules.js';

type Resolved = Pick<LubanTable, 'type' | 'beans' | 'enums' | 'mode' | 'indexes'>;

/** A digest of all that code and data have to agree on. Comments, validators and other targets' fields are no part of it. */
function layoutOf(table: Resolved, groups: readonly string[]): string {
  const { type, beans } = outputOf(table, groups, 'bin', {});
  const used = Object.values(beans).flatMap(({ fields }) => fields.flatMap((field) => partsOf(field.type)));
  const enums = used.flatMap(({ kind, name }) => (kind === 'enum' ? table.enums[name!] : []));
  return digest(JSON.stringify([type, beans, enums, table.mode, table.indexes])).slice(0, 12);
}

/** It is undefined for a data file that no code output reads. A table that cannot be resolved has no layout yet. */
export function readersOf(
  { code }: LubanSettings,
  { target, format }: Pick<LubanDataOutput, 'target' | 'format'>,
  file: string,
  table: Resolved | undefined,
  groups: readonly string[],
): PlannedOutput['readBy'] {
  const folders = code.flatMap((output) =>
    output.target === target && (output.format === 'cs-bin') === (format === 'bin') ? output.folder : [],
  );
  return folders.length > 0 ? { folders, file, layout: table ? layoutOf(table, groups) : '' } : undefined;
}

/** The code outputs as far as they follow from the definitions. `tables` are those that were planned from them. */
export function planCode(
  root: string,
  { code }: LubanSettings,
  catalog: Catalog,
  conf: Conf,
  options: Attributes,
  tables: readonly PlannedTable[],
): PlannedCode[] {
  const outputs = new Map(tables.map((table) => [table.name, table.outputs]));
  return code.map(({ folder, ...output }) => {
    const input = lubanCodeInputOf(catalog, conf, options, { ...output, route: routeOf(root, folder) });
    const isReady = !input.hasFaultyDefinitions;
    // This file changes with every layout anyway, as it has what hot reload compares.
    const codeFile = `${input.manager}.Additions.cs`;
    const read = (isReady ? feedTablesOf(input) : []).map((table) => {
      const data = outputs.get(table.name)?.find(({ readBy }) => readBy?.folders.includes(folder));
      return { ...table, codeFile, path: data?.path, layout: data?.readBy!.layout };
    });
    return {
      name: output.format,
      folder,
      extension: '.cs',
      otherFolders: code.flatMap((other) => (other.folder === folder ? [] : other.folder)),
      key: digest(JSON.stringify([input, read.map(({ layout }) => layout)])),
      isReady,
      unsettled: false,
      diagnostics: input.diagnostics,
      tables: read.flatMap(({ path, layout, ...table }) => (path && layout ? { ...table, path, layout } : [])),
      readsBinary: output.format === 'cs-bin',
      gameTypes: [...catalog.types.values()].flatMap((type) => mapperOf(type, output).type || []),
      make: async () => (await import('../code/generate.js')).generateLubanCode(input),
    };
  });
}
