import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { codes, Folder } from '../support/folder.js';
import { workbook } from '../support/workbook.js';

const book = (id: number, sheet = 'Skills') => workbook({ [sheet]: [['id'], [id]] });

async function run(others: Record<string, Buffer>, output: string, input = ['d']) {
  const files = Object.entries({ Skills: book(1), ...others }).map(([name, bytes]) => [`d/${name}.xlsx`, bytes]);
  const folder = new Folder(Object.fromEntries(files));
  const { report, tables } = await build({ tasks: [{ input, layout: 'table', output }] }, { cwd: folder.root });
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
  for (const output of ['out/{book}/{sheet}.json', 'out/{sheet}.json', 'out/Skills.json'])
    it(`is skipped with a warning under ${output}`, async () => {
      const result = await run(Object.fromEntries(names.map((name) => [name, book(2)])), output);
      assert.deepEqual(result, { codes: names.map(() => 'conflicted-copy'), tables: { Skills: [{ id: 1 }] } });
    });

  it('is skipped with only a number if it would join the original', async () =>
    assert.deepEqual(await run({ 'Skills 2': book(2) }, 'out/{sheet}.json'), {
      codes: ['conflicted-copy'],
      tables: { Skills: [{ id: 1 }] },
    }));

  it('does not rename the original if it is read', async () => {
    const result = await run({ 'Skills 2': book(2), Skills_v3: book(3) }, 'out/{book}/{sheet}.json');
    assert.deepEqual(result, {
      codes: [],
      tables: { Skills: [{ id: 1 }], 'Skills 2/Skills': [{ id: 2 }], 'Skills_v3/Skills': [{ id: 3 }] },
    });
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
