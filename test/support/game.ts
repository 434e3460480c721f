import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { mapOf } from './convert.js';
import { Folder, REPO } from './folder.js';
import { type Rows, workbook } from './workbook.js';

export const CONFIG = 'xlsx2json.config.json';

export const items = (...rows: Rows) => workbook({ Items: [['id', 'name', 'price'], ...rows] });
export const drops = (...rows: Rows) => workbook({ Drops: [['id', 'item'], ...rows] });
export const priced = (price: number | string) => items([1, 'Sword', price], [2, 'Shield', 20]);

export const ITEMS_TASK = {
  input: 'design/items.xlsx',
  layout: 'table',
  key: 'id',
  schema: mapOf(
    { id: { type: 'integer' }, price: { type: 'integer', minimum: 0, maximum: 99_999 } },
    { required: ['price'] },
  ),
  output: 'build/items.json',
} as const;

export const DROPS_TASK = {
  input: 'design/drops.xlsx',
  layout: 'table',
  key: 'id',
  schema: mapOf({ item: { type: 'integer', 'x-ref': 'items' } }),
  output: 'build/drops.json',
} as const;

export const FAN_OUT = { tasks: [{ input: 'design/*.xlsx', output: 'build/{book}/{sheet}.json' }] };

/** One table of two items. */
export const shop = (options: object = {}, task: object = {}) =>
  new Folder({ 'design/items.xlsx': priced(10), [CONFIG]: { tasks: [{ ...ITEMS_TASK, ...task }], ...options } });

/** The items, drops that use item 2, and tuning that has nothing to do with either. */
export const game = (options: object = {}) =>
  new Folder({
    'design/items.xlsx': priced(10),
    'design/drops.xlsx': drops(['slime', 1], ['bat', 2]),
    'design/tuning.xlsx': workbook({ Tuning: [['hp', 100]] }),
    [CONFIG]: {
      tasks: [ITEMS_TASK, DROPS_TASK, { input: 'design/tuning.xlsx', output: 'build/tuning.json' }],
      ...options,
    },
  });

/** A copy of the repository's example game. */
export function example(below = '.') {
  const folder = new Folder();
  for (const path of ['xlsx2json.config.ts', 'schemas', 'examples/design', 'examples/locales'])
    cpSync(join(REPO, path), folder.path(join(below, path)), { recursive: true });
  return folder;
}
