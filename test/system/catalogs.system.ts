// Catalogs pass through gettext's own programs and through LibreOffice.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { AWKWARD_TEXTS, catalogProject, entriesIn, namesIn, textsBook, translate } from '../support/catalogs.js';
import type { Folder } from '../support/folder.js';

const PO = 'locales/zh.po';
const TEXTS = [...AWKWARD_TEXTS, '\nstarts with a break', 'ends with a break\n', 'A long sentence. '.repeat(12).trim()];
const rowsOf = (texts: string[]) => texts.map((text, i) => [i + 1, text]);
const marked = (source: string) => source.replace(/\n?$/, '译$&');

async function assertValid(folder: Folder) {
  const { status, stderr } = await folder.exec('msgfmt', ['--check', '-o', 'zh.mo', PO]);
  assert.deepEqual([status, stderr], [0, '']);
}

describe('catalogs in other programs', () => {
  it('passes msgfmt --check when new, translated, fuzzy and obsolete', async () => {
    const folder = catalogProject({ items: rowsOf(TEXTS) });
    await folder.run('extract');
    await assertValid(folder);
    translate(folder, marked);
    await assertValid(folder);
    // The changed texts gain a line break that their old translations lack.
    folder.write('design/items.xlsx', textsBook(rowsOf(TEXTS.slice(0, -1).map((text) => `\n${text}!`))));
    await folder.run('extract');
    assert.equal(entriesIn(folder).filter(({ isFuzzy }) => isFuzzy).length, TEXTS.length - 1);
    await assertValid(folder);
  });

  const rewrites = [
    ['msgcat', '--width=20', '-o', PO, PO],
    ['msgcat', '--sort-output', '--indent', '-o', PO, PO],
    ['msgconv', '--to-code=GB18030', '-o', PO, PO],
    ['msgmerge', '--previous', '--update', '--sort-by-file', PO, 'template.pot'],
  ];
  for (const [program, ...args] of rewrites)
    it(`reads what ${program} ${args[0]} writes`, async () => {
      const folder = catalogProject({ items: rowsOf([...TEXTS, 'Heals 10', 'Gone']), 'my quests': [[1, 'Go']] });
      await folder.run('extract');
      translate(folder, marked);
      folder.write('design/items.xlsx', textsBook(rowsOf([...TEXTS, 'Heals 25'])));
      folder.rename(PO, 'kept.po');
      await folder.run('extract');
      folder.rename(PO, 'template.pot');
      folder.rename('kept.po', PO);
      await folder.run('extract');

      await folder.must(program!, ...args);
      assert.deepEqual((await folder.once()).diagnostics, []);
      assert.deepEqual(namesIn(folder), [...TEXTS.map(marked), 'Heals 25']);
      assert.equal((await folder.run('extract', '--check')).status, 0);
      folder.write('design/items.xlsx', textsBook(rowsOf([...TEXTS, 'Heals 10', 'Gone'])));
      await folder.run('extract');
      await assertValid(folder);
      await folder.once();
      assert.deepEqual(namesIn(folder).slice(-2), ['Heals 10译', 'Gone译']);
    });

  it('gets every text back from a .csv file that LibreOffice has saved with semicolons', async () => {
    const folder = catalogProject({ items: rowsOf(AWKWARD_TEXTS) }, 'locales/{lang}.csv');
    await folder.run('extract');
    translate(folder, (source) => source, 'locales/zh.csv');
    await folder.must(
      'soffice',
      `-env:UserInstallation=${pathToFileURL(folder.path('profile')).href}`,
      '--headless',
      // It detects dates and evaluates formulas, as Excel does.
      '--infilter=CSV:44,34,76,1,,1033,false,true,false,false,false,0,true',
      '--convert-to',
      'csv:Text - txt - csv (StarCalc):59,34,76',
      '--outdir',
      'saved',
      'locales/zh.csv',
    );
    assert.match(folder.text('saved/zh.csv'), /^\W*id"?;/);
    assert.deepEqual(
      entriesIn(folder, 'saved/zh.csv').map(({ source, translation }) => [source, translation]),
      AWKWARD_TEXTS.map((text) => [text, text]),
    );
  });
});
