import assert from 'node:assert/strict';
import type { Hits, PageState, RecordDetails } from '../../src/serve/page-data.js';
import { Folder } from '../support/folder.js';
import { CONFIG, game, items, shop } from '../support/game.js';
import { bilingual, swords } from '../support/languages.js';
import { type Rows, workbook } from '../support/workbook.js';

async function serve(folder: Folder) {
  const { url } = await folder.daemon('--serve', '0');
  const get = async <T>(path: string) => (await (await fetch(new URL(`/page/${path}`, url))).json()) as T;
  const record = (table: string, key: string, more = '') =>
    get<RecordDetails>(`record/${table}?key=${encodeURIComponent(key)}${more}`);
  const state = () => get<PageState>('state');
  /** Saves a file, and waits for its build. */
  const save = async (...file: Parameters<Folder['save']>) => {
    const last = (await state()).saves[0]?.id;
    folder.save(...file);
    while ((await state()).saves[0]?.id === last) await new Promise((resolve) => setTimeout(resolve, 20));
    return state();
  };
  return { record, save, search: (query: string) => get<Hits[]>(`search?q=${encodeURIComponent(query)}`) };
}

const placeOf = ({ place }: Pick<RecordDetails, 'place'>) => `${place?.file} ${place?.sheet} ${place?.cell}`;

