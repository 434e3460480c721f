import type { Random } from './random.js';
import { type Rows, type Value, workbook } from './workbook.js';

type Kind = 'int' | 'float' | 'text' | 'flag' | 'list' | 'gifts' | 'grade' | 'digits' | 'memo';

const COLUMNS: [name: string, kind: Kind][] = [
  ['name', 'text'],
  ['icon', 'text'],
  ['hp', 'int'],
  ['price', 'int'],
  ['speed', 'float'],
  ['boss', 'flag'],
  ['drops', 'list'],
  ['skills', 'list'],
  ['gifts', 'gifts'],
  ['grade', 'grade'],
  ['weight', 'digits'],
  ['calc', 'memo'],
];
const TYPE_WORDS: Record<Kind, string> = {
  int: 'int',
  float: 'float',
  text: 'string',
  flag: 'bool',
  list: 'int[]',
  gifts: 'Gift[]',
  grade: 'Grade',
  digits: 'int',
  memo: 'string',
};
const ZEROS: Record<Kind, unknown> = {
  int: 0,
  float: 0,
  text: '',
  flag: false,
  list: [],
  gifts: [],
  grade: 0,
  digits: 0,
  memo: '',
};
const GRADES = ['Common', 'Rare', 'Epic'];
const WORDS = ['wolf', 'Bear', 'old bat', '狼', '大熊', 'slime_2', 'Fire Orb', '검'];
const TABLES = ['Foe', 'ShopItem', 'Quest', 'MapZone', 'Buff', 'Pet'];
const HEADERS = [
  ['names'],
  ['names', 'types'],
  ['captions', 'names'],
  ['captions', 'names', 'types'],
  ['names', 'types', 'captions'],
  ['types', 'names'],
];

/** A project whose JSON files were written by a made-up exporter. `newcomer` is one more workbook, with the file that it would give. */
export function exporter({ int, pick }: Random) {
  const chance = (percent: number) => int(100) < percent;
  const header = pick(HEADERS);
  const [left, isVertical, hasTextIds] = [pick([0, 0, 1]), chance(10), chance(25)];
  const [separator, inner] = [pick([',', ';', '|', '#']), pick(['_', ':', '*'])];
  const container = pick(['array', 'array', 'object', 'bare']);
  const empty = pick(['absent', 'null', 'zero']);
  const wrap = pick(['', '', 'list', 'sheet', 'bundle']);
  const naming = pick(['book', 'sheet', 'suffix', 'lower', 'part']);
  const extension = pick(['json', 'json', 'txt', 'bytes']);

  const cellAndValue = (kind: Kind): [Value, unknown] => {
    const [number, several] = [1 + int(900), Array.from({ length: 1 + int(3) }, () => 1 + int(90))];
    const [word, grade, flag] = [pick(WORDS), int(GRADES.length), chance(50)];
    const gifts = several.map((item) => ({ item: item + 100, count: 1 + int(9) }));
    const cases: Record<Kind, [Value, unknown]> = {
      int: [number, number],
      float: [number + 0.25, number + 0.25],
      text: [word, word],
      flag: [flag, flag],
      list: [several.length > 1 ? several.join(separator) : several[0], several],
      gifts: [gifts.map(({ item, count }) => `${item}${inner}${count}`).join(separator), gifts],
      grade: [GRADES[grade], grade],
      digits: [String(number), number],
      memo: [`ask about ${word}`, undefined],
    };
    return cases[kind];
  };

  const table = (sheet: string, n: number, kinds: RegExp) => {
    const columns = COLUMNS.filter(([, kind]) => kinds.test(kind) && chance(50));
    const heads: Record<string, Value[]> = {
      names: ['id', 'level', ...columns.map(([name]) => name)],
      types: [hasTextIds ? 'string' : 'int', 'int', ...columns.map(([, kind]) => TYPE_WORDS[kind])],
      captions: ['编号', '等级', ...columns.map((_, i) => `说明${'一二三四五六七八九十甲乙'[i]}`)],
    };
    const rows: Rows = header.map((role) => heads[role]!);
    const records = Array.from({ length: 4 + int(8) }, (_, i) => {
      const id = hasTextIds ? `${sheet.toLowerCase()}_${i}` : 1000 * (n + 1) + ((i * 7) % 13);
      const cells = columns.map(([, kind]): [Value, unknown] =>
        i === 2 && kinds.test('gaps')
          ? [null, { absent: undefined, null: null, zero: ZEROS[kind] }[empty]]
          : cellAndValue(kind),
      );
      rows.push([id, i + 1, ...cells.map(([cell]) => cell)]);
      const values = columns.flatMap(([name, kind], at) =>
        kind === 'memo' || cells[at]![1] === undefined ? [] : [[name, cells[at]![1]]],
      );
      return { id, level: i + 1, ...Object.fromEntries(values) };
    });
    const indented = rows.map((row) => [...Array.from({ length: left }, () => null), ...row]);
    const cells = isVertical ? indented[0]!.map((_, column) => indented.map((row) => row[column])) : indented;
    const data =
      container === 'array'
        ? records
        : Object.fromEntries(records.map(({ id, ...rest }) => [id, container === 'bare' ? rest : { id, ...rest }]));
    const book = naming === 'part' ? `${sheet}s——表${n}` : `${sheet}s`;
    const name = { book, sheet, suffix: `${sheet}Row`, lower: sheet.toLowerCase(), part: `${sheet}s` }[naming]!;
    const file = `game/data/${wrap === 'bundle' ? 'all' : name}.${extension}`;
    const member = { '': undefined, list: 'list', sheet, bundle: name }[wrap];
    const notes: Record<string, Rows> = chance(30)
      ? {
          Sheet2: [
            [1, 2],
            [null, 7, 3],
          ],
        }
      : {};
    return {
      path: `design/${book}.xlsx`,
      sheet,
      cells,
      notes,
      file,
      content: member === undefined ? data : { [member]: data },
    };
  };

  const books: Record<string, Buffer> = {};
  const exported: Record<string, object> = {};
  for (const [n, sheet] of TABLES.slice(0, 3 + int(3)).entries()) {
    const { path, cells, notes, file, content } = table(sheet, n, /./);
    books[path] = workbook({ [sheet]: cells, ...notes });
    exported[file] = wrap === 'bundle' ? { ...exported[file], ...content } : content;
  }
  const { path, sheet, cells, file, content } = table(TABLES.at(-1)!, 8, /int|float|text|flag/);
  return {
    books,
    exported,
    newcomer: {
      path,
      book: workbook({ [sheet]: cells }),
      file,
      content: wrap === 'bundle' ? { ...exported[file], ...content } : content,
    },
    about: JSON.stringify({
      header,
      left,
      isVertical,
      hasTextIds,
      separator,
      inner,
      container,
      empty,
      wrap,
      naming,
      extension,
    }),
  };
}
