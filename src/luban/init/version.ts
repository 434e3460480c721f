// Finds out which version of Luban a game was written against.
import { dirname, join } from 'node:path';
import type { CodeFiles } from './compare-api.js';
import { readTypes } from './csharp-api.js';
import type { GameFiles } from './game-files.js';

/** The options of a code output. Those that have their default are left out. */
export interface Version {
  collections?: 'mutable';
  simpleJsonNamespace?: string;
  flatFiles?: true;
}

const NEW_NAMESPACE = 'Luban.SimpleJSON';

function firstMatch(texts: Iterable<string>, pattern: RegExp): string | undefined {
  for (const text of texts) {
    const found = pattern.exec(text);
    if (found) return found[1];
  }
  return undefined;
}

/** The namespace of the SimpleJSON in the game's copy of Luban's runtime. With `isAnyCopy`, another copy will do. */
function runtimeNamespace(game: GameFiles, isAnyCopy: boolean): string | undefined {
  const packages = game.find(game.root, /^ProjectVersion\.txt$/).flatMap((path) => {
    const cache = join(path, '../../Library/PackageCache');
    return (game.folders.list(cache)?.folders ?? []).flatMap((name) => (/luban/i.test(name) ? join(cache, name) : []));
  });
  const runtimes = [...game.find(game.root, /^BeanBase\.cs$/).map(dirname), ...packages];
  const copies = [...runtimes, ...(isAnyCopy ? [game.root] : [])].flatMap((folder) =>
    game.find(folder, /^SimpleJSON\.cs$/i),
  );
  return firstMatch(
    copies.map((path) => game.text(path)),
    /^\s*namespace\s+([\w.]+)/m,
  );
}

const isNamedWithModule = (path: string, text: string): boolean =>
  /\..*\.cs$/.test(path) && readTypes(text).some(({ fullName }) => `.${fullName}.cs`.endsWith(`.${path}`));

export function versionOf(game: GameFiles, format: string, committed: CodeFiles): Version {
  const usesSimpleJson = format === 'cs-simple-json';
  const namespace =
    firstMatch(committed.values(), /^\s*using\s+([\w.]*SimpleJSON)\s*;/m) ??
    firstMatch(committed.values(), /global::([\w.]+)\.JSONNode\b/) ??
    runtimeNamespace(game, usesSimpleJson);
  const list = firstMatch(committed.values(), /\b(IReadOnlyList|List)<.*>\s+DataList\b/);
  // The read-only collections and the new namespace were released together.
  const isMutable = list ? list === 'List' : namespace === 'SimpleJSON';
  // A dot in a file's name may also set off a part of a class, as in Tables.Additions.cs.
  const isFlat =
    ![...committed.keys()].some((path) => path.includes('/')) &&
    [...committed].some(([path, text]) => isNamedWithModule(path, text));
  return {
    collections: isMutable ? 'mutable' : undefined,
    simpleJsonNamespace: usesSimpleJson && namespace !== NEW_NAMESPACE ? namespace : undefined,
    flatFiles: isFlat || undefined,
  };
}
