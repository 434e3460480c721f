import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { listOf, mapOf } from '../support/convert.js';
import { codes, Folder } from '../support/folder.js';
import { type Random, seeded } from '../support/random.js';
import { type CellSpec, type Rows, type SheetSpec, workbook } from '../support/workbook.js';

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

const SIDES = { s: ['server'], c: ['client'] };
const MARKS = { columns: SIDES, rows: SIDES, names: { '*_s': ['server'] }, books: { '*@s': ['server'] } };
const KINDS = ['column', 'merged column', 'list column', 'name', 'parent name', 'row', 'merged row', 'book'] as const;

/** A table in which one kind of mark hides the number 777 and the word sesame. The mark may be `spoilt`. */
function randomMarks({ int, pick }: Random) {
  const kind = pick([...KINDS]);
  const spoilt = /column|row/.test(kind)
    ? pick<CellSpec>([undefined, undefined, undefined, { error: '#REF!' }, { formula: 'Z9' }, 'sv'])
    : undefined;
  const mark = spoilt ?? pick(['s', 'S', { formula: 'Z9', v: 's' }]);
  const type = pick(['enum(sesame|other)', null]);
  const hasHeader = int(2) === 0;
  const rows: Rows = [[hasHeader ? 'side' : null, 'id', 'hp'], [], [null, 'int', 'int'], [], [null, 1, 5]];
  const merges: string[] = [];
  /** Adds a column from its name, part, type, mark and first value. */
  const add = (column: number, ...cells: CellSpec[]) => cells.forEach((cell, row) => (rows[row]![column] = cell));
  const books: Record<string, SheetSpec> = { 't.xlsx': { rows, merges } };
  if (kind === 'column' || kind === 'merged column') {
    add(3, 'seed', null, 'int', mark, 777);
    add(4, 'word', null, type, kind === 'column' ? mark : null, 'sesame');
    if (kind === 'merged column') merges.push('D4:E4');
  } else if (kind === 'list column') {
    add(3, 'rates', null, 'int', null, 5);
    add(4, null, null, null, mark, 777);
    merges.push('D1:E1');
  } else if (kind === 'name') {
    add(3, pick(['seed_s', 'seed_s#note']), null, 'int', null, 777);
    add(4, 'word_s', null, type, null, 'sesame');
  } else if (kind === 'parent name') {
    add(3, 'drop_s', 'seed', 'int', null, 777);
    add(4, null, 'word', type, null, 'sesame');
  } else if (kind === 'book') {
    books['t@s.xlsx'] = [[null, 'id', 'hp', 'word'], [], [null, 'int', 'int', type], [], [null, 2, 777, 'sesame']];
    if (int(2) === 0) delete books['t.xlsx'];
  } else {
    // Only the server's rows tell what is inside this column.
    add(3, 'more', null, 'json');
    rows.push([mark, 2, 777, '{"sesame":1}'], [kind === 'row' ? mark : null, 3, 777]);
    if (kind === 'merged row') merges.push('A6:A7');
  }
  const convention = {
    rows: ['names', 'names', 'types', 'targets'],
    ...(hasHeader ? { markColumn: 'A' } : { firstColumn: 'B' }),
    afterName: { '#': 'note' },
    marks: MARKS,
  };
  return { kind, spoilt, books, convention, key: pick(['id', undefined]) };
}

/** Builds some workbooks as one table, with the data and the code of a client and a server. */
async function divideWithCode(books: Record<string, SheetSpec>, task: object) {
  const folder = new Folder();
  for (const [file, sheet] of Object.entries(books)) folder.write(file, workbook({ S: sheet }));
  const targets = ['client', 'server'];
  const output = targets.map((target) => ({ path: `${target}/t.json`, target }));
  const config: any = {
    tasks: [{ input: '*.xlsx', layout: 'table', output, ...task }],
    codegen: targets.map((target) => ({ language: 'typescript', output: `${target}/t.ts`, target })),
  };
  const { report } = await build(config, { cwd: folder.root });
  return { report, client: folder.snapshot('client'), server: folder.snapshot('server') };
}

