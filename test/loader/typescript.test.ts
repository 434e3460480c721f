import assert from 'node:assert/strict';
import { join } from 'node:path';
import { mapOf } from '../support/convert.js';
import { Folder, REPO } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book, definitions, lubanProject, rows } from '../support/luban-project.js';
import { compile, importLoader, LOADER, readerOf } from '../support/typescript-loader.js';
import { workbook } from '../support/workbook.js';

const ITEMS = [
  'id¦kind¦code¦max_hp¦maxHp¦next¦since¦tags¦toString',
  'long¦enum(arm|gem) index¦string unique¦byte?¦int?¦ref(items)?¦date?¦string[] index¦string',
  '30¦arm¦a¦1¦2¦9¦2026-03-01¦x,y,x',
  '9¦arm¦b¦¦¦30¦¦y',
];
const DROPS = [
  'id¦item¦rewards¦by_code',
  'string¦ref(items)¦ref(items)[]¦ref(items.code)?',
  '__proto__¦9¦30,9¦a',
  'bat¦30',
];

async function project(tables: Record<string, [lines: string[], output?: object, task?: object]>, loader = {}) {
  const folder = new Folder();
  const tasks = Object.entries(tables).map(([name, [lines, output, task]], i) => {
    folder.write(`${i}.xlsx`, book(...lines));
    const path = `data/${name}.json`;
    return { name, input: `${i}.xlsx`, layout: 'table', key: 'id', output: { path, ...output }, ...task };
  });
  folder.write(CONFIG, { tasks, codegen: [{ ...LOADER, ...loader }] });
  const { diagnostics } = await folder.once();
  assert.deepEqual(
    diagnostics.filter(({ severity }) => severity === 'error'),
    [],
  );
  return { folder, Tables: (await importLoader(folder)).Tables, read: readerOf(folder, 'data') };
}

const game = (output = {}) => project({ items: [ITEMS, output], drops: [DROPS, output] });

