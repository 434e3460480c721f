import assert from 'node:assert/strict';
import { bilingual } from '../support/languages.js';
import { workbook } from '../support/workbook.js';

const items = (...rows: (string | number | undefined)[][]) =>
  workbook({ Items: [['id', 'name', 'name@zh'], ['int', 'string', 'string'], ...rows] });

describe('reviewing translations', () => {
  it('lists the changes in language columns, also where a release would be refused', async () => {
    const folder = bilingual('{lang}/items.json', 'levels.json', {}, { requireComplete: true });
    folder.write(
      'old.xlsx',
      items([1, 'Sword', '剑'], [2, 'Shield'], [3, 'Bow', '弓'], [4, 'Axe', '斧'], [5, 'Cap', '帽']),
    );
    folder.write('items.xlsx', items([4, 'Axe', '斧'], [1, 'Sword', '刀'], [2, 'Shield', '盾'], [3, 'Bow']));
    const { stdout, status } = await folder.run('diff', 'old.xlsx', 'items.xlsx');
    assert.equal(status, 0);
    assert.deepEqual(stdout.trim().split('\n').slice(1), [
      '  - 5 {"id":5,"name":"Cap"}',
      '  ~ 1.name@zh "剑" → "刀"  items.xlsx › Items!C4',
      '  + 2.name@zh "盾"  items.xlsx › Items!C5',
      '  - 3.name@zh "弓"',
    ]);
  });

  it('does not ship a translation that has only spaces', async () => {
    const folder = bilingual('{lang}/items.json', 'levels.json', {}, { catalog: '{lang}.po' });
    folder.write('zh.po', 'msgctxt "items/2/name"\nmsgid "Shield"\nmsgstr " "\n');
    const { diagnostics } = await folder.once();
    assert.equal(folder.json('zh/items.json')[2].name, 'Shield');
    assert.deepEqual(
      diagnostics.map(({ message }) => message),
      ['the zh translation of "Shield" is not used. It has only spaces.'],
    );
  });
});
