import assert from 'node:assert/strict';
import { execFile, spawn, spawnSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from '../../src/library.js';
import type { Report } from '../../src/index.js';
import { afterwards } from './cleanup.js';

export const REPO = join(import.meta.dirname, '../..');
export const CLI = join(REPO, 'dist/cli.js');
const PATIENCE = 30_000;
const ENV = {
  ...process.env,
  GITHUB_ACTIONS: '',
  LC_ALL: 'C.UTF-8',
  FORCE_COLOR: undefined,
  NO_COLOR: undefined,
  // When the tests are started by `npx --package`, an `npx` inside them would look for that package too.
  npm_config_package: undefined,
};

/** For the tests that need git, which a machine with only Node may lack. */
export const itWithGit = (title: string, test: () => Promise<void>) =>
  (spawnSync('git', ['--version']).status === 0 ? it : it.skip)(title, test);

type Content = string | Buffer | object;

/** Waits for something on disk that no event announces. */
export async function eventually(test: () => unknown) {
  for (const deadline = Date.now() + PATIENCE; !(await test()); await sleep(10))
    assert.ok(Date.now() < deadline, `never true: ${String(test)}`);
}

export const statuses = (report: Report) =>
  Object.fromEntries(report.outputs.map(({ path, status }) => [path, status]));
export const codes = (report: Report) => report.diagnostics.map(({ code }) => code);
export const wrote = (path: string) => (report: Report) => statuses(report)[path] === 'written';
export const says = (code: string) => (report: Report) => (codes(report) as string[]).includes(code);

/** The reports of a daemon, in order. */
export class Reports {
  readonly all: Report[] = [];
  private taken = 0;
  private readonly events = new EventEmitter();

  add(report: Report) {
    this.all.push(report);
    this.events.emit('report');
  }

  /** The next report that passes the test. Those before it are passed over. */
  async next(test: (report: Report) => boolean = () => true): Promise<Report> {
    const signal = AbortSignal.timeout(PATIENCE);
    for (;;) {
      while (this.taken < this.all.length) if (test(this.all[this.taken++]!)) return this.all[this.taken - 1]!;
      await once(this.events, 'report', { signal }).catch(() =>
        assert.fail(`no such report; the last was ${JSON.stringify(this.all.at(-1))}`),
      );
    }
  }
}

/** A real folder that is removed after the test. */
export class Folder {
  readonly root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'xlsx2json-')));

  constructor(files: Record<string, Content> = {}) {
    afterwards(() => fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 3 }));
    for (const [file, content] of Object.entries(files)) this.write(file, content);
  }

  path = (file: string) => join(this.root, file);
  has = (file: string) => fs.existsSync(this.path(file));
  text = (file: string) => fs.readFileSync(this.path(file), 'utf8');
  json = (file: string) => JSON.parse(this.text(file));
  remove = (file: string) => fs.rmSync(this.path(file), { recursive: true });
  rename = (from: string, to: string) => fs.renameSync(this.path(from), this.path(to));

  write(file: string, content: Content) {
    fs.mkdirSync(dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(
      this.path(file),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }

  /** Replaces a file in one step. */
  save(file: string, content: Content) {
    this.write(`${file}.part`, content);
    this.rename(`${file}.part`, file);
  }

  /** Every file below a folder, with its bytes. */
  snapshot(folder = '.'): Record<string, string> {
    const names = this.has(folder) ? fs.readdirSync(this.path(folder), { recursive: true, encoding: 'utf8' }) : [];
    const files = names.toSorted().filter((name) => fs.statSync(this.path(join(folder, name))).isFile());
    return Object.fromEntries(
      files.map((name) => [name.replaceAll('\\', '/'), fs.readFileSync(this.path(join(folder, name)), 'latin1')]),
    );
  }

  exec(
    command: string,
    args: string[],
    env: object = {},
  ): Promise<{ status: unknown; stdout: string; stderr: string }> {
    return new Promise((done) => {
      const options = { cwd: this.root, env: { ...ENV, ...env }, maxBuffer: 2 ** 28 };
      execFile(command, args, options, (error, stdout, stderr) =>
        done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
    });
  }

  /** Runs a program that has to succeed, and gives what it printed. */
  async must(command: string, ...args: string[]) {
    const { status, stdout, stderr } = await this.exec(command, args);
    assert.equal(status, 0, `${command} ${args.join(' ')}: ${stdout}${stderr}`);
    return stdout;
  }

  git = (...args: string[]) => this.must('git', '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args);

  /** Type-checks some files, strictly. */
  tsc = (...files: string[]) =>
    this.must(
      process.execPath,
      join(REPO, 'node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      ...files,
    );

  /** Runs the real command. */
  run = (...args: string[]) => this.exec(process.execPath, [CLI, ...args]);

  async once(...args: string[]): Promise<Report & { status: unknown }> {
    const { status, stdout, stderr } = await this.run('--once', '--json', ...args);
    assert.ok(stdout, stderr);
    return { ...JSON.parse(stdout), status };
  }

  /** What a first build of these workbooks writes to build/, in another folder. */
  async freshOutputs() {
    const twin = new Folder();
    fs.cpSync(this.root, twin.root, {
      recursive: true,
      filter: (path) => path !== this.path('build') && !path.includes('.xlsx2json-cache'),
    });
    assert.deepEqual(
      (await twin.once('--no-cache')).diagnostics.filter(({ severity }) => severity === 'error'),
      [],
    );
    return twin.snapshot('build');
  }

  spawn(args: string[], nodeArgs: string[] = []) {
    const child = spawn(process.execPath, [...nodeArgs, CLI, ...args], { cwd: this.root, env: ENV });
    const exited = once(child, 'exit');
    const stop = async (signal: NodeJS.Signals = 'SIGTERM') => child.kill(signal) && (await exited)[0];
    afterwards(() => stop('SIGKILL'));
    const said = { stderr: '' };
    child.stderr.on('data', (text) => (said.stderr += text));
    return { child, stop, said, exited };
  }

  /** Starts the real command as a daemon, and waits for its first report. */
  daemon = (...args: string[]) => this.daemonWith([], ...args);

  async daemonWith(nodeArgs: string[], ...args: string[]) {
    const process = this.spawn(['--json', ...args], nodeArgs);
    const reports = new Reports();
    createInterface({ input: process.child.stdout }).on('line', (line) => reports.add(JSON.parse(line)));
    const first = await reports.next();
    await eventually(() => process.said.stderr.includes('Watching'));
    return {
      ...process,
      reports,
      first,
      next: reports.next.bind(reports),
      url: /http:\S+(?=\/)/.exec(process.said.stderr)?.[0] ?? '',
    };
  }

  /** The same through the library, which starts sooner and lets a test reach into the process. */
  async watch(config?: Parameters<typeof watch>[0], options: { poll?: boolean } = {}) {
    const daemon = await watch(config, { cwd: this.root, ...options });
    afterwards(() => daemon.close());
    const reports = new Reports();
    daemon.on('build', (report) => reports.add(report));
    return { daemon, reports, first: await reports.next(), next: reports.next.bind(reports) };
  }
}
