import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterwards } from '../support/cleanup.js';
import { codes, Folder, itWithGit, says, statuses, wrote } from '../support/folder.js';
import { CONFIG, FAN_OUT, ITEMS_TASK, priced, shop } from '../support/game.js';
import { workbook } from '../support/workbook.js';

const BOOK = 'design/items.xlsx';
const priceIn = (folder: Folder) => folder.json('build/items.json')[1].price;
const systemError = (code: string) => Object.assign(new Error(code), { code });

// The pauses are part of each save, as a slow disk or a virus scanner makes them.
const SAVES: Record<string, (folder: Folder, bytes: Buffer) => Promise<void> | void> = {
  'Excel on Windows': async (folder, bytes) => {
    folder.write('design/~$items.xlsx', 'owner');
    folder.write('design/5F3A1000', bytes);
    folder.remove(BOOK);
    await sleep(150);
    folder.rename('design/5F3A1000', BOOK);
  },
  LibreOffice: (folder, bytes) => {
    folder.write('design/.~lock.items.xlsx#', 'owner');
    folder.write('design/lu1234.tmp', bytes);
    folder.rename('design/lu1234.tmp', BOOK);
  },
  "Mac Excel's two renames": async (folder, bytes) => {
    folder.write('design/items.xlsx.sb-1a2b/new', bytes);
    folder.rename(BOOK, 'design/items.xlsx.sb-1a2b/old');
    await sleep(60);
    folder.rename('design/items.xlsx.sb-1a2b/new', BOOK);
    folder.remove('design/items.xlsx.sb-1a2b');
  },
  WPS: (folder, bytes) => {
    folder.write('design/.~items.xlsx', 'owner');
    folder.write(BOOK, bytes);
  },
  'a slow copy': async (folder, bytes) => {
    folder.write(BOOK, '');
    for (let at = 0; at < bytes.length; at += 200) {
      await sleep(100);
      fs.appendFileSync(folder.path(BOOK), bytes.subarray(at, at + 200));
    }
  },
  'a replacement with an older mtime': (folder, bytes) => {
    folder.write('old', bytes);
    fs.utimesSync(folder.path('old'), 1e9, 1e9);
    folder.rename('old', BOOK);
  },
  'a folder that is deleted and made again': async (folder, bytes) => {
    folder.remove('design');
    await sleep(100);
    folder.write(BOOK, bytes);
  },
  'a folder that is swapped by rename': (folder, bytes) => {
    folder.write('next/items.xlsx', bytes);
    fs.renameSync(folder.path('design'), fs.mkdtempSync(folder.path('old-')) + '/design');
    folder.rename('next', 'design');
  },
};