describe('for every kind of mark', () => {
  it("no secret is in the client's data or code, and a mark that cannot be read is an error", async () => {
    const written = new Set<string>();
    for (let seed = 1; seed <= 150; seed++) {
      const { kind, spoilt, books, ...task } = randomMarks(seeded(seed));
      const { report, client, server } = await divideWithCode(books, task);
      const story = `seed ${seed}, ${kind}: ${JSON.stringify({ books, task, client, found: report.diagnostics })}`;
      assert.doesNotMatch(JSON.stringify(client), /777|sesame|seed|word/i, story);
      assert.equal(report.ok, spoilt === undefined, story);
      if (spoilt) continue;
      assert.match(server['t.json']!, /777/, story);
      if (books['t.xlsx']) assert.match(client['t.json']!, /"hp": 5/, story);
      if (books['t.xlsx']) assert.match(client['t.ts']!, /hp\??: +number/, story);
      else assert.doesNotMatch(client['t.ts']!, /TTable/, story);
      written.add(kind);
    }
    assert.equal(written.size, KINDS.length);
  });

  it("a schema's branches and map values for the server are not in the client's code", async () => {
    const gm = { properties: { kind: { const: 'sesame' }, seed: { type: 'integer' } }, ...SERVER };
    const loot = { type: 'object', additionalProperties: { enum: ['sesame'], ...SERVER } };
    const items = { oneOf: [{ $ref: '#/definitions/gm' }, { properties: { kind: { const: 'npc' }, loot } }] };
    const schema = { type: 'array', items, definitions: { gm } };
    const { client, server } = await divideWithCode({ 't.xlsx': [['kind'], ['sesame'], ['npc']] }, { schema });
    assert.doesNotMatch(JSON.stringify(client), /sesame|seed/);
    assert.match(client['t.ts']!, /npc/);
    assert.match(server['t.ts']!, /sesame/);
  });
});

describe('the later rows of a record that is switched off', () => {
  const read = async (convention: unknown, rows: Rows, merges: string[] = []) => {
    const { server, codes: found } = await divide([{ rows, merges }], { convention, key: 'Id' });
    return [server, found];
  };
  const around = (row: CellSpec[]): Rows => [['Id', 'Exp'], ['mage', 10], [null, 20], row, [null, 30], ['monk', 40]];
  const mage = (...Exp: number[]) => ({ mage: { Id: 'mage', Exp }, monk: { Id: 'monk', Exp: [40] } });

  it('are left out with it', async () => {
    for (const id of ['$old', '##old', '//old'])
      assert.deepEqual(await read('bakingsheet', around([id, 25])), [mage(10, 20), []]);
    // By itself it may also be a comment, so the designer is warned.
    assert.deepEqual(await read('bakingsheet', around(['$old'])), [mage(10, 20), ['row-left-out']]);
    assert.deepEqual(await read('bakingsheet', around(['$old', 25]), ['A4:A5']), [mage(10, 20), []]);
  });

  it('stay if only one row is switched off, or a comment is between them', async () => {
    for (const row of [['$', 25], ['$ from level 3 on'], ['## from level 3 on']])
      assert.deepEqual(await read('bakingsheet', around(row)), [mage(10, 20, 30), []]);
  });

  it('are left out when the mark has a column of its own', async () => {
    const convention = { rows: ['names'], firstColumn: 'B', withoutId: 'continue', marks: { rows: { x: 'drop' } } };
    const marked = (row: CellSpec[]) => around(row).map((cells, i) => [i === 3 ? 'x' : null, ...cells]);
    assert.deepEqual(await read(convention, marked(['old', 25])), [mage(10, 20), []]);
    assert.deepEqual(await read(convention, marked([null, 25])), [mage(10, 20, 30), []]);
  });
});
