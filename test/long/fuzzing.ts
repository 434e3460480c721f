import { InputError } from '../../src/model/diagnostic.js';
import { convertFile, listOf } from '../support/convert.js';
import { type Random, seeded } from '../support/random.js';
import { date, workbook, workbookParts } from '../support/workbook.js';
import { zip } from '../support/zip.js';

const LIMITS = { cells: 200_000, arrayIndex: 1000, inflatedSize: 10_000_000 };
const SHEET = {
  rows: [
    ['id', 'a.b[0]', 'c[]', 'd'],
    [1, 'x&y', true, date(46_082)],
    [null, { v: 'x&y', formula: 'A1' }, -1.5, ' '],
  ],
  merges: ['A2:A3'],
};
const XML_BITS = [
  '<',
  '>',
  '/>',
  '</',
  '"',
  "'",
  '&',
  '&#',
  '&#x110000;',
  ';',
  '<!--',
  '-->',
  '<![CDATA[',
  ']]>',
  '<?',
  '=',
  ':',
  ' ',
  '<c>',
  '</c>',
  '<row>',
  '<si>',
  '</si>',
  ' r="',
  ' t="d"',
  ' s="-1"',
  '99999999999',
  'XFD',
  '_x0000_',
  'é',
];
const TEXT_BITS = [
  '[',
  ']',
  '[]',
  '{',
  '}',
  '.',
  ',',
  ';',
  '|',
  ':',
  '"',
  "'",
  '\\',
  '\n',
  ' ',
  '#',
  '##',
  '*',
  '(',
  ')',
  '?',
  '%',
  '-',
  '/',
  '0',
  '1',
  '999',
  '1e999',
  'a',
  'id',
  '剑',
  '\ud800',
  '__proto__',
  'constructor',
  'null',
  'int',
  'list,',
  'map,',
  '#sep=',
  '#default=',
  '#range=',
  '#ref=',
  '#id',
  '$key',
  '2026-01-01',
];
const node = {
  type: 'object',
  properties: { a: { type: 'integer' }, kids: { type: 'array', items: { $ref: '#/$defs/node' } } },
};
const TYPES = [
  { type: 'integer' },
  { type: 'number' },
  { type: 'boolean' },
  { type: 'string', format: 'date-time' },
  { enum: ['a', 1] },
  { type: 'array' },
  { type: 'object' },
  { $ref: '#/$defs/node' },
  { type: 'array', items: { type: 'array', items: { type: 'object' } } },
];

function mutate(source: Buffer, { int, pick }: Random, bits: string[]): Buffer {
  let bytes = source;
  for (let edits = 1 + int(3); edits > 0; edits--) {
    const at = int(bytes.length);
    const insert = pick([
      Buffer.from([int(256)]),
      Buffer.from(pick(bits)),
      Buffer.alloc(4, 255),
      Buffer.alloc(0),
      bytes.subarray(at, at + int(40)),
    ]);
    bytes = Buffer.concat([
      bytes.subarray(0, at),
      insert,
      bytes.subarray(at + pick([0, insert.length, insert.length, int(20)])),
    ]);
  }
  return bytes;
}

const noise = ({ int, pick }: Random) => Array.from({ length: 1 + int(6) }, () => pick(TEXT_BITS)).join('');
const noisyRow = (random: Random) =>
  Array.from({ length: 4 }, () => random.pick([noise(random), noise(random), null, random.int(9)]));
const anyLayout = ({ pick }: Random) => ({ layout: pick(['keypath', 'table', 'raw']) });
const typed = ({ pick }: Random) => ({ layout: 'table', schema: { ...listOf({ a: pick(TYPES) }), $defs: { node } } });

export const TARGETS: Record<string, (random: Random) => [Buffer, object]> = {
  zip: (random) => [
    mutate(workbook({ S: SHEET }, { zip64: random.int(2) > 0, stored: random.int(2) > 0 }), random, ['PK']),
    anyLayout(random),
  ],
  xml(random) {
    const parts = workbookParts({ S: SHEET });
    const name = random.pick([
      ...Object.keys(parts),
      'xl/worksheets/sheet1.xml',
      'xl/worksheets/sheet1.xml',
      'xl/sharedStrings.xml',
    ]);
    return [
      zip({ ...parts, [name]: mutate(Buffer.from(parts[name]!), random, XML_BITS) }, { stored: true }),
      anyLayout(random),
    ];
  },
  csv: (random) => [
    mutate(Buffer.from('id;a\n1;"x,y"\n2;1,5\n'), random, TEXT_BITS),
    { file: 'a.csv', ...anyLayout(random) },
  ],
  paths: (random) => [
    workbook({
      S: {
        rows: [noisyRow(random), noisyRow(random), noisyRow(random)],
        merges: [random.pick(['A1:B1', 'B1:C2', 'A2:A3'])],
      },
    }),
    { layout: random.pick(['keypath', 'table']) },
  ],
  cells: (random) => [workbook({ S: [['a'], [noise(random)], [noise(random)]] }), typed(random)],
  luban(random) {
    const head = [
      ['##var', random.pick(['a', '*a']), null, noise(random)],
      ['##type', random.pick([noise(random), 'Bean', 'list,int', 'map,int,Bean']), null, noise(random)],
      ['##var', ...noisyRow(random).slice(random.int(5))],
    ];
    return [workbook({ S: { rows: [...head, noisyRow(random), noisyRow(random)], merges: ['B1:C1'] } }), typed(random)];
  },
};

/** Runs one case, and says whether it gave data or a diagnostic. Anything else throws. */
export async function fuzzOne(target: string, seed: number): Promise<'data' | 'refused'> {
  const [bytes, options] = TARGETS[target]!(seeded(seed));
  try {
    const { diagnostics } = await convertFile(bytes, { ...options, limits: LIMITS });
    const crash = diagnostics.find(({ code }) => code === 'internal-error');
    if (crash) throw new Error(crash.message);
    return diagnostics.some(({ severity }) => severity === 'error') ? 'refused' : 'data';
  } catch (thrown) {
    if (thrown instanceof InputError) return 'refused';
    throw new Error(`${target}, seed ${seed}`, { cause: thrown });
  }
}
