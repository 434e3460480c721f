// A game in English and Chinese, for the tests of what reads its outputs.
import { Folder } from './folder.js';
import { CONFIG } from './game.js';
import { workbook } from './workbook.js';

/** The shield has no translation. */
export const swords = (chinese = '剑', price: unknown = 10) =>
  workbook({
    Items: [
      ['id', 'name', 'name@zh', 'price'],
      ['int', 'string', 'string', 'int'],
      [1, 'Sword', chinese, price],
      [2, 'Shield', undefined, 20],
    ],
  });

export const bilingual = (items: unknown, levels: string, config: object = {}, locales: object = {}) =>
  new Folder({
    'items.xlsx': swords(),
    'levels.xlsx': workbook({
      Levels: [
        ['id', 'xp'],
        ['int', 'int'],
        [1, 100],
      ],
    }),
    [CONFIG]: {
      locales: { source: 'en', languages: ['zh'], ...locales },
      tasks: [
        { input: 'items.xlsx', name: 'items', layout: 'table', key: 'id', output: items },
        { input: 'levels.xlsx', name: 'levels', layout: 'table', key: 'id', output: levels },
      ],
      ...config,
    },
  });
