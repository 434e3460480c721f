// esbuild makes a chunk for each combination of entry points that reach a module, and every `import()` is an entry point.
// The code that a run starts with would end up in dozens of files, and Node takes about a millisecond to load each.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

/**
 * Returns a plugin that keeps together the modules that the same real entry points start with. A lazily loaded module that
 * imports one module of such a group is made to import all of them, which costs nothing, as they are loaded already.
 */
export async function fewChunks(options) {
  const { inputs } = (await build({ ...options, write: false, metafile: true })).metafile;
  const importsOf = (file, kind) =>
    inputs[file].imports.filter((found) => !found.external && found.kind === kind).map(({ path }) => path);
  const reachedFrom = (entry) => {
    const files = new Set([entry]);
    for (const file of files) for (const path of importsOf(file, 'import-statement')) files.add(path);
    return files;
  };

  const entries = Object.values(options.entryPoints);
  const starts = entries.map(reachedFrom);
  const groupOf = (file) => starts.flatMap((files, i) => (files.has(file) ? i : [])).join();
  const eager = Object.keys(inputs).filter((file) => groupOf(file) !== '' && !entries.includes(file));
  const lazy = Object.keys(inputs).flatMap((file) => importsOf(file, 'dynamic-import'));
  const additions = new Map(
    lazy
      .filter((file) => groupOf(file) === '')
      .map((file) => {
        const groups = new Set([...reachedFrom(file)].map(groupOf));
        const others = eager.filter((other) => groups.has(groupOf(other)));
        return [resolve(file), others.map((other) => `import ${JSON.stringify(resolve(other))};\n`).join('')];
      }),
  );

  const load = ({ path }) =>
    additions.has(path) ? { contents: readFileSync(path, 'utf8') + additions.get(path), loader: 'ts' } : undefined;
  return { name: 'few-chunks', setup: (plugin) => plugin.onLoad({ filter: /\.ts$/ }, load) };
}
