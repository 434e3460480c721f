import assert from 'node:assert/strict';
import fs from 'node:fs';
import { codes, eventually, type Folder, says, statuses, wrote } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book, costs, definitions, items, lubanProject, OUTPUTS } from '../support/luban-project.js';
import { refuse } from '../support/refusals.js';

const CODE = { target: 'client', format: 'cs-bin', folder: 'gen' };
const [BEANS, ITEMS, SHOP, XML] = [
  'Datas/__beans__.xlsx',
  'Datas/items.xlsx',
  'Datas/#Shop.xlsx',
  'Defines/common.xml',
].map((file) => `Luban/${file}`) as [string, string, string, string];
const priced = (cost: string) => book('##var¦id¦cost', '##type¦int¦item.Cost', `¦1¦${cost}`);
const FLOAT_COSTS = costs('id¦int', 'count¦float');

/** Two tables use the bean item.Cost, and the table of items does not. */
const project = (outputs: object[] = [...OUTPUTS, CODE]) =>
  lubanProject({ 'Datas/#Shop.xlsx': priced('200:3'), 'Datas/#Gift.xlsx': priced('1:1') }, { outputs });

/** The code, and the data files that use item.Cost. */
function coupled(folder: Folder) {
  const { 'item_tbitem.bytes': _items, ...data } = folder.snapshot('bin');
  return { ...folder.snapshot('gen'), ...data };
}

async function assertEqualsClean(folder: Folder) {
  const [code, data] = [folder.snapshot('gen'), folder.snapshot('bin')];
  for (const below of ['gen', 'bin']) folder.remove(below);
  assert.equal((await folder.once('--no-cache')).status, 0);
  assert.deepEqual([code, data], [folder.snapshot('gen'), folder.snapshot('bin')]);
}

