import assert from 'node:assert/strict';
import { clean, convert, convertFile } from '../support/convert.js';
import { MAIN, sheetXml, workbook } from '../support/workbook.js';

const _ = null;

describe('the keypath layout', () => {
  it('reads pairs, paths and lists', async () => {
    const rows = [
      ['a', 1, 'b.c[1][0]', 2],
      ['list', '[]', 1, 'two', _, 'd', false],
      ['rewards.1', 'x', 'empty', _],
    ];
    assert.deepEqual(await clean(convert(rows)), {
      a: 1,
      b: { c: [null, [2]] },
      list: [1, 'two'],
      d: false,
      rewards: { 1: 'x' },
    });
  });

  it('reads tables until a row starts another or ends it', async () => {
    const rows = [[_, 'x', 'y'], ['p', 1, 2], ['q', _, 4], [_, '[0].id'], ['r', 5], [], ['s', 6]];
    assert.deepEqual(await clean(convert(rows)), { p: { x: 1, y: 2 }, q: { y: 4 }, r: [{ id: 5 }], s: 6 });
  });

  it('warns of a path that is set twice, naming both cells', async () => {
    const { data, messages } = await convert([['a', 1], [_, 'x'], ['p', 2], ['p', 3], [], ['a', 4]]);
    assert.deepEqual(data, { a: 4, p: { x: 3 } });
    assert.deepEqual(messages, [
      'A4 p.x is set twice, by A3 and A4: 2 in B3 is replaced by 3 in B4',
      'A6 a is set twice, by A1 and A6: 1 in B1 is replaced by 4 in B6',
    ]);
  });

  it('refuses a path that is two kinds of thing, naming both cells', async () => {
    const { messages } = await convert([
      ['a', 1],
      ['a.b', 2],
      ['c[0]', 1],
      ['c.d', 2],
      ['e.f', 1],
      ['e', 2],
      ['g[x]', 1],
    ]);
    assert.deepEqual(messages, [
      'A2 a is a value in A1, but an object in A2',
      'A4 c is a list in A3, but an object in A4',
      'A6 e is an object in A5, but a value in A6',
      'A7 "g[x]" is not a key path: the brackets must hold a whole number',
    ]);
  });

  it('merges sheets, and names the other sheet in a clash', async () => {
    const { data, messages } = await convertFile(
      workbook({
        One: [['a', 1]],
        Two: [
          ['b', 2],
          ['a.x', 3],
        ],
        '#note': [['c', 1]],
      }),
    );
    assert.deepEqual([data, messages], [{ a: 1, b: 2 }, ['A2 a is a value in One!A1, but an object in A2']]);
  });

  it('takes __proto__ and constructor for keys like any other', async () => {
    const data = await clean(
      convert([
        ['__proto__.x', 1],
        ['constructor.prototype.y', 2],
        [_, '__proto__'],
        ['t', 3],
      ]),
    );
    assert.equal(JSON.stringify(data), '{"__proto__":{"x":1},"constructor":{"prototype":{"y":2}},"t":{"__proto__":3}}');
    assert.deepEqual([({} as any).x, ({} as any).y], [undefined, undefined]);
  });

  it('lets an empty value erase and reserve only in an xlsx-json task list', async () => {
    const rows = [
      ['a', 1],
      ['b', _],
      ['c', 0.1 + 0.2],
      ['a', _],
      ['b', 2],
    ];
    assert.equal(JSON.stringify(await clean(convert(rows))), '{"a":1,"c":0.3,"b":2}');
    assert.equal(JSON.stringify(await clean(convert(rows, { legacy: true }))), '{"b":2,"c":0.30000000000000004}');
  });

  it("keeps xlsx-json's reading of brackets without an index, with a warning", async () => {
    const { data, codes } = await convert(
      [
        ['see [wiki]', 1],
        ['a[1x]', 2],
        ['[]', 3],
      ],
      { legacy: true },
    );
    assert.deepEqual([data, codes], [{ 'see ': [], a: [null, 2], NaN: 3 }, ['A1 invalid-path']]);
  });

  it('warns of a header table only when no layout was stated', async () => {
    const rows = [
      ['id', 'name', 'price'],
      [1, 'Sword', 10],
      [2, 'Axe', 12],
    ];
    const { diagnostics } = await convert(rows);
    assert.match(diagnostics.find(({ code }) => code === 'looks-like-table')!.hint!, /layout: 'table'/);
    await clean(convert(rows, { layout: 'keypath' }));
    await clean(
      convert([
        ['title', 'Game'],
        ['hp', 10],
        ['mp', 20],
      ]),
    );
    await clean(
      convert([
        [_, 'hp', 'mp'],
        ['hero', 1, 2],
      ]),
    );
  });
});

describe('the raw layout', () => {
  const rows = [['a', _, 1], [], [_, true]];
  it('gives rows, with null for empty cells', async () => {
    assert.deepEqual(await clean(convert(rows, { raw: true })), [
      ['a', _, 1],
      [_, _, _],
      [_, true, _],
    ]);
  });

  it('takes closed and open ranges', async () => {
    assert.deepEqual(await clean(convert(rows, { raw: true, range: 'C1:D1' })), [[1, _]]);
    assert.deepEqual(await clean(convert(rows, { raw: true, range: 'B2:B' })), [[_], [true]]);
    assert.deepEqual(await clean(convert(rows, { raw: true, range: 'A:A' })), [['a'], [_], [_]]);
  });

  it('widens a declared range that is too small, and cuts one that is far too large', async () => {
    const declared = (ref: string) => ({
      xml: `<worksheet xmlns="${MAIN}"><dimension ref="${ref}"/><sheetData><row><c><v>1</v></c><c><v>2</v></c></row></sheetData></worksheet>`,
    });
    for (const ref of ['A1', 'A1:XFD1048576'])
      assert.deepEqual(await clean(convert(declared(ref), { raw: true })), [[1, 2]]);
    assert.deepEqual(await clean(convert(declared('A1:C2'), { raw: true })), [
      [1, 2, _],
      [_, _, _],
    ]);
    assert.deepEqual(await clean(convert(sheetXml(''), { raw: true })), []);
  });
});
