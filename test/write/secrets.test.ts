import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { listOf, mapOf } from '../support/convert.js';
import { codes, Folder } from '../support/folder.js';
import { type Random, seeded } from '../support/random.js';
import { type Rows, type SheetSpec, workbook } from '../support/workbook.js';

const SERVER = { 'x-targets': ['server'] };
const TO_ITEMS = { type: 'integer', 'x-ref': 'items' };

/** Builds some sheets as one table for a client and a server, beside the items 1 and 2 and the skills 3 and 4. */
async function divide(sheets: SheetSpec[], task: object = {}) {
  const folder = new Folder({ 'ids.xlsx': workbook({ items: [['id'], [1], [2]], skills: [['id'], [3], [4]] }) });
  for (const [i, sheet] of sheets.entries()) folder.write(`t${i}.xlsx`, workbook({ S: sheet }));
  const output = ['client', 'server'].map((target) => ({ path: `${target}.json`, target }));
  const tasks: any = [
    { input: 'ids.xlsx', layout: 'table', key: 'id', output: '{sheet}.json' },
    { input: 't*.xlsx', layout: 'table', output, ...task },
  ];
  const { report } = await build({ tasks }, { cwd: folder.root });
  const read = (file: string) => (folder.has(file) ? folder.json(file) : undefined);
  return { codes: codes(report), client: read('client.json'), server: read('server.json') };
}

const luban = (names: any[], types: any[], groups: any[], ...rows: Rows): Rows => [
  ['##var', ...names],
  ['##type', ...types],
  ['##group', ...groups],
  ...rows.map((row) => [null, ...row]),
];

describe('a target', () => {
  const seeds = luban(['id', 'hp', 'seed'], ['int', 'int', 'int'], [null, null, 's'], [1, 10, 777]);

  it('holds for every column under a merged group cell, and for a list with a group on any of its cells', async () => {
    const merged = {
      rows: luban(['id', 'rate', 'seed'], ['int', 'int', 'int'], [null, 's'], [1, 5, 777]),
      merges: ['C3:D3'],
    };
    assert.deepEqual((await divide([merged])).client, [{ id: 1 }]);
    const run = {
      rows: luban(['id', 'rates'], ['int', 'list,int'], [null, null, 's'], [1, 5, 777]),
      merges: ['C1:D1', 'C2:D2'],
    };
    assert.deepEqual((await divide([run])).client, [{ id: 1 }]);
  });

  it('leaves the other places of a tuple where they are', async () => {
    const schema = listOf({ r: { type: 'array', items: [SERVER, {}, SERVER] } });
    assert.deepEqual(
      (
        await divide(
          [
            [
              ['r[0]', 'r[1]', 'r[2]'],
              [777, 5, 778],
            ],
          ],
          { schema },
        )
      ).client,
      [{ r: [null, 5] }],
    );
  });

  it("takes a branch's records out of the table", async () => {
    const items = {
      oneOf: [{ properties: { kind: { const: 'gm' } }, ...SERVER }, { properties: { kind: { const: 'npc' } } }],
    };
    assert.deepEqual((await divide([[['kind'], ['gm'], ['npc']]], { schema: { type: 'array', items } })).client, [
      { kind: 'npc' },
    ]);
  });

  it('follows a column that a transform moves, and lets it decide by one', async () => {
    const moved = await divide([seeds], { transform: ([{ id, seed }]: any) => ({ id, deep: { word: seed } }) });
    assert.deepEqual(
      [moved.client, moved.server],
      [
        { id: 1, deep: {} },
        { id: 1, deep: { word: 777 } },
      ],
    );
    const decides = (all: any[]) =>
      all.filter(({ seed }) => seed === 777).map(({ id, seed }) => ({ id, stars: seed > 5 ? 1 : 777_000 }));
    assert.deepEqual((await divide([seeds], { transform: decides })).client, [{ id: 1, stars: 1 }]);
    const scales = (all: any[]) => ({ all: all.map((record) => ({ ...record, seed: record.seed / 100 })) });
    assert.deepEqual((await divide([seeds], { transform: scales })).client, { all: [{ id: 1, hp: 10 }] });
  });

  it('refuses a transform that gives the value away all the same, and a key that is kept from it', async () => {
    const refused = { codes: ['target-lost'], client: undefined, server: undefined };
    assert.deepEqual(await divide([seeds], { transform: ([{ seed }]: any) => ({ word: seed ?? 0 }) }), refused);
    assert.deepEqual(await divide([seeds], { transform: ([{ seed }]: any) => ({ word: `${seed / 3}!` }) }), refused);
    assert.deepEqual(await divide([seeds], { key: 'seed' }), refused);
  });
});

