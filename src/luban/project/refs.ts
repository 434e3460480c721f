import { InputError } from '../../model/diagnostic.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { listOf, m, sentences } from '../../words/message.js';
import { fullName, type LubanTable, splitList, type Type } from '../model.js';
import type { Definition } from './definitions.js';

export interface RefTargets {
  tables: ReadonlyMap<string, Definition>;
  refGroups: ReadonlyMap<string, string>;
  keysOf(table: Definition): Pick<LubanTable, 'mode' | 'indexes'>;
}

/** The column that `field@table` or `table` stands for. A table of one record has none that we check. */
function columnOf(part: string, module: string, targets: RefTargets): string | undefined {
  const { tables } = targets;
  const [name = '', field] = part.replace(/\?$/, '').split('@').toReversed();
  const table = tables.get(name) ?? tables.get(fullName(module, name));
  if (!table)
    throw new InputError(
      'invalid-definition',
      m('luban.unknownRefTable', { name: show(name) }),
      sentences(suggestion(name, tables.keys()), m('luban.unknownRefTableHint')),
    );
  const { mode, indexes } = targets.keysOf(table);
  const keys = indexes.flat();
  const column = field ?? (mode === 'map' ? keys[0] : undefined);
  if (mode === 'one' ? field !== undefined : mode === 'map' && keys.length === 0) return undefined;
  if (column !== undefined && keys.includes(column)) return `${table.name}.${column}`;
  throw new InputError(
    'invalid-definition',
    m('luban.refWithoutIndex', { ref: show(part), table: table.name }),
    m('luban.refWithoutIndexHint', { table: table.name, names: keys.length > 0 ? listOf(keys) : '-' }),
  );
}

/** Resolves the value of a `ref` attribute. Throws if Luban would refuse it. */
export function refsOf(written: string, module: string, targets: RefTargets): Type['refs'] {
  const parts = splitList(written.replace(/^\((.*)\)$/, '$1'), /[,;|]/).flatMap((part) => [
    ...splitList(targets.refGroups.get(part.replace(/\?$/, '')) ?? part),
    ...(part.endsWith('?') ? ['?'] : []),
  ]);
  const names = parts.filter((part) => part !== '?').map((part) => columnOf(part, module, targets));
  const isTableName =
    names.length === 1 && !written.includes('@') && !targets.refGroups.has(written.replaceAll(/[()?]/g, ''));
  return names.length > 0 && !names.includes(undefined)
    ? { names: names as string[], isOptional: parts.some((part) => part.endsWith('?')), isTableName }
    : undefined;
}
