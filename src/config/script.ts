import { createRequire } from 'node:module';
import { dirname, extname, resolve } from 'node:path';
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

  const { createJiti } = load<typeof import('jiti')>('jiti');
  const jiti = createJiti(path, {
    fsCache: cacheFolder ?? false,
    moduleCache: false,
    // So that a config can import us where we are installed globally, or not at all.
    virtualModules: { 'xlsx2json-watch': { defineConfig } },
  });
  let module: unknown;
  try {
    for (const file of own) delete cache[file];
    // Node never forgets a module that `import` has loaded, so the synchronous way is the one that reloads.
    // oxlint-disable-next-line typescript/no-deprecated
    module = jiti(path);
  } catch (thrown) {
    if (!/await|ERR_REQUIRE_ASYNC|Unexpected (identifier|reserved word)/.test(messageOf(thrown))) throw thrown;
    module = await jiti.evalModule(readText(path), { filename: path, async: true, forceTranspile: true });
  }
  return typeof module === 'object' && module !== null && 'default' in module ? await module.default : module;
}
