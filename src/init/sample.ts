import { load } from '../model/package.js';

const SHEETS = {
  Items: [
    ['id', 'name', 'rarity', 'price', 'stats.atk', '#note'],
    [1001, 'Wooden Sword', 'common', 10, 4, 'Change a price and save.'],
    [1002, 'Iron Sword', 'common', 60, 12],
    [1003, 'Flame Blade', 'rare', 450, 30],
    [1004, 'Storm Bow', 'rare', 520, 26],
  ],
  Tuning: [
    ['player.hp', 100],
    ['player.speed', 4.5],
    ['startingItems', '[]', 1001, 1002],
  ],
};

/** A small workbook with a sheet in each of the two main layouts. */
export function sampleWorkbook(): Buffer {
  const { utils, write } = load<typeof import('xlsx')>('xlsx');
  const workbook = utils.book_new();
  for (const [name, rows] of Object.entries(SHEETS)) {
    utils.book_append_sheet(
      workbook,
      { ...utils.aoa_to_sheet(rows), '!cols': rows[0]!.map(() => ({ wch: 16 })) },
      name,
    );
  }
  return write(workbook, { type: 'buffer', bookType: 'xlsx', bookSST: true, compression: true }) as Buffer;
}
