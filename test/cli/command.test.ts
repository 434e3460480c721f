import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { CLI, codes, Folder, REPO, statuses } from '../support/folder.js';
import { CONFIG, game, items, priced, shop } from '../support/game.js';
import { date, workbook } from '../support/workbook.js';

const ITEMS = 'build/items.json';
const isReport = new Ajv().compile(JSON.parse(fs.readFileSync(join(REPO, 'schemas/report.schema.json'), 'utf8')));
const withoutTime = (text: string) => text.replace(/ in [\d,]+ ms/, '');

describe('the command', () => {
  it('writes a good save, keeps the output at a bad one, writes the mended one, and stops on Ctrl-C', async () => {
    const folder = shop();
    const { first, next, stop, reports } = await folder.daemon();
    assert.deepEqual(statuses(first), { [ITEMS]: 'written' });

    folder.save('design/items.xlsx', priced(15));
    assert.deepEqual((await next()).outputs[0]?.changes, [
      { op: 'change', path: '1.price', from: 10, to: 15, file: 'design/items.xlsx', sheet: 'Items', cell: 'C2' },
    ]);
    folder.save('design/items.xlsx', priced('ten'));
    const bad = await next();
    assert.deepEqual(
      [bad.ok, statuses(bad), bad.diagnostics[0]?.cell, folder.json(ITEMS)[1].price],
      [false, { [ITEMS]: 'failed' }, 'C2', 15],
    );
    folder.save('design/items.xlsx', priced(16));
    assert.deepEqual([statuses(await next()), folder.json(ITEMS)[1].price], [{ [ITEMS]: 'written' }, 16]);

    assert.equal(await stop('SIGINT'), 0);
    assert.deepEqual(
      reports.all.map((report) => isReport(report)),
      [true, true, true, true],
    );
    assert.deepEqual(fs.readdirSync(folder.path('build')), ['items.json']);
  });

  it('prints changes and problems for a designer', async () => {
    const folder = shop();
    await folder.once();
    folder.write('design/items.xlsx', items([1, 'Sword', 15], [3, 'Axe', 5]));
    assert.equal(
      withoutTime((await folder.run('--once')).stdout),
      `written build/items.json  1 added, 1 removed, 1 changed
  ~ 1.price 10 → 15  design/items.xlsx › Items!C2
  + 3 {"id":3,"name":"Axe","price":5}  design/items.xlsx › Items!A3
  - 2 {"id":2,"name":"Shield","price":20}
✓ 1 written
`,
    );
    folder.write('design/items.xlsx', priced('ten'));
    const { status, stdout } = await folder.run('--once');
    assert.equal(status, 1);
    assert.equal(
      withoutTime(stdout),
      `error  design/items.xlsx › Items!C2  "ten" is not a whole number (column price, record 1)
       Type a whole number from 0 to 99999. The rule is in xlsx2json.config.json.
failed  build/items.json keeps its last good version.
✗ 1 error, 1 failed
`,
    );
  });

  it('caps a long list on screen and has all of it in the file', async () => {
    const folder = shop();
    folder.write('design/items.xlsx', items(...Array.from({ length: 100 }, (_, i) => [i, 'x', -1])));
    assert.match((await folder.run('--once', '--report', 'out/r.json')).stdout, /Also in 99 cells[^]*100 errors/);
    assert.equal(folder.json('out/r.json').diagnostics.length, 100);
  });

  it('lists no more changes than --max-changes, and counts them all', async () => {
    const folder = shop();
    await folder.once();
    folder.write('design/items.xlsx', items([1, 'Sword', 15], [3, 'Axe', 5]));
    const [{ changes, counts }] = (await folder.once('--max-changes', '1')).outputs;
    assert.deepEqual([changes.length, counts], [1, { added: 1, removed: 1, changed: 1 }]);
  });

  it('sends a project with a package.json and no config to init', async () => {
    assert.match((await new Folder({ 'package.json': { name: 'game' } }).run('--once')).stderr, /xlsx2json init/);
  });

  it('does not touch a file that would not change', async () => {
    const folder = shop();
    await folder.once();
    const before = fs.statSync(folder.path(ITEMS));
    assert.deepEqual(statuses(await folder.once('--no-cache')), { [ITEMS]: 'unchanged' });
    const after = fs.statSync(folder.path(ITEMS));
    assert.deepEqual([after.ino, after.ctimeMs], [before.ino, before.ctimeMs]);
  });

  it('colours only when asked to or on a terminal, and lets no control character through', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        'S\u001b[2J': [
          ['k\u001b]0;x\u0007', 1],
          ['k\u001b]0;x\u0007', '\u009b31m\u202e'],
        ],
      }),
    });
    const said = async (env: object) =>
      (await folder.exec(process.execPath, [CLI, 'a.xlsx', '--out', 'o', '--once'], env)).stdout;
    assert.doesNotMatch(await said({ CI: 'true' }), /[^\n\P{Cc}]|\u202e/u);
    assert.ok((await said({ FORCE_COLOR: '1' })).includes('\u001b[33mwarning'));
    assert.ok(!(await said({ FORCE_COLOR: '1', NO_COLOR: '1' })).includes('\u001b'));
  });

  it('gives the same bytes in any time zone and locale', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        S: [
          ['d', date(46_082.001, 'yyyy-mm-dd hh:mm')],
          ['n', 1234.5],
        ],
      }),
    });
    for (const env of [
      { TZ: 'Pacific/Kiritimati', LC_ALL: 'de_DE.UTF-8' },
      { TZ: 'America/Los_Angeles', LC_ALL: 'tr_TR.UTF-8' },
    ]) {
      await folder.exec(process.execPath, [CLI, 'a.xlsx', '--out', 'o', '--once', '--no-cache'], env);
      assert.equal(folder.text('o/S.json'), '{\n  "d": "2026-03-01T00:01:26",\n  "n": 1234.5\n}\n');
    }
  });

  it('converts without a config, one output for each sheet', async () => {
    const folder = new Folder({ 'a.xlsx': priced(1), 'dir/b.xlsx': priced(2), 'dir/sub/b.xlsx': priced(3) });
    assert.deepEqual(Object.keys(statuses(await folder.once('a.xlsx', '--out', 'one', '--layout', 'raw'))), [
      'one/Items.json',
    ]);
    assert.deepEqual(Object.keys(statuses(await folder.once('a.xlsx', 'dir/', '--out', 'all', '--key', 'id'))), [
      'all/a/Items.json',
      'all/b/Items.json',
      'all/sub/b/Items.json',
    ]);
    assert.equal(folder.json('all/sub/b/Items.json')[1].price, 3);
  });

  it('fails on a warning under --strict, and says only errors under --quiet', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        S: [
          ['a', 1],
          ['a', 2],
        ],
      }),
    });
    const args = ['a.xlsx', '--out', 'o', '--once'];
    assert.deepEqual(await folder.run(...args, '--quiet'), { status: 0, stdout: '', stderr: '' });
    assert.equal((await folder.run(...args, '--strict')).status, 1);
  });

  it('exits with 2 and no stack trace for a wrong call or config', async () => {
    const folder = new Folder({
      'bad.json': { tasks: [{ input: 'a.xlsx', schema: { type: 'nope' } }] },
      'a.xlsx': priced(1),
      'throws.js': 'throw new Error("boom")',
    });
    const calls: [string[], RegExp][] = [
      [[], /xlsx2json init/],
      [['--onse'], /Did you mean --once/],
      [['a.xlsx'], /--out/],
      [['--once', '--serve'], /--serve/],
      [['--report', 'x.txt'], /\.json or \.md/],
      [['-c', 'nope.json'], /does not exist/],
      [['-c', 'throws.js'], /boom/],
      [['-c', 'bad.json', '--once'], /schema of tasks\[0\] is not valid/],
    ];
    for (const [args, message] of calls) {
      const { status, stderr } = await folder.run(...args);
      assert.deepEqual([status, message.test(stderr), /\n\s+at /.test(stderr)], [2, true, false], stderr);
    }
  });

  it('has --help and --version', async () => {
    const folder = new Folder();
    assert.match(await folder.must(process.execPath, CLI, '--help'), /--once[^]*textconv/);
    assert.match(await folder.must(process.execPath, CLI, '--version'), /^\d+\.\d+\.\d+\n$/);
  });
});

