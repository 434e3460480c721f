import assert from 'node:assert/strict';
import fs from 'node:fs';
import { table } from '../support/convert.js';
import { codes, itWithGit, says, statuses, wrote } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book, costs, items, lubanProject, rows } from '../support/luban-project.js';

const SHOP = { 'Datas/#Shop.xlsx': book('##var¦id¦cost', '##type¦int¦item.Cost', '¦1¦200:3') };
const ITEMS = 'Luban/Datas/items.xlsx';

describe('a Luban project', () => {
  it('gives each target its fields, and leaves the files of others alone', async () => {
    const folder = lubanProject(SHOP);
    folder.write('json/theirs.json', '{}');
    assert.deepEqual((await folder.once('--strict')).status, 0);
    assert.deepEqual(folder.json('json/item_tbitem.json')[0], { id: 1, name: '剑', quality: 1, seed: 7 });
    assert.equal(fs.readFileSync(folder.path('bin/item_tbitem.bytes'), 'hex'), '020103e589910180c80341786500');
    folder.remove('Luban/Datas/#Shop.xlsx');
    await folder.once();
    assert.deepEqual(Object.keys(folder.snapshot('json')), ['item_tbitem.json', 'theirs.json']);
    assert.equal((await folder.run('--check', '--no-cache')).status, 0);
  });

  it('refuses a target that luban.conf lacks', async () => {
    const { status, diagnostics } = await lubanProject(
      {},
      { outputs: [{ target: 'clent', format: 'json', folder: 'o' }] },
    ).once();
    assert.deepEqual([status, diagnostics[0]!.hint], [2, 'Did you mean "client"? Its targets are client, server.']);
  });

  it('converts the tables of a save or of a definition alone, and tells the changes of a bin file', async () => {
    const folder = lubanProject(SHOP);
    const { next, url } = await folder.daemon('--serve', '0');
    folder.save(ITEMS, items('¦1¦剑¦白¦7', '¦200¦Axe'));
    const saved = await next(wrote('bin/item_tbitem.bytes'));
    assert.deepEqual(Object.keys(statuses(saved)), ['bin/item_tbitem.bytes', 'json/item_tbitem.json']);
    assert.deepEqual(
      saved.outputs[0]!.changes.map(({ path, from, to, cell }) => [path, from, to, cell]),
      [['[0].quality', 1, 0, 'D3']],
    );
    assert.deepEqual((await (await fetch(`${url}/tables/item.TbItem?target=client`)).json())[0], {
      id: 1,
      name: '剑',
      quality: 0,
    });

    folder.save('Luban/Datas/__beans__.xlsx', costs('id¦int', 'count¦float'));
    const defined = await next(wrote('bin/tbshop.bytes'));
    assert.deepEqual(
      [Object.keys(statuses(defined)), defined.notices.map(({ code, file }) => `${code} ${file}`)],
      [['bin/tbshop.bytes', 'json/tbshop.json'], ['layout-changed bin/tbshop.bytes']],
    );

    folder.save('Luban/Datas/__beans__.xlsx', costs('id¦int', 'count¦flaot'));
    const broken = await next(says('unknown-type'));
    assert.deepEqual(
      [broken.diagnostics.map(({ cell }) => cell), statuses(broken)],
      [['E4'], { 'bin/tbshop.bytes': 'failed', 'json/tbshop.json': 'failed' }],
    );
  });

  it('removes nothing while its definitions cannot be read', async () => {
    const folder = lubanProject(SHOP);
    await folder.once();
    const before = folder.snapshot('bin');
    for (const file of ['Luban/Datas/__tables__.xlsx', 'Luban/Defines/common.xml', 'Luban/luban.conf']) {
      folder.write(file, 'version https://git-lfs');
      assert.notEqual((await folder.once()).status, 0);
      assert.deepEqual(folder.snapshot('bin'), before);
    }
  });

  it('writes a broken ref with a warning, and under strict holds it, also without a cache', async () => {
    for (const [strict, status] of [
      [false, 'written'],
      [true, 'held'],
    ] as const) {
      const folder = lubanProject(SHOP, { strict });
      await folder.once('--no-cache');
      folder.write(ITEMS, items('¦1¦剑¦金¦7'));
      const report = await folder.once('--no-cache');
      assert.deepEqual([statuses(report)['bin/item_tbitem.bytes'], codes(report)[0]], [status, 'unknown-reference']);
    }
  });

  it('has types generated for its JSON', async () => {
    const folder = lubanProject(SHOP);
    folder.write(CONFIG, {
      ...folder.json(CONFIG),
      codegen: [{ language: 'typescript', output: 'types.ts', target: 'client' }],
    });
    await folder.once();
    assert.deepEqual(
      ['interface Cost', 'quality', 'seed'].map((word) => folder.text('types.ts').includes(word)),
      [true, true, false],
    );
  });

  itWithGit('is compared with a revision, by the definitions of that time', async () => {
    const folder = lubanProject(SHOP);
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      ['commit', '-qm', 'first'],
    ])
      await folder.git(...args);
    folder.write('Luban/Datas/__beans__.xlsx', costs('id¦int', 'n¦int'));
    const { outputs } = JSON.parse((await folder.run('diff', 'HEAD', '--json')).stdout);
    assert.deepEqual(
      outputs.flatMap(({ changes }) => changes.map(({ op, path }) => `${op} ${path}`)),
      ['add [0].cost.n', 'remove [0].cost.count'],
    );
  });

  it('is taken over by init from the script that is in use, and compared with its files', async () => {
    const folder = lubanProject({
      'gen.sh': 'dotnet $DLL \\\n  -t server -d json \\\n  --conf ./luban.conf \\\n  -x outputDataDir=output',
      'gen.bat':
        '@set "ROOT=%~dp0.."\r\nrem dotnet x -t server -d json --conf luban.conf -x outputDataDir=..\\bin\r\ndotnet %DLL% ^\r\n -t client -c cs-bin -d bin ^ \r\n --conf "%ROOT%\\LUBAN\\luban.conf" -e dev ^\r\n -x bin.outputDataDir=%ROOT%\\Bin\\ \r\npause',
      ...SHOP,
    });
    await folder.once();
    folder.remove(CONFIG);
    folder.write('bin/tbshop.bytes', 'stale');
    assert.match((await folder.run('init')).stdout, /bin for client in bin\n1 of 2 files .* are equal/);
    assert.match(folder.text('xlsx2json.config.ts'), /excludeTags: \['dev'\]/);
    assert.deepEqual(statuses(await folder.once()), {
      'bin/item_tbitem.bytes': 'unchanged',
      'bin/tbshop.bytes': 'written',
    });
  });
});

describe("one of Luban's sheets without its project", () => {
  it('reads a name between brackets, and a required one', async () =>
    assert.deepEqual((await table(rows('##var¦!id¦[a¦¦a]', '##type¦int¦list,int', '¦1¦2¦3¦4'))).data, [
      { id: 1, a: [2, 3, 4] },
    ]));

  it('says what it cannot read', async () => {
    const said = async (...lines: string[]) => (await table(rows(...lines))).codes;
    assert.deepEqual(await said('##¦__type__¦id', '¦Sword¦1'), ['B1 unknown-type']);
    assert.deepEqual(await said('##¦id¦at¦n', '¦1¦1,2¦null'), ['C2 unknown-type', 'D2 unknown-type']);
    assert.deepEqual(await said('##¦title_rows=4', '¦id', '¦1'), ['A1 convention-mismatch']);
    assert.deepEqual(await said('##var¦id¦[a', '¦1¦2'), ['C1 invalid-path']);
  });
});
