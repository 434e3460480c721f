import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { mapOf } from '../support/convert.js';
import { codes, Folder } from '../support/folder.js';
import { ITEMS_TASK, priced, shop } from '../support/game.js';
import { type SheetSpec, workbook } from '../support/workbook.js';

const OUTPUTS = [{ path: 'client.json', target: 'client' }, { path: 'server.json', target: 'server' }, 'all.json'];
const CODEGEN = [{ language: 'typescript', output: 'client.ts', target: 'client' }] as const;
const mentions = (folder: Folder, word: string) =>
  ['client.json', 'client.ts', 'server.json', 'all.json'].map((file) => folder.text(file).includes(word));

describe('outputs', () => {
  it('reports a change in every format', async () => {
    const folder = shop();
    const config = { tasks: [{ ...ITEMS_TASK, output: ['a.json', 'a.lua', 'a.msgpack', 'a.yaml'] }] };
    await build(config, { cwd: folder.root });
    folder.write('design/items.xlsx', priced(11));
    const { report } = await build(config, { cwd: folder.root });
    for (const { changes } of report.outputs)
      assert.deepEqual(
        changes.map(({ path, from, to, cell }) => [path, from, to, cell]),
        [['1.price', 10, 11, 'C2']],
      );
    assert.equal(report.outputs.length, 4);
  });

  it('keeps a server column from the client and its code, at any depth', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        S: [
          ['id', 'drops[0].item', 'drops[0].secret'],
          [1, 2, 3],
        ],
      }),
    });
    const schema = {
      ...mapOf({
        id: { type: 'integer' },
        drops: { type: 'array', items: { properties: { item: {}, secret: { $ref: '#/$defs/hidden' } } } },
      }),
      $defs: { hidden: { 'x-targets': ['server'] } },
    };
    const { report } = await build(
      { tasks: [{ input: 'a.xlsx', layout: 'table', key: 'id', schema, output: OUTPUTS }], codegen: CODEGEN },
      { cwd: folder.root },
    );
    assert.deepEqual(
      [codes(report), mentions(folder, 'secret'), mentions(folder, 'item')],
      [[], [false, false, true, true], [true, true, true, true]],
    );
  });

  it("does the same by Luban's ##group row", async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        S: [
          ['##var', 'id', 'secret', 'icon'],
          ['##type', 'int', 'int', 'string'],
          ['##group', null, 's', 'c,s'],
          [null, 1, 2, 'x'],
        ],
      }),
    });
    const { report } = await build(
      { tasks: [{ input: 'a.xlsx', layout: 'table', output: OUTPUTS }], codegen: CODEGEN },
      { cwd: folder.root },
    );
    assert.deepEqual(
      [codes(report), mentions(folder, 'secret'), mentions(folder, 'icon')],
      [[], [false, false, true, true], [true, true, true, true]],
    );
  });

  const SECRET = { 'x-targets': ['server'] };
  const HIDING: [string, SheetSpec, object?][] = [
    [
      'a Luban name',
      [
        ['##var', 'id', 'secret#group=s'],
        [null, 1, 2],
      ],
    ],
    [
      'a part of a Luban field',
      {
        rows: [
          ['##var', 'p'],
          ['##var', 'id', 'secret'],
          ['##group', null, 's'],
          [null, 1, 2],
        ],
        merges: ['B1:C1'],
      },
    ],
    [
      "a list's items",
      [
        ['id', 'secret[0]'],
        [1, 2],
      ],
      { properties: { secret: { items: SECRET } } },
    ],
    [
      'a second union',
      [
        ['id', 'secret'],
        [1, 2],
      ],
      {
        anyOf: [{ minProperties: 1 }, { maxProperties: 5 }],
        allOf: [{ anyOf: [{ properties: { secret: SECRET } }, { minProperties: 9 }] }],
      },
    ],
  ];
  for (const [title, sheet, items] of HIDING) {
    it(`keeps from the client what is marked on ${title}`, async () => {
      const folder = new Folder({ 'a.xlsx': workbook({ S: sheet }) });
      await build(
        {
          tasks: [
            {
              input: 'a.xlsx',
              layout: 'table',
              schema: items && { items: { allOf: [{ properties: { id: {} } }, items] } },
              output: OUTPUTS,
            },
          ],
          codegen: CODEGEN,
        },
        { cwd: folder.root },
      );
      assert.deepEqual(
        [mentions(folder, 'secret'), mentions(folder, 'id')],
        [
          [false, false, true, true],
          [true, true, true, true],
        ],
      );
    });
  }

  it('refuses x-targets where it would have no effect', async () => {
    await assert.rejects(
      build(
        { tasks: [{ ...ITEMS_TASK, schema: { additionalProperties: { unevaluatedProperties: SECRET } } }] },
        { cwd: shop().root },
      ),
      /x-targets has no effect/,
    );
  });

  it('warns of a target that no output has', async () => {
    const { report } = await build(
      { tasks: [{ ...ITEMS_TASK, schema: mapOf({ price: { 'x-targets': ['sever'] } }), output: OUTPUTS }] },
      { cwd: shop().root },
    );
    assert.deepEqual(
      [codes(report), report.diagnostics[0]?.hint?.startsWith('Did you mean "server"')],
      [['unused-target'], true],
    );
  });

  it('generates code again only when the types change, and holds it while a table fails', async () => {
    const folder = shop();
    folder.write('design/other.xlsx', workbook({ S: [['a', 1]] }));
    const { next } = await folder.watch({
      tasks: [{ ...ITEMS_TASK, schema: undefined }, { input: 'design/other.xlsx' }],
      codegen: [{ language: 'typescript', output: 'types.ts' }],
    });
    const codeAfter = async (bytes: Buffer) => {
      folder.save('design/items.xlsx', bytes);
      return (await next()).outputs.find(({ path }) => path === 'types.ts')?.status;
    };
    assert.equal(await codeAfter(priced(11)), undefined);
    assert.equal(
      await codeAfter(
        workbook({
          Items: [
            ['##var', 'id', 'tag'],
            ['##type', 'int', 'string'],
            [null, 1, 'x'],
          ],
        }),
      ),
      'written',
    );
    const good = folder.text('types.ts');
    folder.save('design/other.xlsx', 'version https://git-lfs');
    await next();
    assert.deepEqual([await codeAfter(priced(11)), folder.text('types.ts')], ['held', good]);
    assert.match(folder.text('types.ts'), /tag: string/);
  });
});