describe('the TypeScript loader', () => {
  it('finds records by key, index and link in each way of loading', async () => {
    const { Tables, read } = await game();
    for (const tables of [Tables.load(read), Tables.lazy(read), await Tables.loadAsync(async (name) => read(name))]) {
      const drop = tables.drops.get('__proto__');
      const [nine, thirty] = tables.items.all;
      assert.deepEqual(nine, { id: 9, kind: 'arm', code: 'b', next: 30, tags: ['y'] });
      assert.deepEqual([thirty.maxHp, Reflect.get(thirty, 'maxHp_'), thirty.since], [2, 1, '2026-03-01']);
      assert.equal(Reflect.get(nine, 'toString'), undefined);
      for (const found of [drop.itemRef, drop.rewardsRef[1], nine.nextRef.nextRef, tables.items.byCode('b')])
        assert.equal(found, nine);
      assert.equal(drop.byCodeRef, thirty);
      assert.equal(JSON.stringify(drop), '{"id":"__proto__","item":9,"rewards":[30,9],"byCode":"a"}');
      assert.deepEqual([tables.items.byKind('arm'), tables.items.byTags('x')], [[nine, thirty], [thirty]]);
      assert.deepEqual([tables.items.byKind('gem'), tables.drops.get('bat').rewardsRef], [[], []]);
      assert.deepEqual([tables.items.byCode('z'), tables.drops.get('constructor')], [undefined, undefined]);
    }
  });

  it('reads a lazy table only when it is used', async () => {
    const { Tables, read } = await game();
    const asked: string[] = [];
    const drop = Tables.lazy((name: string) => asked.push(name) && read(name)).drops.get('bat');
    assert.deepEqual([[...asked], drop.itemRef.id, asked], [['drops'], 30, ['drops', 'items']]);
  });

  it('keeps the order of the file', async () => {
    for (const array of [false, true]) {
      const { folder, Tables, read } = await game({ array });
      const inFile = [...folder.text('data/items.json').matchAll(/"id": (\d+)/g)].map(([, id]) => Number(id));
      assert.deepEqual([Tables.load(read).items.keys, inFile], array ? [inFile, [30, 9]] : [inFile, [9, 30]]);
    }
  });

  it('takes what is written for an empty cell for absent', async () => {
    for (const empty of ['null', 'text', 'zero']) {
      const { Tables, read } = await game({ empty });
      const { items, drops } = Tables.load(read);
      const found = [items.get(9).since, items.get(9).maxHp, drops.get('bat').byCodeRef];
      assert.deepEqual(found, [undefined, empty === 'zero' ? 0 : undefined, undefined], empty);
    }
  });

  it('names the table, record and field of data that does not fit', async () => {
    const { Tables, read } = await game();
    const FAULTS: [object, RegExp][] = [
      [{ kind: 'hat' }, /field kind: expected one of \["arm","gem"\], but found "hat"/],
      [{ kind: undefined }, /field kind: .* but found nothing/],
      [{ maxHp: 1.5 }, /field maxHp: expected an integer/],
      [{ max_hp: 256 }, /field max_hp: expected an integer from 0 to 255/],
      [{ next: JSON.parse('9007199254740993') }, /field next: .* too large/],
      [{ tags: ['a', 1] }, /field tags\[1\]: expected a text/],
      [{ since: 'soon' }, /field since: expected a date/],
    ];
    const loadWith = (change: object) =>
      Tables.load((name: string) => (name === 'items' ? { 9: { ...read(name)[9], ...change } } : read(name)));
    for (const [change, message] of FAULTS)
      assert.throws(() => loadWith(change), { name: 'TableError', table: 'items', record: '9', message });
    const { drops } = loadWith({ unknown: 1 });
    assert.throws(() => drops.get('bat').itemRef, /Table drops, record bat, field item: 30 is not in the table items/);
    assert.throws(() => Tables.load(async () => ({})), /Use Tables.loadAsync/);
    await assert.rejects(
      Tables.loadAsync(() => Promise.reject(new Error('offline'))),
      /the file \w+ cannot be read: offline/,
    );
  });

  it('has types that a game can use with the types of a browser, of Node or of neither', async () => {
    const { folder } = await game();
    folder.write(
      'game.ts',
      `import { Tables, type IsoDate, type IsoDateTime } from './tables.js';
      const tables = Tables.load((name: string): unknown => name);
      export const id: string = tables.drops.all[0]!.id;
      export const sum: number = tables.drops.all[0]!.itemRef.id + tables.items.byKind('arm').length;
      export const since: IsoDate | IsoDateTime | undefined = tables.drops.get('bat')?.rewardsRef[0]?.nextRef?.since;
      tables.connect({ onReload: (changes) => changes.some(({ table }) => table === 'items') });
      // @ts-expect-error
      tables.items.byKind('hat');
      // @ts-expect-error
      tables.items.get(9)!.code = 'c';`,
    );
    const node = ['--lib', 'es2020', '--types', 'node', '--typeRoots', join(REPO, 'node_modules/@types')];
    for (const environment of [undefined, ['--lib', 'es2020,dom'], node])
      await compile(folder, ['game.ts'], environment);
  });

  it("loads reduced shapes and settings, keeps users' text as text, and has nothing of another target", async () => {
    const description = '*/ throw 1; /* \u2028 @ts-expect-error `${1}` \\';
    const schema = mapOf({ secret: { 'x-targets': ['server'] }, free: { type: 'object', description } });
    const { folder, Tables, read } = await project(
      {
        names: [ITEMS.map((line) => line.replace('ref(items)', 'int')), { column: 'code' }],
        picked: [['id¦a¦b', '1¦x¦y'], { fields: { key: 'id', text: 'b' }, array: true }],
        tuning: [['player.max_hp¦5'], {}, { layout: 'keypath', key: undefined }],
        shown: [['id¦secret¦free', '1¦s¦{"__proto__":{"a":1}}'], { target: 'client' }, { schema }],
        hidden: [['id', '1'], { target: 'server' }],
        script: [['id', '1'], { path: 'data/script.lua' }],
      },
      { target: 'client' },
    );
    const { names, picked, tuning, shown } = Tables.load(read);
    assert.deepEqual([names.get(9), picked.get(1), tuning], ['b', { key: 1, text: 'y' }, { player: { maxHp: 5 } }]);
    assert.equal(JSON.stringify(shown.get(1).free), '{"__proto__":{"a":1}}');
    assert.doesNotMatch(folder.text('tables.ts'), /secret|hidden/i);
    assert.match(folder.text('tables.ts'), /left out: "script"/);
    await compile(folder, ['tables.ts']);
  });

  it("loads a Luban project's unions, maps, dates and flags, and refuses a long that a number cannot hold", async () => {
    const things = (big: string) =>
      workbook({
        S: rows(
          '##var¦id¦shape¦costs¦at¦access¦cost¦big',
          '##type¦int¦Shape#sep=,¦(map#sep=,),int#ref=item.TbItem,string¦datetime¦Access¦item.Cost¦long',
          `¦1¦Circle,4¦200,x¦2026-01-02 03:04:05¦ALL¦1:3¦${big}`,
        ),
      });
    const table = '<table name="TbThing" value="Thing" input="things.xlsx" readSchemaFromFile="true"/>';
    const folder = lubanProject({ 'Defines/common.xml': definitions(table), 'Datas/things.xlsx': things('5') });
    folder.write(CONFIG, { ...folder.json(CONFIG), codegen: [{ ...LOADER, target: 'server' }] });
    assert.deepEqual((await folder.once()).diagnostics, []);
    const { Tables, Access } = await importLoader(folder);
    const read = readerOf(folder, 'json');
    const { tbThing, itemTbItem } = Tables.load(read);
    const { shape, costs, costsRef, at, access, cost } = tbThing.get(1);
    assert.deepEqual([shape, costs.get(200), access], [{ $type: 'Circle', r: 4 }, 'x', Access.Read | Access.Write]);
    assert.deepEqual([at, JSON.stringify(costs)], [new Date(read('tbthing')[0].at * 1000), '[[200,"x"]]']);
    assert.deepEqual([cost.idRef, costsRef], [itemTbItem.get(1), [itemTbItem.get(200)]]);
    await compile(folder, ['tables.ts']);
    folder.write('Luban/Datas/things.xlsx', things('9007199254740993'));
    await folder.once();
    assert.throws(() => Tables.load(read), /record 1, field big: .* too large/);
  });
});
