// Bundles src/ into dist/. A few files start much sooner than a hundred; dependencies stay in node_modules.
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';
import { fewChunks } from './few-chunks.mjs';

process.chdir(join(import.meta.dirname, '..'));
if (existsSync('dist')) rmSync('dist', { recursive: true });

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
const hash = createHash('sha1');
for (const file of sources.toSorted()) hash.update(readFileSync(join('src', file)));

const node = { platform: 'node', target: 'node20.19', logLevel: 'warning' };
const main = {
  ...node,
  entryPoints: {
    index: 'src/index.ts',
    cli: 'src/cli/main.ts',
    worker: 'src/jobs/worker.ts',
    vite: 'src/vite.ts',
  },
  outdir: 'dist',
  format: 'esm',
  bundle: true,
  splitting: true,
  packages: 'external',
  // This inlines constants. Otherwise each becomes a `var`, which V8 has to load again at every use.
  minifySyntax: true,
  // Otherwise each pattern with `\p{…}` becomes a `new RegExp`, which is built again at every use.
  supported: { 'regexp-unicode-property-escapes': true },
  define: { SOURCE_HASH: JSON.stringify(hash.digest('hex')) },
};
const plugins = [await fewChunks(main)];
await Promise.all([
  build({ ...main, plugins }),
  build({ ...node, entryPoints: ['src/index.cts'], outfile: 'dist/index.cjs', format: 'cjs' }),
  build({ entryPoints: ['src/client.ts'], outdir: 'dist', format: 'esm', target: 'es2020' }),
  build({
    entryPoints: ['src/serve/page/main.ts', 'src/serve/page/style.css'],
    outdir: 'dist/page',
    format: 'esm',
    bundle: true,
  }),
]);
copyFileSync('src/serve/page/index.html', 'dist/page/index.html');
chmodSync('dist/cli.js', 0o755);

// Compiled here, so that checking a config does not have to load ajv.
const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  allowUnionTypes: true,
  unicode: false,
  logger: false,
  code: { source: true },
});
const configSchema = JSON.parse(readFileSync('schemas/config.schema.json', 'utf8'));
writeFileSync('dist/check-config.cjs', standaloneCode(ajv, ajv.compile(configSchema)));
