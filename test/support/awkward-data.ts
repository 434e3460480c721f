import { CLI, Folder } from './folder.js';
import { CONFIG } from './game.js';
import { date, workbook } from './workbook.js';

const TEXT = 'a "q" \\ \n\r\t\u0001 ]] --[[ 1\u00001 剑 💎 \u2028';
const effect = (kind: string, more: object) => ({
  type: 'object',
  required: ['kind'],
  properties: { kind: { const: kind }, ...more },
});

const SCHEMA = {
  type: 'object',
  additionalProperties: {
    type: 'object',
    description: 'Ends */ a comment """ or \\u000a a line\n</summary> \\',
    required: ['id', 'class'],
    properties: {
      id: { type: 'integer', description: 'The id.' },
      class: { enum: ['new', 'two words', '稀有', '普通'] },
      'max hp': { type: 'number' },
      名字: { type: 'string' },
      品质: { title: '品质', enum: ['高', '低'] },
      '2nd': { type: ['integer', 'null'] },
      end: { type: 'boolean' },
      day: { type: 'string', format: 'date-time' },
      tree: { $ref: '#/$defs/tree' },
      effects: {
        type: 'array',
        items: { oneOf: [effect('heal', { hp: { type: 'integer' } }), effect('say', { text: { type: 'string' } })] },
      },
    },
  },
  $defs: {
    tree: {
      type: 'object',
      properties: { n: { type: 'integer' }, kids: { type: 'array', items: { $ref: '#/$defs/tree' } } },
    },
  },
};

/** Builds tables whose keys and strings are trouble for generated code: one with a schema, and three without. */
export async function buildAwkward(codegen: object[] = []) {
  const folder = new Folder({
    'a.xlsx': workbook({
      Items: [
        ['id', 'class', 'max hp', '名字', '2nd', 'end', 'day', 'tree', 'effects'],
        [
          5_000_000_000,
          'two words',
          1.5,
          TEXT,
          3,
          true,
          date(46_082.5),
          '{n:1,kids:[{n:2}]}',
          '{kind:"heal",hp:1},{kind:"say",text:"x"}',
        ],
        [2, '稀有', 1e-7],
      ],
      Levels: [
        ['level', 'namespace', 'a-b', 'a_b', 'stats.atk', '攻击', '防御', 'スピード', '체력'],
        [1, 'x', 1, 2, 0.5, 5, 6, 7, 8],
        [2, null, 3, 4, 1, 9, 10, 11, 12],
      ],
      Tuning: [
        ['player.speed', 1.5],
        ['list', '[]', 1, 2],
        ['by.1.x', true],
        ['by.2.x', false],
      ],
    }),
    [CONFIG]: {
      tasks: [
        {
          input: 'a.xlsx',
          sheet: 'Items',
          layout: 'table',
          key: 'id',
          schema: SCHEMA,
          output: ['items.json', 'items.lua', 'items.msgpack'],
        },
        { input: 'a.xlsx', sheet: 'Levels', layout: 'table', output: '等级.json' },
        { input: 'a.xlsx', sheet: 'Levels', layout: 'table', key: 'level', output: '怪物.json' },
        { input: 'a.xlsx', sheet: 'Tuning', output: 'tuning.json' },
      ],
      codegen,
    },
  });
  await folder.must(process.execPath, CLI, '--once', '--strict');
  return folder;
}

/** The outputs as one JSON object, which is the generated type `Tables`. */
export const allTables = (folder: Folder) =>
  JSON.stringify(
    Object.fromEntries(['items', '等级', '怪物', 'tuning'].map((name) => [name, folder.json(`${name}.json`)])),
  );
