import assert from 'node:assert/strict';
import { resolveConfig } from '../../src/config/resolve.js';
import { Engine } from '../../src/engine/engine.js';
import { build } from '../../src/library.js';
import { mapOf } from '../support/convert.js';
import { Folder } from '../support/folder.js';
import { type Random, seeded } from '../support/random.js';
import { date, workbook } from '../support/workbook.js';

/** Items and the drops that use them. Anything about the two may change: cells, names, schemas, targets, the config. */
class Project {
  ids = [1, 2, 3];
  uses = [1, 2];
  isSpoilt = { items: false, drops: false };
  sheet = 'A';
  most = 100;
  isSecret = false;
  hasClient = true;
  date1904 = false;
  indent = 2;

  change({ int, pick }: Random) {
    const some = () => [...new Set([1 + int(4), 1 + int(4), 1 + int(4)])];
    const table = pick(['items', 'drops'] as const);
    pick([
      () => (this.ids = some()),
      () => (this.uses = some()),
      () => (this.isSpoilt[table] = !this.isSpoilt[table]),
      () => (this.sheet = pick(['A', 'B', '掉落'])),
      () => (this.most = pick([1, 100, 200])),
      () => (this.isSecret = !this.isSecret),
      () => (this.hasClient = !this.hasClient),
      () => (this.date1904 = !this.date1904),
      () => (this.indent = pick([0, 2])),
      () => this.mend(),
      () => this.mend(),
    ])();
  }

  mend() {
    Object.assign(this, {
      isSpoilt: { items: false, drops: false },
      most: 100,
      ids: [...new Set([...this.ids, ...this.uses])],
    });
  }

  files() {
    const count = (table: 'items' | 'drops') => (this.isSpoilt[table] ? 'many' : 5);
    return {
      'items.xlsx': workbook(
        { S: [['id', 'n', 'since'], ...this.ids.map((id) => [id, count('items'), date(45_000)])] },
        { date1904: this.date1904 },
      ),
      'drops.xlsx': workbook({
        [this.sheet]: [['id', 'item', 'n'], ...this.uses.map((item, i) => [i, item, count('drops')])],
      }),
    };
  }

  config(): any {
    const n = { type: 'integer', maximum: this.most, ...(this.isSecret && { 'x-targets': ['server'] }) };
    const output = [
      { path: 'build/items.json', target: 'server' },
      ...(this.hasClient ? [{ path: 'client/items.json', target: 'client' }] : []),
    ];
    const table = { layout: 'table', key: 'id' };
    return {
      indent: this.indent,
      tasks: [
        { ...table, input: 'items.xlsx', schema: mapOf({ n: { ...n, maximum: 100 } }), output },
        {
          ...table,
          input: 'drops.xlsx',
          schema: mapOf({ item: { type: 'integer', 'x-ref': 'items' }, n }),
          output: 'build/drops/{sheet}.json',
        },
      ],
    };
  }
}

function assertLinksHold(folder: Folder, story: string) {
  for (const text of Object.values(folder.snapshot('build/drops')))
    for (const { item } of Object.values<any>(JSON.parse(text)))
      assert.ok(item in folder.json('build/items.json'), `${story}: ${item} is gone`);
}

describe('after any history of changes to workbooks, sheet names, schemas, targets and the config', () => {
  for (const [title, isKept] of [
    ['one engine has', true],
    ['runs that share a cache have', false],
  ] as const) {
    it(`${title} kept the links on disk at every step, and written what a clean build does`, async () => {
      for (let seed = 1; seed <= Number(process.env.SEEDS ?? 12); seed++) {
        const [random, project, folder] = [seeded(seed), new Project(), new Folder()];
        let engine: Engine | undefined;
        for (let step = 0; step <= 25; step++) {
          if (step === 25) project.mend();
          else if (step > 0) for (let more = random.int(2); more >= 0; more--) project.change(random);
          for (const [file, bytes] of Object.entries(project.files())) folder.save(file, bytes);
          const resolved = resolveConfig(project.config(), {
            root: folder.root,
            path: folder.path('xlsx2json.config.json'),
          });
          if (engine && isKept) await engine.reconfigure(resolved);
          else engine = new Engine(resolved, { mode: 'once', cache: true });
          const { state } = await engine.build();
          if (!isKept || step === 25) await engine.close();

          const story = `seed ${seed}, step ${step}`;
          assertLinksHold(folder, story);
          assert.ok(state.ok || step < 25, story);
          if (!state.ok || step % 5 > 0) continue;
          const twin = new Folder(project.files());
          await build(project.config(), { cwd: twin.root });
          for (const part of project.hasClient ? ['build', 'client'] : ['build'])
            assert.deepEqual(folder.snapshot(part), twin.snapshot(part), story);
        }
      }
    });
  }
});
