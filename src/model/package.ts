import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const manifest = require.resolve('xlsx2json-watch/package.json');

export const VERSION = (require(manifest) as { version: string }).version;

/** A file that ships in this package. */
export function packageFile(...path: string[]): string {
  return join(dirname(manifest), ...path);
}

/** Loads a dependency on first use. Most builds need few of them, and start-up is most of a small build's time. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- the caller names the module's type
export function load<Module>(name: string): Module {
  return require(name) as Module;
}

/** Set by the bundler to a hash of the sources: an install from git may change the code and not the version. */
declare const SOURCE_HASH: string | undefined;
export const BUILD_ID = `${VERSION} ${typeof SOURCE_HASH === 'string' ? SOURCE_HASH : 'source'}`;
