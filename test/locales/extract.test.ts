import assert from 'node:assert/strict';
import fs from 'node:fs';
import { extract } from '../../src/index.js';
import { catalogProject, entriesIn, namesIn, textsBook, translate } from '../support/catalogs.js';
import { codes, Folder, says, statuses, wrote } from '../support/folder.js';

const BOOKS = {
  items: [
    [1, 'Sword'],
    [2, 'Heals {0}'],
  ],
  quests: [[1, 'Go']],
};
const PO = 'locales/zh.po';
const marked = (source: string) => `译${source}`;

async function translated(file = PO) {
  const folder = catalogProject(BOOKS, file.replace('zh', '{lang}'));
  await folder.run('extract');
  translate(folder, marked, file);
  return folder;
}
const edit = (folder: Folder, from: string, to: string) => folder.save(PO, folder.text(PO).replace(from, to));
const lineOf = (folder: Folder, text: string) =>
  folder
    .text(PO)
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;

describe('extract', () => {
  it('writes only the catalogs, and a second run changes nothing', async () => {
    const folder = catalogProject(BOOKS);
    assert.equal((await folder.run('extract', '--check')).status, 1);
    assert.ok(!folder.has('locales'));
    assert.match((await folder.run('extract')).stdout, /locales\/zh.po +written: 0 translated, 0 to review, 3 missing/);
    assert.match(folder.text(PO), /#: design\/items.xlsx:Texts!B2\nmsgctxt "items\/1\/name"\nmsgid "Sword"\nmsgstr ""/);
    assert.ok(!folder.has('build'));
    const before = folder.text(PO);
    assert.equal((await extract(undefined, { cwd: folder.root })).catalogs?.[0]?.status, 'unchanged');
    assert.equal(folder.text(PO), before);
    assert.equal((await folder.run('extract', '--check')).status, 0);
  });

  it('leaves alone the entries of a table with errors, and of a workbook that cannot be read', async () => {
    for (const broken of [textsBook([['x', 'Go']]), 'not a workbook']) {
      const folder = await translated();
      folder.write('design/quests.xlsx', broken);
      folder.write('design/items.xlsx', textsBook([[1, 'Sword']]));
      assert.equal((await folder.run('extract')).status, 1);
      assert.deepEqual(
        entriesIn(folder).map(({ id, isObsolete }) => `${id} ${isObsolete}`),
        ['items/1/name false', 'quests/1/name false', 'items/2/name true'],
      );
    }
  });

  it('does not replace a catalog that is broken or read-only', async () => {
    const folder = await translated();
    folder.write('design/quests.xlsx', textsBook([[1, 'Stop']]));
    const good = folder.text(PO);
    for (const [text, mode, code] of [
      [`${good}oops\n`, 0o644, 'invalid-catalog'],
      [good, 0o444, 'write-failed'],
    ] as const) {
      folder.write(PO, text);
      fs.chmodSync(folder.path(PO), mode);
      assert.deepEqual(codes(await extract(undefined, { cwd: folder.root })), [code]);
      assert.deepEqual([folder.text(PO), fs.readdirSync(folder.path('locales'))], [text, ['zh.po']]);
    }
  });

  it('needs a catalog in the config', async () => {
    const folder = new Folder({ 'xlsx2json.config.json': { tasks: [{ input: 'a.xlsx', output: 'a.json' }] } });
    assert.match((await folder.run('extract')).stderr, /locales\.catalog/);
  });
});

describe('catalogs as inputs', () => {
  it('follows a catalog that appears, changes, breaks and goes, beside extract', async () => {
    const folder = catalogProject(BOOKS);
    const daemon = await folder.daemon();
    assert.equal((await folder.run('extract')).status, 0);
    translate(folder, marked);
    await daemon.next(wrote('build/zh/items.json'));
    assert.deepEqual(namesIn(folder), ['译Sword', '译Heals {0}']);

    edit(folder, '译Go', '走');
    const saved = await daemon.next(wrote('build/zh/quests.json'));
    assert.deepEqual([...new Set(saved.outputs.map(({ table }) => table))], ['quests']);

    edit(folder, '"走"', '"走');
    const [fault] = (await daemon.next(says('invalid-catalog'))).diagnostics;
    assert.deepEqual([fault!.file, fault!.line], [PO, lineOf(folder, '走')]);
    folder.save(
      'design/quests.xlsx',
      textsBook([
        [1, 'Go'],
        [2, 'Stop'],
      ]),
    );
    await daemon.next(wrote('build/zh/quests.json'));
    assert.deepEqual(namesIn(folder, 'quests'), ['走', 'Stop']);

    edit(folder, '"走', '"去"');
    await daemon.next(({ ok }) => ok);
    assert.deepEqual(folder.snapshot('build'), await folder.freshOutputs());
    folder.remove('locales');
    await daemon.next(wrote('build/zh/items.json'));
    assert.deepEqual(namesIn(folder), ['Sword', 'Heals {0}']);
  });

  it('keeps the outputs when a run starts with a broken catalog', async () => {
    const folder = await translated();
    await folder.once();
    const before = folder.snapshot('build');
    edit(folder, '"译Go"', '"译Go');
    const report = await folder.once();
    assert.deepEqual([report.status, codes(report)], [1, ['invalid-catalog']]);
    assert.deepEqual(folder.snapshot('build'), before);
  });

  it('gives the line that an entry is on now, also for a table from the cache', async () => {
    const folder = await translated();
    edit(folder, '译Heals {0}', '治疗');
    for (let run = 0; run < 2; run++) {
      edit(folder, 'msgctxt', '# A note\nmsgctxt');
      assert.match((await folder.run('--once')).stdout, new RegExp(`zh.po:${lineOf(folder, '治疗')}\\b`));
      const [found] = (await folder.once()).diagnostics;
      assert.deepEqual([found!.line, 'entry' in found!], [lineOf(folder, '治疗'), false]);
    }
  });

  it('reads no catalog when nothing has changed, and reads it for a changed workbook', async () => {
    const folder = await translated();
    await folder.once();
    folder.write(
      'spy.cjs',
      `const fs = require('fs'), read = fs.readFileSync;
       fs.readFileSync = (path, ...rest) => (/\\.po$/.test(path) && console.error('read'), read(path, ...rest));`,
    );
    const run = async () => {
      const { exited, said } = folder.spawn(['--once'], ['-r', './spy.cjs']);
      await exited;
      return said.stderr;
    };
    assert.equal(await run(), '');
    folder.write('design/items.xlsx', textsBook([[1, 'Sword']]));
    assert.equal(await run(), 'read\n');
    assert.deepEqual(namesIn(folder), ['译Sword']);
  });

  it('does not take a .csv catalog for a workbook', async () => {
    const folder = await translated('design/zh.csv');
    const report = await folder.once();
    assert.deepEqual([report.diagnostics, report.notices, report.outputs.length], [[], [], 4]);
    assert.deepEqual(namesIn(folder, 'quests'), ['译Go']);
  });

  it('lets no output overwrite a catalog', async () => {
    const folder = await translated();
    const [config, before] = [folder.json('xlsx2json.config.json'), folder.text(PO)];
    config.tasks.push({ input: 'design/quests.xlsx', layout: 'table', output: { path: PO, format: 'json' } });
    folder.write('xlsx2json.config.json', config);
    const report = await folder.once();
    assert.deepEqual([codes(report), folder.text(PO)], [['output-conflict'], before]);
    assert.notEqual(statuses(report)[PO], 'written');
  });
});
