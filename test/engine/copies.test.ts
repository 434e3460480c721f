import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { codes, Folder } from '../support/folder.js';
import { workbook } from '../support/workbook.js';

const book = (id: number, sheet = 'Skills') => workbook({ [sheet]: [['id'], [id]] });

async function run(others: Record<string, Buffer>, output: string, input = ['d'], schema?: object) {
  const files = Object.entries({ Skills: book(1), ...others }).map(([name, bytes]) => [`d/${name}.xlsx`, bytes]);
  const folder = new Folder(Object.fromEntries(files));
  const { report, tables } = await build({ tasks: [{ input, layout: 'table', output, schema }] }, { cwd: folder.root });
  return { codes: codes(report), tables };
}

describe('a copy beside its original', () => {
  const names = [
    'Skills_old',
    'Skills - Copy',
    'Skills - Copy (2)',
    'Skills copy 2',
    'Skills (1)',
    'Skills - 副本',
    'Skills - Kopie',
    'Copy of Skills',
    'Skills_old - Copy',
    'Skills_backup_20260301',
    'Skills-DESKTOP-4F7K2LQ',
    'Skills-Kim’s MacBook Pro',
    'Skills [Conflict]',
    'Skills (kim@example.com)',
  ];
  for (const output of ['out/{sheet}.json', 'out/Skills.json'])
    it(`is skipped with a warning under ${output}`, async () => {
      const result = await run(Object.fromEntries(names.map((name) => [name, book(2)])), output);
      assert.deepEqual(result, { codes: names.map(() => 'conflicted-copy'), tables: { Skills: [{ id: 1 }] } });
    });

  it('is read, with a warning, if it has only a number and joins the original', async () =>
    assert.deepEqual(await run({ 'Skills 2': book(2) }, 'out/{sheet}.json'), {
      codes: ['conflicted-copy'],
      tables: { Skills: [{ id: 2 }, { id: 1 }] },
    }));

  it('keeps an output of its own, and does not rename the original', async () => {
    const result = await run({ Skills_old: book(2), 'Skills [Conflict]': book(3) }, 'out/{book}/{sheet}.json');
    assert.deepEqual(result, {
      codes: ['conflicted-copy'],
      tables: { Skills: [{ id: 1 }], 'Skills_old/Skills': [{ id: 2 }] },
    });
  });

  it('is named like any other workbook if it may be a sequel, unless a link needs the short name', async () => {
    const namesWith = async (schema?: object) =>
      Object.keys((await run({ Skills_v3: book(1) }, 'out/{book}/{sheet}.json', ['d'], schema)).tables);
    assert.deepEqual(await namesWith(), ['Skills/Skills', 'Skills_v3/Skills']);
    assert.deepEqual(await namesWith({ items: { properties: { id: { 'x-ref': 'Skills' } } } }), [
      'Skills',
      'Skills_v3/Skills',
    ]);
  });

  it('is read if the task names it', async () => {
    const { tables } = await run({ Skills_old: book(2) }, 'out/Skills.json', ['d', 'd/Skills_old.xlsx']);
    assert.deepEqual(tables, { Skills: [{ id: 1 }, { id: 2 }] });
  });

  it('is not confused with an ordinary workbook', async () => {
    const ordinary = ['Skills-2', 'Skills 1', 'Skills 2', 'SkillsGold', 'Skills-EN', 'Skills副本', 'Items_old'];
    const others = { ...Object.fromEntries(ordinary.map((name) => [name, book(2)])), Skills_old: book(3, 'Ancient') };
    const result = await run(others, 'out/Skills.json');
    assert.deepEqual([result.codes, (result.tables.Skills as unknown[]).length], [[], 9]);
  });
});