describe("the page's records", () => {
  it('have their places after a run from the cache, and follow a row that moves', async () => {
    const folder = shop();
    await (await folder.daemon()).stop();
    const { record, save } = await serve(folder);
    assert.equal(placeOf(await record('items', '2')), 'design/items.xlsx Items A3');
    await save('design/items.xlsx', items([1, 'Sword', 10], [], [2, 'Shield', 20]));
    assert.equal(placeOf(await record('items', '2.price')), 'design/items.xlsx Items A4');
  });

  it('are found by their ids in a list whose last save failed', async () => {
    const folder = shop({}, { key: undefined, schema: { items: { properties: { price: { type: 'integer' } } } } });
    const { record, save } = await serve(folder);
    await save('design/items.xlsx', items([2, 'Shield', 'ten'], [3, 'Bow', 5]));
    assert.equal(placeOf(await record('items', '[1]')), 'design/items.xlsx Items A2');
    assert.equal((await record('items', '[0]')).place, undefined);
    assert.equal((await record('items', '2')).key, '[1]');
  });

  it('have their places in merged workbooks whose rows go to different targets', async () => {
    const book = (...rows: Rows) => workbook({ S: [[null, 'name'], ...rows] });
    const convention = { rows: ['names'], firstColumn: 'B', marks: { rows: { s: ['server'], c: ['client'] } } };
    const output = ['client', 'server'].map((target) => ({ path: `${target}.json`, target }));
    const { record, search } = await serve(
      new Folder({
        'in/a.xlsx': book(['s', 'same'], [null, 'same']),
        'in/b.xlsx': book(['c', 'same']),
        [CONFIG]: { tasks: [{ input: 'in/*.xlsx', name: 'all', layout: 'table', convention, output }] },
      }),
    );
    assert.equal(placeOf(await record('all', '[0]', '&target=client')), 'in/a.xlsx S B3');
    assert.equal(placeOf(await record('all', '[0]', '&target=server')), 'in/a.xlsx S B2');
    assert.deepEqual((await search('same'))[0]!.records.map(placeOf), [
      'in/a.xlsx S B3',
      'in/b.xlsx S B2',
      'in/a.xlsx S B2',
    ]);
  });

  it('have their places in a vertical sheet, and where a record has several rows', async () => {
    const task = (name: string) => ({ input: `${name}.xlsx`, layout: 'table', key: 'id', output: `${name}.json` });
    const { record } = await serve(
      new Folder({
        'tall.xlsx': workbook({
          S: [
            ['id', 1, 2],
            ['hp', 5, 6],
          ],
        }),
        'long.xlsx': workbook({
          S: [
            ['id', 'drops[]'],
            [1, 7],
            [null, 8],
            [2, 9],
          ],
        }),
        [CONFIG]: { tasks: [{ ...task('tall'), convention: { rows: ['names'], vertical: true } }, task('long')] },
      }),
    );
    assert.deepEqual((await record('tall', '2')).place, {
      file: 'tall.xlsx',
      sheet: 'S',
      cell: 'C1',
      isVertical: true,
    });
    assert.equal(placeOf(await record('long', '2')), 'long.xlsx S A4');
  });

  it('list an edit once for all languages, and also one of a translation alone', async () => {
    const { save } = await serve(bilingual('build/{lang}/items.json', 'build/levels.json'));
    const edits = async (book: Buffer) =>
      (await save('items.xlsx', book)).saves[0]!.tables.flatMap(({ changes }) => changes.map(({ to }) => to));
    assert.deepEqual(await edits(swords('剑', 11)), [11]);
    assert.deepEqual(await edits(swords('宝剑', 12)), [12, '宝剑']);
  });

  it('have the captions of columns without a type', async () => {
    const task = { input: 'a.csv', layout: 'table', convention: { rows: ['names', 'captions'] }, output: 'a.json' };
    const { record } = await serve(
      new Folder({ 'a.csv': 'hp,stats.atk,stats.def\n血量,攻击,防御\n5,3,2\n', [CONFIG]: { tasks: [task] } }),
    );
    assert.deepEqual(
      (await record('a', '[0]')).fields.map(({ caption }) => caption),
      ['血量', '攻击', '防御'],
    );
  });

  it('have links in both directions', async () => {
    const { record } = await serve(game());
    const { users } = await record('items', '2');
    assert.deepEqual(
      users!.records.map((user) => [user.table, user.id, user.field?.column, placeOf(user)]),
      [['drops', 'bat', '.item', 'design/drops.xlsx Drops B3']],
    );
    const { to } = (await record('drops', 'bat')).fields[1]!.links[0]!;
    assert.deepEqual([to.table, to.key, to.name], ['items', '2', 'Shield']);
    assert.equal(placeOf(await record('tuning', 'hp')), 'design/tuning.xlsx Tuning B1');
  });

  it('are not called unused where no links are declared', async () => {
    const { record } = await serve(
      game({
        tasks: [{ input: 'design/{items,drops}.xlsx', layout: 'table', key: 'id', output: 'build/{book}.json' }],
      }),
    );
    const { users, holders } = await record('items', '2');
    assert.deepEqual([users, holders!.records.map(placeOf)], [undefined, ['design/drops.xlsx Drops A3']]);
  });

  it("name an enum's values in searches and changes, and list an edit once for all files", async () => {
    const foes = (kind: string) =>
      workbook({
        Foes: [
          ['id', 'kind'],
          [7, 'beast'],
          [8, kind],
        ],
      });
    const kind = { type: 'integer', enum: [1, 2], 'x-labels': { beast: 1, dragon: 2 }, description: '种类' };
    const schema = { type: 'array', items: { type: 'object', properties: { kind } } };
    const task = { input: 'foes.xlsx', layout: 'table', schema, output: ['a/foes.json', 'b/foes.lua'] };
    const { search, save } = await serve(new Folder({ 'foes.xlsx': foes('beast'), [CONFIG]: { tasks: [task] } }));
    const { saves } = await save('foes.xlsx', foes('dragon'));
    assert.deepEqual(
      saves[0]!.tables.map(({ paths, changes }) => [
        paths.length,
        changes.map((own) => [own.caption, own.fromName?.name, own.toName?.name]),
      ]),
      [[2, [['种类', 'beast', 'dragon']]]],
    );
    assert.deepEqual((await search('DRAGON'))[0]!.records.map(placeOf), ['foes.xlsx Foes A3']);
  });
});