describe('a link', () => {
  it('that several branches have is good in any of their tables', async () => {
    const schema = listOf({
      gift: { anyOf: [TO_ITEMS, { type: 'integer', 'x-ref': 'skills' }, { type: 'integer', maximum: 0 }] },
    });
    assert.deepEqual((await divide([[['gift'], [1], [4], [-1]]], { schema })).codes, []);
    assert.deepEqual((await divide([[['gift'], [5]]], { schema })).codes, ['unknown-reference']);
  });

  it('is refused where the branches cannot be checked together', async () => {
    const schema = listOf({ gift: { anyOf: [{ 'x-ref': 'items' }, { 'x-asset': 'art' }] } });
    assert.deepEqual((await divide([[['gift'], [1]]], { schema })).codes, ['link-lost']);
  });

  it('of a record that a transform drops is no fault', async () => {
    const sheet = luban(['id', 'item'], ['int', 'int#ref=items'], [], [1, 1], [2, 999]);
    assert.deepEqual((await divide([sheet], { transform: (all: any[]) => all.slice(0, 1) })).codes, []);
  });

  it("from the client cannot lead to a record of the server's", async () => {
    const convention = { rows: ['names'], firstColumn: 'B', marks: { rows: { s: ['server'] } } };
    const book = (mark: string | null) => [
      [null, 'id', 'next'],
      ['s', 1],
      [mark, 2, 1],
    ];
    const task = { name: 'steps', key: 'id', convention, schema: mapOf({ next: { 'x-ref': 'steps' } }) };
    assert.deepEqual(
      [(await divide([book(null)], task)).codes, (await divide([book('s')], task)).codes],
      [['unknown-reference'], []],
    );
  });
});

/** A table with a secret and a link, each stated by the sheets or somewhere in a random schema. */
function randomTable({ int, pick }: Random) {
  const nest = (leaf: object, depth: number): [object, string] => {
    if (depth === 0) return [leaf, ''];
    const [inner, path] = nest(leaf, depth - 1);
    const holder = (more: object = {}) => ({ type: 'object', properties: { a: inner }, ...more });
    const other = { type: 'object', required: ['z'] };
    return pick<[object, string]>([
      [holder(), `.a${path}`],
      [{ type: 'object', additionalProperties: inner }, `.k${path}`],
      [{ type: 'array', items: inner }, `[0]${path}`],
      [{ type: 'array', items: [{}, inner] }, `[1]${path}`],
      [{ oneOf: [other, holder({ required: ['a'] })] }, `.a${path}`],
      [{ anyOf: [holder(), { type: 'object' }] }, `.a${path}`],
      [{ allOf: [{}, inner] }, path],
      [{ anyOf: [{ type: 'null' }, inner] }, path],
    ]);
  };
  const isInSheets = int(2) === 0;
  const [[secret, secretPath], [link, linkPath]] = [{ type: 'integer', ...SERVER }, TO_ITEMS].map((leaf) =>
    nest(leaf, int(4)),
  ) as [object, string][];
  const dangles = int(3) === 0;
  const count = 1 + int(3);
  const spoilt = dangles ? int(count) : -1;
  const sheets = Array.from({ length: count }, (_, i): Rows => {
    const row = [10 + i, 77_700 + i, i === spoilt ? 999 : 1 + int(2)];
    if (!isInSheets) return [['id', `secret${secretPath}`, `link${linkPath}`], row];
    return luban(['id', 'secret', 'link'], ['int', 'int', 'int#ref=items'], [null, 's'], row).toSpliced(2, 0, [
      '##',
      `Caption ${int(2)}`,
    ]);
  });
  const key = pick(['id', undefined]);
  const transforms = [
    (data: any) => data,
    (data: any) => ({ all: Object.values(data) }),
    (data: any) => Object.values<any>(data).map((record) => ({ id: record.id, s: record.secret, l: [record.link] })),
    (data: any) => Object.values<any>(data).map((record) => `${record.secret} ${record.link}`),
  ];
  const task = isInSheets
    ? { transform: pick([undefined, ...transforms]) }
    : { schema: (key ? mapOf : listOf)({ secret, link }), transform: pick([undefined, transforms[0]]) };
  return { sheets, task: { key, ...task }, dangles };
}

describe('for random schemas and sheets', () => {
  it("no value for the server is in a client's bytes, and no dangling id is written", async () => {
    let written = 0;
    for (let seed = 1; seed <= 250; seed++) {
      const { sheets, task, dangles } = randomTable(seeded(seed));
      const { client, server, codes: found } = await divide(sheets, task);
      const story = `seed ${seed}: ${JSON.stringify({ sheets, task, client, found })} ${String(task.transform)}`;
      assert.doesNotMatch(JSON.stringify(client ?? ''), /777/, story);
      if (dangles) assert.equal(server, undefined, story);
      else if (server === undefined) assert.deepEqual(found, ['target-lost'], story);
      else written += Number(JSON.stringify(server).includes('777'));
    }
    assert.ok(written > 120, `only ${written} were written`);
  });
});