describe('--check', () => {
  it('writes nothing, and shows what is out of date', async () => {
    const folder = game({ codegen: [{ language: 'typescript', output: 'build/types.ts' }] });
    await folder.once('--no-cache');
    folder.write('design/items.xlsx', priced(11));
    folder.write('build/types.ts', '');
    const before = folder.snapshot();
    const { status, stdout } = await folder.run('--check');
    assert.deepEqual([status, folder.snapshot()], [1, before]);
    assert.match(stdout, /stale +build\/items\.json.*\n +~ 1\.price 10 → 11.*\nstale +build\/types\.ts/);
  });

  it("does not count a checkout's CR LF", async () => {
    const folder = game({ codegen: [{ language: 'typescript', output: 'build/types.ts' }] });
    await folder.once();
    for (const file of [ITEMS, 'build/types.ts']) folder.write(file, folder.text(file).replaceAll('\n', '\r\n'));
    const report = await folder.once('--check');
    assert.deepEqual([report.status, codes(report)], [0, []]);
  });

  it('annotates under GitHub Actions', async () => {
    const folder = new Folder({ 'game/design/items.xlsx': priced('5%\n::x'), [`game/${CONFIG}`]: shop().json(CONFIG) });
    const { stdout } = await folder.exec(process.execPath, [CLI, '--check', '-c', `game/${CONFIG}`], {
      GITHUB_ACTIONS: 'true',
      GITHUB_WORKSPACE: folder.root,
    });
    const commands = stdout.split('\n').filter((line) => line.trim().startsWith('::'));
    assert.equal(commands.length, 1);
    assert.ok(
      commands[0]!.startsWith('::error file=game/design/items.xlsx,title=wrong-type::Items!C2: "5%25\\n::x" is not'),
      commands[0],
    );
  });
});

describe('--report x.md', () => {
  it('makes tables in which cell text stays text', async () => {
    const folder = shop();
    await folder.once();
    folder.write('design/items.xlsx', items([1, '<b>a|b</b> *x* [l](u) @all', 10], [2, 'Shield', 20]));
    await folder.once('--report', 'r.md');
    assert.ok(
      folder
        .text('r.md')
        .includes(
          '| change | 1.name | "Sword" | "&lt;b&gt;a\\|b&lt;/b&gt; \\*x\\* \\[l\\](u) @&#8203;all" | design/items.xlsx › Items!B2 |',
        ),
      folder.text('r.md'),
    );
    folder.write('design/items.xlsx', priced(-1));
    await folder.once('--report', 'r.md');
    assert.match(folder.text('r.md'), /failed[^]*\| error \| design\/items\.xlsx › Items!C2 \| -1 is less than 0/);
  });
});
