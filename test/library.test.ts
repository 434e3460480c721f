import assert from 'node:assert/strict';
import fs from 'node:fs';
import { build, ConfigError } from '../src/index.js';
import { CLI, Folder, REPO } from './support/folder.js';
import { example, ITEMS_TASK, priced, shop } from './support/game.js';
import { date, workbook } from './support/workbook.js';

function withPackage(files) {
  const folder = new Folder({
    'a.xlsx': workbook({
      S: [
        ['day', date(46_082)],
        ['sum', 0.1 + 0.2],
      ],
    }),
    'node_modules/.keep': '',
    ...files,
  });
  fs.symlinkSync(REPO, folder.path('node_modules/xlsx2json-watch'), 'junction');
  return folder;
}

describe('the library', () => {
  it('returns the data of good tables, and a report', async () => {
    const folder = shop();
    folder.write('bad.xlsx', priced('x'));
    const { report, tables } = await build(
      {
        tasks: [
          { ...ITEMS_TASK, output: undefined, name: 'good' },
          { ...ITEMS_TASK, input: 'bad.xlsx' },
        ],
      },
      { cwd: folder.root },
    );
    assert.deepEqual(
      [report.ok, Object.keys(tables), tables.good![2], folder.has('build')],
      [false, ['good'], { id: 2, name: 'Shield', price: 20 }, false],
    );
  });

  it('rejects a wrong config', () => assert.rejects(build({ task: [] } as any), ConfigError));

  const TASKS =
    "[{ input: 'a.xlsx', sheet: 'S', output: 'a.json', comment: 'x' }, { input: 'a.xlsx', sheet: 'S', raw: 'true', range: 'A1:A1' }]";
  const CALLS = {
    'require.cjs': `require('xlsx2json-watch')(${TASKS}, (error, data) => console.log(JSON.stringify(error ?? data)));`,
    'import.mjs': `import xlsx2json from 'xlsx2json-watch'; console.log(JSON.stringify(await xlsx2json(${TASKS})));`,
  };
  for (const [file, code] of Object.entries(CALLS)) {
    it(`answers xlsx-json's call through ${file}, and prints nothing itself`, async () => {
      const folder = withPackage({ [file]: code });
      assert.deepEqual(await folder.exec(process.execPath, [file]), {
        status: 0,
        stderr: '',
        stdout: '[{"day":46082,"sum":0.30000000000000004},[["day"]]]\n',
      });
      assert.equal(folder.text('a.json'), '{\n    "day": 46082,\n    "sum": 0.30000000000000004\n}');
    });
  }

  it("gives xlsx-json's callback an error that names its place", async () => {
    const folder = withPackage({
      'a.cjs': "require('xlsx2json-watch')([{ input: 'a.xlsx', sheet: 'T' }], (error) => console.log(error.message))",
    });
    assert.match(await folder.must(process.execPath, 'a.cjs'), /^a\.xlsx: There is no sheet "T"/);
  });

  it('lets the process end when a daemon is closed, also twice', async () => {
    const code =
      "const { watch, defineConfig } = require('xlsx2json-watch'); watch(defineConfig({ tasks: [{ input: 'a.xlsx', output: 'a.json' }] })).then((daemon) => daemon.on('build', async ({ ok }) => { await daemon.close(); await daemon.close(); console.log(ok) }))";
    assert.equal(await withPackage({ 'a.cjs': code }).must(process.execPath, 'a.cjs'), 'true\n');
  });

  it('has types for import and require', async () => {
    const use =
      "const config = lib.defineConfig({ tasks: [{ input: 'a', transform: (rows: { id: number }[]) => rows }] });\nvoid lib.build(config).then(({ report }) => report.outputs[0].counts.added + 1);\n// @ts-expect-error\nlib.defineConfig({ tasks: [{ input: 'a', layout: 'tabel' }] });\n";
    const folder = withPackage({
      'a.mts': `import * as lib from 'xlsx2json-watch';\n${use}`,
      'b.cts': `import lib = require('xlsx2json-watch');\nlib([], (error) => error?.message);\n${use}`,
    });
    await folder.tsc('a.mts', 'b.cts');
  });
});

describe('the example game', () => {
  it('builds without a warning, and keeps drop chances from the client', async () => {
    const folder = example();
    await folder.must(process.execPath, CLI, '--once', '--strict', '--require-translations');
    assert.equal(folder.json('build/en/items.json')[1003].rarity, 'rare');
    assert.equal(folder.json('build/zh/items.json')[1003].name, '烈焰之刃');
    assert.deepEqual(
      ['drops.json', 'client/drops.json', 'game-data.ts'].map((file) =>
        folder.text(`build/${file}`).includes('chance'),
      ),
      [true, false, false],
    );
  });
});
