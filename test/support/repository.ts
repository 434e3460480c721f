import fs from 'node:fs';
import { CLI, Folder } from './folder.js';
import { sheetsOf } from './merging.js';
import { type Rows, workbook } from './workbook.js';

export const HEAD = ['id', 'name', 'price'];
export const bookOf = (rows: Rows) => workbook({ S: [HEAD, ...rows] });

/** A repository with our merge driver, and one workbook whose path is `file`. */
export class Repository extends Folder {
  constructor(
    readonly file = 'items.xlsx',
    files: Record<string, string | object> = {},
  ) {
    super({ '.gitattributes': '*.xlsx merge=xlsx2json\n', ...files });
  }

  async setUp() {
    await this.git('init', '-b', 'main');
    await this.git('config', 'merge.xlsx2json.driver', `"${process.execPath}" "${CLI}" merge %O %A %B --path %P`);
    await this.git('config', 'merge.xlsx2json.recursive', 'binary');
    return this;
  }

  async commit(rows: Rows, author = 'Kim') {
    this.write(this.file, bookOf(rows));
    await this.git('add', '-A');
    await this.git('commit', '-m', 'edit', `--author=${author} <a@example.com>`);
  }

  /** Ann edits on main and Bo on the branch `side`. Then main is checked out. */
  async diverge(base: Rows, onMain: Rows, onSide: Rows) {
    await this.commit(base);
    await this.git('checkout', '-b', 'side');
    await this.commit(onSide, 'Bo');
    await this.git('checkout', 'main');
    await this.commit(onMain, 'Ann');
  }

  /** Runs a git command that may stop at a conflict. */
  attempt = (...args: string[]) => this.exec('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args]);

  get rows() {
    return sheetsOf(fs.readFileSync(this.path(this.file))).S!.slice(1);
  }

  /** Runs `resolve`, and types some answers. */
  async resolve(answers: string, ...args: string[]) {
    const { child, exited } = this.spawn(['resolve', ...args]);
    let stdout = '';
    child.stdout.on('data', (text) => (stdout += text));
    child.stdin.end(answers);
    await Promise.all([exited, new Promise((done) => child.on('close', done))]);
    return { status: child.exitCode, stdout };
  }
}
