import { seeded } from '../test/support/random.js';
import type { Rows } from '../test/support/workbook.js';

const FLAT =
  'id name description type rarity icon level price stack weight atk def hp mp crit dodge speed range cooldown tradable'.split(
    ' ',
  );
const NESTED = FLAT.map((name, i) =>
  i >= 10 && i < 17 ? `stats.${name}` : i === 17 || i === 18 ? `use.${name}` : name,
);
const TYPES = ['weapon', 'armour', 'potion', 'material', 'quest', 'gem'];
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
