import assert from 'node:assert/strict';
import { readingOf } from '../../src/layout/infer/reading.js';
import { Sample } from '../../src/layout/infer/sample.js';
import { Vocabulary } from '../../src/layout/infer/vocabulary.js';
import { Sheet } from '../../src/layout/sheet.js';
import { PLAIN_RECIPE } from '../../src/model/project.js';
import { openWorkbook } from '../../src/read/open.js';
import { type Rows, workbook } from '../support/workbook.js';

const N = null;

describe('the weights of header rows', () => {
  /** The rows of the names and of the first record, counted from 1. */
  const CASES: [string, Rows, [number, number]][] = [
    [
      'names cover every column',
      [
        ['base', 'combat'],
        ['编号', '名字', '血量', '攻击'],
        ['int', 'string', 'int', 'int'],
        [1, 'a', 2, 3],
      ],
      [2, 4],
    ],
    [
      'names do not repeat',
      [
        ['id', 'hp', 'mp', 'atk'],
        ['unit', 'stat', 'stat', 'stat'],
        ['int', 'int', 'int', 'int'],
        [1, 2, 3, 4],
      ],
      [1, 4],
    ],
    [
      'names stand right above the types',
      [
        ['Number', 'Health'],
        ['Id', 'Hp'],
        ['int', 'int'],
        [1, 2],
      ],
      [2, 4],
    ],
    [
      'marks are no record',
      [
        ['key', 'en', 'fr'],
        ['both', 'client', 'server'],
        ['ok', 'OK', 'Oui'],
        ['go', 'Go', 'Va'],
      ],
      [1, 3],
    ],
    [
      'words above numbers are no record',
      [
        ['name', 'hp', 'mp', 'atk'],
        ['Called', 'Health', 'Mana', 'Attack'],
        ['a', 1, 2, 3],
        ['b', 4, 5, 6],
      ],
      [1, 3],
    ],
    [
      'captions that repeat the names are no record',
      [
        ['name', 'title'],
        ['The name', 'The title'],
        ['orc', 'Chief'],
        ['elf', 'Scout'],
      ],
      [1, 3],
    ],
    [
      'captions in another script are no record',
      [
        ['key', 'en'],
        ['键', '英文'],
        ['ok', 'OK'],
        ['go', 'Go'],
      ],
      [1, 3],
    ],
    [
      'an id like the others starts a record',
      [
        ['key', 'hp', 'mp'],
        ['orc', 'many', 'few'],
        ['elf', 1, 2],
        ['imp', 3, 4],
      ],
      [1, 2],
    ],
    [
      'a number for an id starts a record',
      [
        ['id', 'hp', 'mp'],
        [5, 'many', 'few'],
        [6, 1, 2],
        [7, 3, 4],
      ],
      [1, 2],
    ],
    [
      'an id in order is no flag',
      [
        ['id', 'name', 'note'],
        [1, 1, 0],
        [2, 'a', N],
        [3, 'b', 'c'],
        [4, 'd', 'e'],
      ],
      [1, 2],
    ],
  ];
  for (const [title, rows, expected] of CASES) {
    it(title, () => {
      const grid = openWorkbook(workbook({ S: rows }), 'a.xlsx', PLAIN_RECIPE).read('S');
      const sample = new Sample(new Sheet({ file: 'a.xlsx', sheet: 'S', grid }, PLAIN_RECIPE, []));
      const { names, dataRow } = readingOf({ sample, vocabulary: new Vocabulary(), isCautious: false })!;
      assert.deepEqual([names + 1, dataRow + 1], expected);
    });
  }
});
