import assert from 'node:assert/strict';
import { camelCase } from '../../src/codegen/loader/names.js';
import { Folder } from '../support/folder.js';
import { randomProject } from '../support/random-project.js';
import { compile, importLoader, LOADER, readerOf } from '../support/typescript-loader.js';

/** A value with each name reduced to what renaming keeps of it. Names that collide keep all their values. */
function withPlainNames(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withPlainNames);
  if (typeof value !== 'object' || value === null) return value;
  const plain = (name: string) => camelCase(name.replace(/_\d*$/, ''));
  return Object.entries(value)
    .map(([name, member]) => JSON.stringify([plain(name), withPlainNames(member)]))
    .toSorted();
}

/** Follows every link below a value, and gives their number. */
function followLinks(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const refs = Object.entries(Object.getOwnPropertyDescriptors(value)).filter(([, found]) => 'get' in found);
  const found = refs.filter(([name]) => value[name] !== undefined);
  return Object.values(value).reduce((sum: number, part) => sum + followLinks(part), found.length);
}

describe('the TypeScript loader of a random project', () => {
  it('compiles, and loads every value without loss', async () => {
    const all = new Folder();
    const seeds = Array.from({ length: Number(process.env.SEEDS ?? 5) }, (_, i) => i + 1);
    let links = 0;
    for (const seed of seeds) {
      const { folder, tables, recordsOf } = randomProject(seed, { codegen: [LOADER] });
      assert.equal((await folder.once()).status, 0, `seed ${seed}`);
      all.write(`${seed}.ts`, folder.text('tables.ts'));
      const loaded = (await importLoader(folder)).Tables.load(readerOf(folder, 'data'));
      for (const table of tables) {
        const found = loaded[table.name === 'connect' ? 'connect_' : camelCase(table.name)];
        const expected = recordsOf(table);
        let rows = table.container === 'value' ? [found] : found.all;
        if (table.keys) {
          assert.equal(rows.length, expected.length);
          rows = expected.map(({ id }) => found.get(id));
        }
        assert.deepEqual(withPlainNames(rows), withPlainNames(expected), `seed ${seed}, table ${table.name}`);
        links += followLinks(rows);
      }
    }
    assert.ok(links > 0);
    await compile(
      all,
      seeds.map((seed) => `${seed}.ts`),
    );
  });
});
