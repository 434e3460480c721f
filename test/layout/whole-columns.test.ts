import assert from 'node:assert/strict';
import type { TaskConfig } from '../../src/config/types.js';
import { build } from '../../src/library.js';
import { parseColumnType } from '../../src/model/column-type.js';
import { Folder } from '../support/folder.js';
import { type Rows, workbook } from '../support/workbook.js';

async function read(rows: Rows, task: Partial<TaskConfig> = {}) {
  const folder = new Folder({ 'a.xlsx': workbook({ S: rows }) });
  const tasks = [{ input: 'a.xlsx', layout: 'table' as const, output: 'a.json', ...task }];
  const { report } = await build({ tasks }, { cwd: folder.root });
  const said = report.diagnostics.map(({ cell, message }) => `${cell}: ${message}`);
  return { said, records: folder.has('a.json') ? folder.json('a.json') : undefined };
}

async function column(type: string, cells: string[], convention: object = {}) {
  const rows = [['id', 'v'], ['int', type], ...cells.map((cell, i) => [i, cell])];
  const { said, records } = await read(rows, { convention: { rows: ['names', 'types'], ...convention } });
  return [records?.map(({ v }: { v: unknown }) => v), said];
}

describe('the separator of a list column', () => {
  it('does not split a lone item at what the other items contain', async () => {
    assert.deepEqual(await column('string[]', ['a,1｜b,2', 'c,3']), [[['a,1', 'b,2'], ['c,3']], []]);
    assert.deepEqual(await column('int[][]', ['1;2|3;4', '5;6']), [
      [
        [
          [1, 2],
          [3, 4],
        ],
        [[5, 6]],
      ],
      [],
    ]);
  });

  it('may vary among numbers, and is warned of among texts', async () => {
    assert.deepEqual(await column('int[]', ['1|2', '3,4']), [
      [
        [1, 2],
        [3, 4],
      ],
      [],
    ]);
    assert.deepEqual(await column('string[]', ['a|b', 'c,d']), [
      [
        ['a', 'b'],
        ['c', 'd'],
      ],
      ['B4: "c,d" is split at ",", but other cells of its column are split at "|"'],
    ]);
  });

  it('is stated by a type, for each level', async () => {
    assert.deepEqual(await column('string[] sep("，")', ['a,b，c|d']), [[['a,b', 'c|d']], []]);
    assert.deepEqual(await column('Pairs', ['1|2,3|4', '5|6'], { types: { Pairs: 'int[][] sep(",", "|")' } }), [
      [
        [
          [1, 2],
          [3, 4],
        ],
        [[5, 6]],
      ],
      [],
    ]);
  });

  it('is refused for more levels than the type has', () => {
    for (const type of ['int sep(",")', 'int[] sep(",", ";")', 'int[] sep("")', 'int[] sep("\\q")'])
      assert.equal(parseColumnType(type), undefined, type);
  });
});

describe('faults of a whole column or header', () => {
  it('reports a column of words under a number type once', async () => {
    assert.deepEqual(await column('int', ['a', 'b', 'c', 'd', 'e']), [
      undefined,
      ['B2: The column v should hold numbers, but all its 5 values are text, such as "a"'],
    ]);
  });

  it('warns of a second header, and not of a text whose key is the first name', async () => {
    const { said } = await read([
      ['id', 'title', 'kind'],
      ['q1', 'Hunt', 'a'],
      ['id', 'step', 'flag'],
    ]);
    assert.deepEqual(said, ['A3: Row 3 looks like a second header, but the rows after it are read with the first']);
    assert.deepEqual(
      (
        await read([
          ['key', 'en', 'fr'],
          ['ok', 'OK', 'Oui'],
          ['key', 'Key', 'Clé'],
        ])
      ).said,
      [],
    );
  });

  it('finds names below captions and types, or says that they may be there', async () => {
    const rows = (name: string) => [
      ['标识', '英文'],
      ['string', 'string'],
      [name, 'en'],
      ['yes', 'Yes'],
      ['no', 'No'],
    ];
    assert.deepEqual((await read(rows('code'))).records, [
      { code: 'yes', en: 'Yes' },
      { code: 'no', en: 'No' },
    ]);
    assert.deepEqual((await read(rows('word'))).said, ['A3: Row 3 looks like captions, but is read as a record']);
  });
});
