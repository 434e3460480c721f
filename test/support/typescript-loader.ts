import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { type Folder, REPO } from './folder.js';

export const LOADER = { language: 'typescript', loader: true, output: 'tables.ts' } as const;

const STRICTEST = (
  '--noEmit --strict --noUnusedLocals --noUnusedParameters --noUncheckedIndexedAccess --exactOptionalPropertyTypes ' +
  '--erasableSyntaxOnly --noImplicitOverride --noImplicitReturns --noPropertyAccessFromIndexSignature ' +
  '--noFallthroughCasesInSwitch --verbatimModuleSyntax --skipLibCheck --target es2020 --module preserve'
).split(' ');

/** Type-checks with the strictest options, and by default with the types of neither a browser nor Node. */
export const compile = (folder: Folder, files: string[], environment = ['--lib', 'es2020']) =>
  folder.must(process.execPath, join(REPO, 'node_modules/typescript/bin/tsc'), ...STRICTEST, ...environment, ...files);

/** Imports a generated loader. */
export function importLoader(folder: Folder, file = LOADER.output as string) {
  folder.write(`${file}.mjs`, transformSync(folder.text(file), { loader: 'ts' }).code);
  return import(pathToFileURL(folder.path(`${file}.mjs`)).href);
}

/** A `read` whose results are frozen, so that a loader which changes them fails. */
export const readerOf = (folder: Folder, below: string) => (name: string) =>
  JSON.parse(fs.readFileSync(folder.path(`${below}/${name}.json`), 'utf8'), (_, value) => Object.freeze(value));
