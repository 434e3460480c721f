import { seeded } from '../test/support/random.js';
import type { Rows } from '../test/support/workbook.js';

const FLAT =
  'id name description type rarity icon level price stack weight atk def hp mp crit dodge speed range cooldown tradable'.split(
    ' ',
  );
const NESTED = FLAT.map((name, i) =>
  i >= 10 && i < 17 ? `stats.${name}` : i === 17 || i === 18 ? `use.${name}` : name,
);
export const TYPES = ['weapon', 'armour', 'potion', 'material', 'quest', 'gem'];
const RARITIES = ['common', 'uncommon', 'rare', 'epic', 'legendary'];
const WORDS = [
  '烈焰',
  '寒冰',
  '远古',
  '暗影',
  '神圣',
  '风暴',
  '之剑',
  '护符',
  'ancient',
  'burning',
  'blade',
  'of',
  'the',
  'forgotten',
  'king',
];

/** An item table of 20 columns, without its header. */
export function itemRows(count: number, seed = 1): Rows {
  const { int, pick } = seeded(seed);
  return Array.from({ length: count }, (_, i) => {
    const id = seed * 1_000_000 + i;
    const description = Array.from({ length: 6 }, () => pick(WORDS)).join(' ');
    const text = [`Item ${id}`, description, pick(TYPES), pick(RARITIES), `icons/item_${int(200)}.png`];
    const numbers = [
      1 + int(99),
      int(100_000),
      pick([1, 20, 99]),
      int(5000) / 100,
      int(1000),
      int(1000),
      int(10_000),
      int(5000),
    ];
    return [
      id,
      ...text,
      ...numbers,
      int(1000) / 1000,
      int(500) / 1000,
      int(300) / 100,
      int(30),
      int(600) / 10,
      int(2) === 1,
    ];
  });
}

export const flatTable = (rows: Rows): Rows => [FLAT, ...rows];
export const nestedTable = (rows: Rows): Rows => [NESTED, ...rows];
export const keyPathTable = (rows: Rows): Rows => [[null, ...FLAT], ...rows.map((row, i) => [`items[${i}]`, ...row])];

const object = (properties: object) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});
const [text, whole, decimal] = [
  { type: 'string', minLength: 1 },
  { type: 'integer', minimum: 0 },
  { type: 'number', minimum: 0 },
];

export const SCHEMA = {
  type: 'array',
  items: object({
    id: whole,
    name: text,
    description: text,
    type: { enum: TYPES },
    rarity: { enum: RARITIES },
    icon: text,
    level: whole,
    price: whole,
    stack: whole,
    weight: decimal,
    stats: object({ atk: whole, def: whole, hp: whole, mp: whole, crit: decimal, dodge: decimal, speed: decimal }),
    use: object({ range: whole, cooldown: decimal }),
    tradable: { type: 'boolean' },
  }),
};

/** Five sheets of 2,000 rows. */
export function projectBook(seed: number): Record<string, Rows> {
  return Object.fromEntries([0, 1, 2, 3, 4].map((i) => [`Sheet${i}`, flatTable(itemRows(2000, seed * 5 + i + 1))]));
}

const KINDS = [
  { word: 'int', schema: whole, cell: ({ int }) => int(10_000) },
  { word: 'float', schema: decimal, cell: ({ int }) => int(5000) / 100 },
  { word: 'string', schema: text, cell: ({ pick, int }) => `${pick(WORDS)} ${pick(WORDS)} ${int(500)}` },
  { word: 'bool', schema: { type: 'boolean' }, cell: ({ int }) => int(2) === 1 },
  { word: `enum(${TYPES.join('|')})`, schema: { enum: TYPES }, cell: ({ pick }) => pick(TYPES) },
] satisfies { word: string; schema: object; cell: (random: ReturnType<typeof seeded>) => unknown }[];

/** A table of a game with hundreds: 8 to 47 columns of its own, and 20 to 220 rows, or 2,000 in one of 25. */
export function smallTable(seed: number) {
  const random = seeded(seed + 1);
  const columns = Array.from({ length: 7 + random.int(40) }, (_, i) => ({
    name: `${random.pick(FLAT)}_${seed}_${i}`,
    ...KINDS[random.pick([0, 0, 0, 1, 2, 2, 3, 4])]!,
  }));
  const rows: Rows = Array.from({ length: seed % 25 === 0 ? 2000 : 20 + random.int(201) }, (_, i) => [
    i + 1,
    ...columns.map(({ cell }) => cell(random)),
  ]);
  return {
    names: ['id', ...columns.map(({ name }) => name)],
    types: ['int', ...columns.map(({ word }) => word)],
    rows,
    schema: {
      type: 'array',
      items: object({ id: whole, ...Object.fromEntries(columns.map(({ name, schema }) => [name, schema])) }),
    },
  };
}
