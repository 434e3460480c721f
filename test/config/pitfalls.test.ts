import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { isAllowedOrigin, isOurHost } from '../../src/serve/guard.js';
import { decode, encode } from '../../src/write/formats.js';
import { clean, listOf, table } from '../support/convert.js';
import { codes, Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { workbook } from '../support/workbook.js';

const project = (task: object, files: object = {}) =>
  new Folder({
    'a.xlsx': workbook({ S: [['id'], [1]] }),
    [CONFIG]: { tasks: [{ input: 'a.xlsx', layout: 'table', output: 'o.json', ...task }] },
    ...files,
  });

describe('a config', () => {
  it("that fails on a missing file is an error, and the parent folder's is not built", async () => {
    for (const [name, content] of Object.entries({
      'xlsx2json.config.mjs': "import fs from 'node:fs'; export default JSON.parse(fs.readFileSync('gone.json'))",
      [CONFIG]: '{ "$import": "./gone.json" }',
    })) {
      const folder = project({}, { [`game/${name}`]: content });
      await assert.rejects(build(undefined, { cwd: folder.path('game') }), /cannot be loaded: .*gone\.json/);
      assert.equal(folder.has('o.json'), false);
    }
  });

  it("is found whatever other tools' files hold", async () => {
    for (const files of [
      { 'package.json': '\ufeff{}' },
      { 'package.json': '{ broken' },
      { '.config/config.json': '// theirs\n{}' },
    ])
      assert.equal((await project({}, files).once()).status, 0);
  });

  it('may have no control character in a path', async () => {
    const { status, diagnostics } = await project({ output: 'build\new.json' }).once();
    assert.deepEqual(
      [status, diagnostics[0]!.message],
      [2, String.raw`The path "build\new.json" has a control character`],
    );
  });

  it('leaves out a folder, and a name with brackets', async () => {
    const book = (id: number) => workbook({ S: [['id'], [id]] });
    const folder = project(
      { input: ['d', '!d/old', '!d/v1 (old)/*.xlsx'] },
      { 'd/a.xlsx': book(1), 'd/old/b.xlsx': book(2), 'd/v1 (old)/c.xlsx': book(3) },
    );
    await folder.once();
    assert.deepEqual(folder.json('o.json'), [{ id: 1 }]);
  });
});

describe('a schema', () => {
  it('takes multiples in decimal', async () => {
    const schema = listOf({ p: { multipleOf: 0.01 } });
    assert.deepEqual(
      (await table([['p'], [299_999.97], [0.07], [1e9 + 0.01], [0.010_000_000_001]], { schema })).codes,
      ['A5 invalid-value'],
    );
  });

  it('is read by a draft that has its keywords, and is told of those without effect', async () => {
    const a = { type: 'array', items: { type: 'integer' }, contains: { const: 1 }, minContains: 2 };
    assert.equal((await table([['a'], ['1,2']], { schema: listOf({ a }) })).codes.length, 1);
    assert.deepEqual(await clean(table([['a'], ['1,1']], { schema: listOf({ a }) })), [{ a: [1, 1] }]);
    const id = { maximun: 0, 'x-uniqe': true, minContains: 1, widget: { anything: 1 }, 'x-theirs': 1 };
    const report = await project({
      schema: { $schema: 'http://json-schema.org/draft-07/schema#', ...listOf({ id }) },
    }).once();
    assert.deepEqual(
      [report.diagnostics, report.notices!].map((found) =>
        found.map(({ message }) => message.split(' ')[0]).toSorted((x, y) => x!.localeCompare(y!)),
      ),
      [['maximun', 'minContains', 'x-uniqe'], ['widget']],
    );
  });

  it('says what is wrong with a $ref or a pattern', async () => {
    for (const [id, message] of [
      [{ $ref: '#/$defs/100%' }, /% that starts no escape/],
      [{ pattern: '^a\\_b$' }, /pattern .* at \/items\/properties\/id is not valid/],
    ] as const) {
      const report = await project({ schema: listOf({ id }) }).once();
      assert.deepEqual([report.status, codes(report)], [2, ['invalid-schema']]);
      assert.match(report.diagnostics[0]!.message, message);
    }
  });

  it('cannot hang on a pattern', async () => {
    const schema = listOf({ a: { type: 'string', pattern: '^([A-Za-z]+_?)+$' } });
    assert.deepEqual((await table([['a'], ['Fine'], [`${'FireDragonScale'.repeat(4)}2`]], { schema })).codes, [
      'A3 slow-pattern',
    ]);
  });
});

describe('Lua', () => {
  it('has whole numbers for keys if asked', async () => {
    const folder = project({ key: 'id', output: { path: 'o.lua', integerKeys: true } });
    await folder.once();
    assert.equal(folder.text('o.lua'), 'return {\n  [1] = {\n    id = 1,\n  },\n}\n');
    assert.equal((await folder.run('--check', '--no-cache')).status, 0);
  });

  it('is written in parts only where one function has no room, and reads back', () => {
    const lua = (count: number) => {
      const data = { all: Array.from({ length: count }, (_, id) => ({ id, at: { x: 1 } })) };
      const bytes = encode(data, { format: 'lua' }, { indent: 0, legacy: false });
      assert.deepEqual(decode(bytes, { format: 'lua' }), data);
      return Buffer.from(bytes).toString().split(' ')[0];
    };
    assert.deepEqual([lua(32_766), lua(32_767)], ['return', 'local']);
  });
});

describe('a name under .localhost', () => {
  it('is localhost, and one that only starts so is not', () => {
    const isOurs = (name: string) => [
      isOurHost({ host: `${name}:4680` }, '127.0.0.1'),
      isAllowedOrigin(`http://${name}:5173`, '127.0.0.1:4680', []),
    ];
    assert.deepEqual(['game.localhost', 'localhost.example.com', 'notlocalhost'].map(isOurs), [
      [true, true],
      [false, false],
      [false, false],
    ]);
  });
});
