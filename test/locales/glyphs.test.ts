import assert from 'node:assert/strict';
import { Folder, wrote } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { bilingual, swords } from '../support/languages.js';
import { workbook } from '../support/workbook.js';

const GLYPHS = { glyphs: 'build/{lang}/glyphs.txt' };
const game = () => bilingual('build/{lang}/items.json', 'build/levels.json', {}, GLYPHS);
const glyphsOf = (folder: Folder) => ['en', 'zh'].map((language) => folder.text(`build/${language}/glyphs.txt`));

describe('glyphs', () => {
  it('lists the characters that ship by code point, with fallbacks and without control characters', async () => {
    const folder = game();
    folder.write('items.xlsx', swords('𠮷！剑\n剑 \t。'));
    assert.equal((await folder.once()).status, 0);
    assert.deepEqual(glyphsOf(folder), ['Sdehilorw', ' Sdehil。剑！𠮷']);
  });

  it('leaves out a translation that does not ship', async () => {
    const folder = game();
    folder.write('items.xlsx', swords('剑{0}'));
    await folder.once();
    assert.deepEqual(glyphsOf(folder), ['Sdehilorw', 'Sdehilorw']);
  });

  it('is the same from the cache, and follows saves while another table is failed', async () => {
    const folder = game();
    await folder.once();
    folder.write('build/zh/glyphs.txt', 'edited');
    const daemon = await folder.daemon();
    assert.equal(glyphsOf(folder)[1], 'Sdehil剑');
    folder.save(
      'levels.xlsx',
      workbook({
        Levels: [
          ['id', 'xp'],
          ['int', 'int'],
          [1, 'much'],
        ],
      }),
    );
    await daemon.next(({ ok }) => !ok);
    folder.save('items.xlsx', swords('刀'));
    await daemon.next(wrote('build/zh/glyphs.txt'));
    assert.equal(glyphsOf(folder)[1], 'Sdehil刀');
  });

  it('leaves out the columns and tables that are kept from the client', async () => {
    const book = (...texts: string[]) =>
      workbook({
        Texts: [
          ['id', 'shown', 'secret'],
          [1, ...texts],
        ],
      });
    const text = { type: 'string', 'x-translate': true };
    const schema = {
      type: 'array',
      items: { properties: { shown: text, secret: { ...text, 'x-targets': ['server'] } } },
    };
    const task = (name: string, ...targets: string[]) => ({
      input: `${name}.xlsx`,
      layout: 'table',
      schema,
      output: targets.map((target) => ({ path: `${target}/{lang}/${name}.json`, target })),
    });
    const folder = new Folder({
      'both.xlsx': book('ba', 'x'),
      'mail.xlsx': book('y', 'z'),
      [CONFIG]: {
        locales: { source: 'en', languages: ['zh'], ...GLYPHS },
        tasks: [task('both', 'server', 'client'), task('mail', 'server')],
      },
    });
    assert.equal((await folder.once()).status, 0);
    assert.deepEqual(glyphsOf(folder), ['ab', 'ab']);
  });
});
