// 50,000 texts in 10 languages: 50 workbooks of 500 records, each with two texts, and a .po catalog for each language.
import assert from 'node:assert/strict';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { workbook } from '../test/support/workbook.js';
import { CLI, type Figures, inTurns, median, put, runNode, RUNS, startDaemon } from './measure.js';

const WORDS = {
  zh: '剑',
  ja: '剣',
  ko: '검',
  de: 'Säbel',
  fr: 'épée',
  es: 'daga',
  ru: 'меч',
  pt: 'aço',
  it: 'spada',
  pl: 'łuk',
};
const BOOKS = 50;
const TEXT = { type: 'string', 'x-translate': true };
const RECORD = {
  type: 'object',
  properties: { id: { type: 'integer' }, name: TEXT, about: TEXT, price: { type: 'integer' } },
};

/** The least that a script on the same library would do: it parses the catalogs, and reads no workbook. */
const PEER = `for (const language of process.argv.slice(2))
  require(process.argv[1]).po.parse(require('fs').readFileSync('locales/' + language + '.po'));`;

function book(number: number, price = 1) {
  const rows = Array.from({ length: 500 }, (_, i) => [
    i + 1,
    `Item ${number}-${i}`,
    `Deals {0} damage to every enemy within ${i} steps of hero ${number}.`,
    i === 0 ? price : i,
  ]);
  return workbook({ Items: [['id', 'name', 'about', 'price'], ...rows] });
}

export async function benchLocales(cwd: string, row: (...cells: string[]) => void) {
  const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
  const languages = Object.keys(WORDS);
  for (let i = 0; i < BOOKS; i++) put(join(cwd, `design/book${i}.xlsx`), book(i));
  const schema = { type: 'object', additionalProperties: RECORD };
  put(join(cwd, 'xlsx2json.config.json'), {
    locales: { source: 'en', languages, catalog: 'locales/{lang}.po' },
    tasks: [{ input: 'design/*.xlsx', layout: 'table', key: 'id', schema, output: 'build/{lang}/{book}.json' }],
  });
  runNode(cwd, [CLI, 'extract']);
  for (const [language, word] of Object.entries(WORDS)) {
    const path = `locales/${language}.po`;
    put(
      join(cwd, path),
      Buffer.from(read(path).replaceAll(/^msgid "(.+)"\nmsgstr ""/gm, `msgid "$1"\nmsgstr "${word} $1"`)),
    );
  }

  const library = join(import.meta.dirname, '../node_modules/gettext-parser/index.js');
  const { cold, peer, extract } = inTurns({
    cold() {
      rmSync(join(cwd, 'build'), { recursive: true, force: true });
      return runNode(cwd, [CLI, '--once', '--no-cache']);
    },
    peer: () => runNode(cwd, ['-e', PEER, library, ...languages]),
    extract: () => runNode(cwd, [CLI, 'extract']),
  });
  assert.equal(JSON.parse(read('build/ru/book7.json'))[4].name, 'меч Item 7-3');
  runNode(cwd, [CLI, '--once']);
  const { warm } = inTurns({ warm: () => runNode(cwd, [CLI, '--once']) });
  const both = ({ ms, mib }: Figures) => `${Math.round(ms)} ms, ${Math.round(mib)} MiB`;
  const ratio = `${(peer.ms / cold.ms).toFixed(1)}×`;
  row(
    '50,000 texts in 10 languages, cold',
    both(cold),
    `gettext-parser only parsing the catalogs ${both(peer)}`,
    ratio,
  );
  row('The same, nothing changed', both(warm), '', '');
  row('The same, `extract`', both(extract), '', '');

  const daemon = await startDaemon(cwd);
  const timeSaves = async (
    path: string,
    contentOf: (round: number) => Buffer,
    hasArrived: (round: number) => boolean,
  ) => {
    const times: number[] = [];
    for (let round = 2; round < RUNS + 2; round++) {
      put(join(cwd, 'saving.tmp'), contentOf(round));
      await sleep(500);
      const started = performance.now();
      renameSync(join(cwd, 'saving.tmp'), join(cwd, path));
      do await daemon.next();
      while (!hasArrived(round));
      times.push(performance.now() - started);
    }
    return `${Math.round(median(times))} ms`;
  };
  try {
    const first = () => JSON.parse(read('build/zh/book25.json'))[1];
    const ofBook = await timeSaves(
      'design/book25.xlsx',
      (round) => book(25, round),
      (round) => first().price === round,
    );
    row('The same, from saving a workbook to the report', ofBook, '', '');
    const catalog = read('locales/zh.po');
    const ofCatalog = await timeSaves(
      'locales/zh.po',
      (round) => Buffer.from(catalog.replace('剑 Item 25-0"', `刀${round}"`)),
      (round) => first().name === `刀${round}`,
    );
    row('The same, from saving a catalog to the report', ofCatalog, '', '');
  } finally {
    await daemon.stop();
  }
}
