import { createRequire } from 'node:module';
import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../model/diagnostic.js';
import { load } from '../model/package.js';
import { defineConfig } from './types.js';
import { readText } from './documents.js';

const RELATIVE_IMPORT = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*['"](\.\.?\/[^'"]+)['"]/g;
const EXTENSIONS = ['', '.ts', '.js', '.mjs', '.cjs', '.mts', '.cts', '.json', '/index.ts', '/index.js'];

const { cache } = createRequire(import.meta.url);

/** Follows relative imports by their text, so that they are known even when one of them is broken or missing. */
function gatherImports(path: string, found: Set<string>): void {
  for (const [, specifier] of readText(path).matchAll(RELATIVE_IMPORT)) {
    const base = resolve(dirname(path), specifier!);
    const candidates = [...EXTENSIONS.map((extension) => base + extension), base.replace(/\.([mc]?)js$/, '.$1ts')];
    for (const candidate of candidates.filter((file) => !found.has(file) && extname(file) !== '')) {
      found.add(candidate);
      try {
        gatherImports(candidate, found);
      } catch {
        // Not there; it is watched all the same, in case it comes.
      }
    }
  }
}

/** Runs a TypeScript or JavaScript config afresh. `cacheFolder` keeps the compiled code. */
export async function importScript(
  path: string,
  dependencies: Set<string>,
  cacheFolder: string | undefined,
): Promise<unknown> {
  const own = new Set([path]);
  gatherImports(path, own);
  for (const file of own) dependencies.add(file);

  for (const file of own) delete cache[file];
  const module = await run(path, cacheFolder, []);
  return typeof module === 'object' && module !== null && 'default' in module ? await module.default : module;
}

/** Node never forgets a module that `import` has loaded, so none of the config's own files may go that way. */
async function run(path: string, cacheFolder: string | undefined, importers: readonly string[]): Promise<unknown> {
  // So that a config can import us where we are installed globally, or not at all.
  const virtualModules: Record<string, unknown> = { 'xlsx2json-watch': { defineConfig } };
  const create = (): ReturnType<typeof import('jiti').createJiti> =>
    load<typeof import('jiti')>('jiti').createJiti(path, {
      fsCache: cacheFolder ?? false,
      moduleCache: false,
      virtualModules: { ...virtualModules },
    });
  const jiti = create();
  try {
    // oxlint-disable-next-line typescript/no-deprecated
    return jiti(path);
  } catch (thrown) {
    if (!/await|ERR_REQUIRE_ASYNC|Unexpected (identifier|reserved word)/.test(messageOf(thrown))) throw thrown;
  }
  const text = readText(path);
  for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
    const url = jiti.esmResolve(specifier!, { try: true });
    const file = url && fileURLToPath(url);
    if (file && !importers.includes(file))
      virtualModules[specifier!] = await run(file, cacheFolder, [...importers, path]);
  }
  return create().evalModule(text, { filename: path, async: true, forceTranspile: true });
}