describe('saves as they really happen', () => {
  for (const [title, save] of Object.entries(SAVES)) {
    it(`takes up ${title} without a false alarm, and goes on watching`, async () => {
      const folder = shop({}, { input: 'design/*.xlsx' });
      const { next, reports } = await folder.watch();
      await save(folder, priced(11));
      await next(wrote('build/items.json'));
      assert.equal(priceIn(folder), 11);
      folder.write(BOOK, priced(12));
      await next(wrote('build/items.json'));
      assert.equal(priceIn(folder), 12);
      // A new folder is found by the rescan, which may take as long as a missing file is waited for.
      if (!title.includes('folder')) assert.deepEqual(reports.all.flatMap(codes), []);
    });
  }

  for (const poll of [false, true]) {
    it(`sees a change of the same size and mtime${poll ? ' when polling' : ''}`, async () => {
      const folder = shop();
      const put = (price: number) => {
        folder.write(
          BOOK,
          workbook(
            {
              Items: [
                ['id', 'price'],
                [1, price],
              ],
            },
            { stored: true },
          ),
        );
        fs.utimesSync(folder.path(BOOK), 1e9, 1e9);
      };
      put(11);
      const { next } = await folder.watch(undefined, { poll });
      put(12);
      await next(wrote('build/items.json'));
      assert.equal(priceIn(folder), 12);
    });
  }

  itWithGit('builds a git checkout of many workbooks as one', async () => {
    const folder = new Folder({ [CONFIG]: FAN_OUT });
    const { git } = folder;
    await git('init', '-q');
    for (const n of [1, 2]) {
      for (let i = 0; i < 30; i++) folder.write(`design/b${i}.xlsx`, workbook({ S: [['n', n]] }));
      await git('add', 'design');
      await git('commit', '-qm', String(n));
    }
    const { next } = await folder.watch({ ...FAN_OUT, debounce: 100 });
    // A daemon builds once more right after its start, with whatever is on disk by then.
    folder.save('design/other.xlsx', workbook({ S: [['n', 0]] }));
    await next();
    await git('checkout', '-q', 'HEAD~');
    assert.deepEqual(
      Object.values(statuses(await next())),
      Array.from({ length: 30 }, () => 'written'),
    );
  });

  it('runs a task once more for all the saves that came while it ran, and lets others pass it', async () => {
    const folder = new Folder({ [BOOK]: priced(10), 'design/other.xlsx': workbook({ S: [['n', 0]] }) });
    const seen: number[] = [];
    let release = () => {};
    let started = () => {};
    const transform = async (data) => {
      seen.push(data[1].price);
      started();
      if (data[1].price === 11) await new Promise<void>((resolve) => (release = resolve));
      return data;
    };
    const { next } = await folder.watch({
      tasks: [
        { ...ITEMS_TASK, transform },
        { input: 'design/other.xlsx', output: 'other.json' },
      ],
    });
    await new Promise<void>((resolve) => {
      started = resolve;
      folder.save(BOOK, priced(11));
    });
    for (const price of [12, 13, 14]) {
      folder.save(BOOK, priced(price));
      folder.save('design/other.xlsx', workbook({ S: [['n', price]] }));
      await next(wrote('other.json'));
    }
    release();
    await next(() => priceIn(folder) === 14);
    assert.deepEqual(seen, [10, 11, 14]);
  });

  it('waits for a text file to stay the same, as nothing else shows that it is whole', async () => {
    const folder = new Folder({ 'a.csv': 'n\n1\n' });
    const { next } = await folder.watch({ tasks: [{ input: 'a.csv', layout: 'table', output: 'a.json' }] });
    folder.write('a.csv', 'n\n2');
    await sleep(60);
    fs.appendFileSync(folder.path('a.csv'), '00\n');
    assert.equal((await next()).outputs[0]?.changes[0]?.to, 200);
  });

  it('reports a file that stays cut short, and takes it up when it is whole', async () => {
    const folder = shop();
    const { next } = await folder.watch();
    folder.write(BOOK, priced(11).subarray(0, 500));
    assert.deepEqual([codes(await next()), priceIn(folder)], [['damaged-workbook'], 10]);
    folder.write(BOOK, priced(11));
    assert.equal((await next()).ok, true);
  });

  it('retries a locked workbook quietly, reports a lasting lock, and notices its end without an event', async () => {
    const folder = shop();
    const { next } = await folder.watch();
    const { readFileSync } = fs;
    let refusals = 2;
    afterwards(() => mock.restoreAll());
    mock.method(fs, 'readFileSync', (path, options) => {
      if (String(path).endsWith('.xlsx') && refusals-- > 0) throw systemError('EBUSY');
      return readFileSync(path, options);
    });
    folder.save(BOOK, priced(11));
    assert.deepEqual([(await next()).ok, priceIn(folder)], [true, 11]);
    refusals = Infinity;
    folder.save(BOOK, priced(12));
    assert.deepEqual(codes(await next()), ['unreadable-file']);
    refusals = 0;
    assert.deepEqual([(await next()).ok, priceIn(folder)], [true, 12]);
  });

  it('retries a rename that Windows refuses for a moment', async () => {
    const folder = shop();
    const { next } = await folder.watch();
    const rename = mock.method(fs, 'renameSync');
    afterwards(() => mock.restoreAll());
    for (const [call, code] of ['EPERM', 'EBUSY'].entries()) {
      rename.mock.mockImplementationOnce(() => {
        throw systemError(code);
      }, call);
    }
    folder.write(BOOK, priced(11));
    assert.deepEqual([(await next()).ok, priceIn(folder)], [true, 11]);
  });

  it('waits for a folder that is not there at the start, also behind a link', async () => {
    const folder = new Folder({ 'elsewhere/items.xlsx': priced(10) });
    const { first, next } = await folder.watch({ tasks: [{ ...ITEMS_TASK, input: 'design/**/*.xlsx' }] });
    assert.ok(says('missing-input')(first));
    fs.symlinkSync(folder.path('elsewhere'), folder.path('elsewhere/loop'), 'junction');
    fs.symlinkSync(folder.path('elsewhere'), folder.path('design'), 'junction');
    await next(wrote('build/items.json'));
    folder.save('elsewhere/items.xlsx', priced(11));
    await next(() => priceIn(folder) === 11);
  });

  it('keeps no handle on a workbook', async function () {
    if (process.platform !== 'linux') this.skip();
    const { child } = await shop().daemon();
    const open = fs.readdirSync(`/proc/${child.pid}/fd`).map((fd) => fs.readlinkSync(`/proc/${child.pid}/fd/${fd}`));
    assert.deepEqual(
      open.filter((path) => path.endsWith('.xlsx')),
      [],
    );
  });

  it('goes on when the watcher fails', async () => {
    const folder = shop();
    folder.write(
      'break.cjs',
      "require('fs').watch = () => { throw Object.assign(new Error('ENOSPC: no watches left'), { code: 'ENOSPC' }) }; require('module').syncBuiltinESMExports()",
    );
    const { next, first } = await folder.daemonWith(['-r', './break.cjs']);
    folder.save(BOOK, priced(11));
    await next(wrote('build/items.json'));
    assert.deepEqual([codes(first), priceIn(folder)], [['watcher-failed'], 11]);
  });
});