describe("a Luban project's code in a build", () => {
  for (const flags of [[], ['--no-cache']]) {
    const mode = flags.length > 0 ? 'without a cache' : 'with a cache';

    it(`waits with all data in a new layout for a table that has a bad cell, ${mode}`, async () => {
      const folder = project();
      await folder.once(...flags);
      const before = coupled(folder);
      folder.write(BEANS, FLOAT_COSTS);
      folder.write(SHOP, priced('200:many'));
      folder.write(ITEMS, items('¦1¦Sword¦金¦7', '¦200¦Axe'));
      const held = statuses(await folder.once(...flags));
      assert.deepEqual(
        [held.gen, held['bin/tbgift.bytes'], held['bin/tbshop.bytes'], held['bin/item_tbitem.bytes']],
        ['held', 'held', 'failed', 'written'],
      );
      assert.deepEqual(coupled(folder), before);

      folder.write(SHOP, priced('200:1.5'));
      const mended = await folder.once(...flags);
      assert.deepEqual([mended.status, mended.notices], [0, []]);
      await assertEqualsClean(folder);
    });

    it(`does not wait for a bad cell in a table whose layout is the same, ${mode}`, async () => {
      const folder = project();
      await folder.once(...flags);
      folder.write(BEANS, FLOAT_COSTS);
      folder.write(ITEMS, items('¦one¦Sword'));
      folder.remove('bin/item_tbitem.bytes');
      const found = statuses(await folder.once(...flags));
      assert.deepEqual(
        [found['gen/item/Cost.cs'], found['bin/tbgift.bytes'], found['bin/item_tbitem.bytes']],
        ['written', 'written', 'failed'],
      );
    });

    it(`holds data in a new layout, and that of a gone table, while it cannot be generated, ${mode}`, async () => {
      const folder = project();
      await folder.once(...flags);
      const before = coupled(folder);
      folder.write(BEANS, costs('id¦int', 'class¦float'));
      folder.remove(SHOP);
      folder.write(ITEMS, items('¦1¦Sword¦金¦7', '¦200¦Axe'));
      const report = await folder.once(...flags);
      assert.deepEqual([report.status, statuses(report)['bin/item_tbitem.bytes']], [1, 'written']);
      assert.deepEqual(coupled(folder), before);
    });

    it(`removes only its own files of types that have gone, ${mode}`, async () => {
      const folder = project();
      const beans =
        '<module name="old"><bean name="A"/><bean name="B"/></module><module name="lone"><bean name="C"/></module>';
      folder.write(XML, definitions(beans));
      await folder.once(...flags);
      folder.write('gen/old/Copy.cs', folder.text('gen/old/A.cs'));
      folder.write('gen/old/B.cs', `${folder.text('gen/old/B.cs')}// Mine now.\n`);
      folder.write('gen/lone/C.cs', folder.text('gen/lone/C.cs').replaceAll('\n', '\r\n'));
      const theirs = ['Mine.cs', 'Tables.cs.meta', 'old.meta', 'old/B.cs.meta'];
      for (const file of [...theirs, 'old/A.cs.meta', 'lone.meta', 'lone/C.cs.meta']) folder.write(`gen/${file}`, 'x');
      const before = Object.keys(folder.snapshot('gen'));
      folder.write(XML, definitions());
      assert.equal(statuses(await folder.once('--check', ...flags))['gen/old/A.cs'], 'stale');
      await folder.once(...flags);
      assert.deepEqual(
        before.filter((file) => !folder.has(`gen/${file}`)),
        ['lone.meta', 'lone/C.cs', 'lone/C.cs.meta', 'old/A.cs', 'old/A.cs.meta'],
      );
    });
  }

  it('counts the numbers of an enum as layout, and waits for a held link', async () => {
    const enumOf = (first: string, second: string) =>
      definitions(`<enum name="Side"><var name="${first}"/><var name="${second}"/></enum>`);
    const sides = (item: number) =>
      book('##var¦id¦side¦item', '##type¦int¦Side¦int#ref=item.TbItem', `¦1¦LEFT¦${item}`);
    const folder = lubanProject(
      { 'Datas/#Door.xlsx': sides(1), 'Datas/#Gate.xlsx': sides(1), 'Defines/common.xml': enumOf('LEFT', 'RIGHT') },
      { outputs: [...OUTPUTS, CODE], strict: true },
    );
    await folder.once('--no-cache');
    const before = coupled(folder);
    folder.write(XML, enumOf('RIGHT', 'LEFT'));
    folder.write('Luban/Datas/#Door.xlsx', sides(404));
    assert.equal(statuses(await folder.once('--no-cache'))['bin/tbgate.bytes'], 'held');
    assert.deepEqual(coupled(folder), before);
  });

  it('fails the tables that two data outputs would write to one file, and writes no code for them', async () => {
    const clashing = [OUTPUTS[0]!, { ...OUTPUTS[0]!, target: 'server' }];
    for (const outputs of [clashing, [...clashing, CODE]]) {
      const folder = project(outputs);
      const { status, stdout } = await folder.run('--once', '--json');
      assert.equal(status, 1);
      assert.match(stdout, /duplicate-output/);
      assert.doesNotMatch(stdout, /invalid-config|"written"/);
    }
  });

  it('is generated for a project whose list of tables is blank', async () => {
    const folder = lubanProject(
      { 'Datas/__tables__.xlsx': book(), 'Datas/__beans__.xlsx': FLOAT_COSTS, 'Datas/#Shop.xlsx': priced('1:1') },
      { outputs: [CODE] },
    );
    assert.equal(statuses(await folder.once())['gen/TbShop.cs'], 'written');
  });

  it("leaves another tool's code, and the data that it would misread, while a table fails", async () => {
    const folder = project(OUTPUTS);
    await folder.once('--no-cache');
    folder.write('gen/Tables.cs', '// By Luban.');
    const before = coupled(folder);
    folder.write(CONFIG, { luban: { ...folder.json(CONFIG).luban, outputs: [...OUTPUTS, CODE] } });
    folder.write(BEANS, FLOAT_COSTS);
    folder.write(SHOP, priced('200:many'));
    folder.write(ITEMS, items('¦1¦Sword¦金¦7', '¦200¦Axe'));
    assert.equal(statuses(await folder.once('--no-cache'))['bin/item_tbitem.bytes'], 'written');
    assert.deepEqual(coupled(folder), before);
  });

  it('rewrites only the files that change, reports only those, and is checked', async () => {
    const folder = project();
    await folder.once();
    const timeOf = (file: string) => fs.statSync(folder.path(file), { bigint: true }).mtimeNs;
    const time = timeOf('gen/item/Item.cs');
    const ofCode = async (...flags: string[]) =>
      Object.entries(statuses(await folder.once(...flags))).filter(([path]) => path.startsWith('gen'));
    assert.deepEqual(await ofCode('--no-cache'), [['gen', 'unchanged']]);
    folder.write(BEANS, FLOAT_COSTS);
    assert.equal(new Map(await ofCode('--check')).get('gen/item/Cost.cs'), 'stale');
    assert.deepEqual(new Set((await ofCode()).map(([, status]) => status)), new Set(['written']));
    assert.equal(timeOf('gen/item/Item.cs'), time);
    folder.write('gen/item/Item.cs', 'edited');
    assert.deepEqual(await ofCode(), [['gen/item/Item.cs', 'written']]);
  });

  for (const locked of ['gen/item/Cost.cs', 'bin/tbshop.bytes']) {
    it(`writes nothing in a new layout while ${locked} is locked, and all of it afterwards`, async () => {
      const folder = project();
      const { next } = await folder.watch();
      const before = coupled(folder);
      const release = refuse('renameSync', folder.path(locked), 'EROFS');
      folder.save(BEANS, FLOAT_COSTS);
      await next(says('write-failed'));
      assert.deepEqual(coupled(folder), before);
      release();
      assert.equal(statuses(await next(wrote('bin/tbgift.bytes')))['gen/item/Cost.cs'], 'written');
    });
  }

  it('waits for a table whose workbook is being saved', async () => {
    const stock = (count: string) => book('##var¦id¦count', `¦1¦${count}`);
    const folder = project();
    const table = '<table name="TbStock" value="item.Cost" input="stock.xlsx"/>';
    folder.write(XML, definitions(table));
    folder.write('Luban/Datas/stock.xlsx', stock('2'));
    const { next } = await folder.watch();
    const before = coupled(folder);
    folder.write('Luban/Datas/stock.xlsx', stock('2.5').subarray(0, 100));
    folder.save(BEANS, FLOAT_COSTS);
    await next((report) => statuses(report)['bin/tbgift.bytes'] === 'held');
    assert.deepEqual(coupled(folder), before);
    folder.save('Luban/Datas/stock.xlsx', stock('2.5'));
    assert.equal(statuses(await next(wrote('bin/tbstock.bytes')))['gen/item/Cost.cs'], 'written');
  });

  it('serves its data in base64, with the fields of what is on disk', async () => {
    const folder = project();
    const { next, url } = await folder.daemon('--serve', '0');
    const feed = async () => (await fetch(`${url}/loaders/gen`)).json();
    const first = await feed();
    assert.equal(first.files.tbshop, fs.readFileSync(folder.path('bin/tbshop.bytes'), 'base64'));
    folder.save(SHOP, priced('200:many'));
    await next((report) => !report.ok);
    folder.save(BEANS, FLOAT_COSTS);
    await next(says('output-held'));
    assert.deepEqual(await feed(), first);

    folder.save(SHOP, priced('200:1.5'));
    await next(wrote('gen/item/Cost.cs'));
    const { fields } = await feed();
    assert.deepEqual(
      Object.keys(fields)
        .filter((name) => fields[name].join() !== first.fields[name].join())
        .toSorted(),
      ['TbGift', 'TbShop'],
    );
    folder.remove('gen/Tables.cs');
    await eventually(() => folder.has('gen/Tables.cs'));
  });

  it('leaves layout-changed to bin files whose code is made elsewhere, and whose bytes mean something new', async () => {
    const folder = project([...OUTPUTS, { ...CODE, target: 'server', format: 'cs-simple-json' }]);
    folder.write(BEANS, costs('id¦int', 'count¦int'));
    await folder.once();
    const noticesAfter = async (...fields: string[]) => {
      folder.write(BEANS, costs(...fields));
      return (await folder.once()).notices.map(({ code }) => code);
    };
    assert.deepEqual(await noticesAfter('id¦int', 'amount¦int'), []);
    assert.deepEqual(await noticesAfter('amount¦int', 'id¦int'), ['layout-changed', 'layout-changed']);
  });

  it('refuses outputs that make no sense', async () => {
    for (const outputs of [
      [{ ...CODE, format: 'go-bin' }],
      [{ ...CODE, target: 'clent' }],
      [{ ...CODE, extension: 'txt' }],
      [{ ...CODE, simpleJsonNamespace: 'SimpleJSON' }],
      [{ ...OUTPUTS[0], flatFiles: true }],
      [CODE, { ...CODE, target: 'server', folder: './Gen/' }],
    ]) {
      const report = await project(outputs).once();
      assert.deepEqual([report.status, codes(report)], [2, ['invalid-config']], JSON.stringify(outputs));
    }
  });

  it("does not write over a file of the config's codegen, and words a loader's own error for it", async () => {
    const folder = project();
    folder.write(CONFIG, {
      ...folder.json(CONFIG),
      codegen: [{ language: 'csharp', loader: true, output: 'gen/Tables.cs' }],
    });
    const hints = (await folder.once()).diagnostics.flatMap(({ code, hint }) =>
      code === 'codegen-failed' ? hint : [],
    );
    assert.deepEqual([hints.length, /Rename the column/.test(hints.join()), folder.has('gen')], [2, false, false]);
  });
});
