import type { Random } from './random.js';
import { type Rows, type Value, workbook } from './workbook.js';

type Kind = 'int' | 'float' | 'text' | 'list';

const TYPE_WORDS: Record<Kind, string>[] = [
  { int: 'int', float: 'float', text: 'string', list: 'int[]' },
  { int: 'INT', float: 'FLOAT', text: 'STRING', list: 'LIST<INT>' },
  { int: 'int32', float: 'float32', text: 'string', list: '[]int32' },
  { int: 'number', float: 'number', text: 'string', list: 'number[]' },
  { int: '整数', float: '小数', text: '文本', list: '整数数组' },
  { int: 'i', float: 'f', text: 's', list: 'i[]' },
  { int: 'ganz', float: 'komma', text: 'wort', list: 'ganz[]' },
];
const MARK_WORDS = [
  { keep: ['cs', 'c', 's'], drop: '#' },
  { keep: ['all', 'client', 'server'], drop: 'none' },
  { keep: ['110', '100', '010'], drop: '0' },
  { keep: ['双端', '前端', '后端'] },
  { keep: ['ours', 'theirs', 'shared'] },
];
const FIELDS: [name: string, caption: string, chinese: string, kind: Kind][] = [
  ['name', 'Shown name', '名字', 'text'],
  ['icon', 'Picture file', '图标', 'text'],
  ['desc', 'What it does', '描述', 'text'],
  ['text', 'Words', '文本', 'text'],
  ['hp', 'Hit points', '血量', 'int'],
  ['price', 'Cost in gold', '价格', 'int'],
  ['level', 'Lowest rank', '等级', 'int'],
  ['count', 'How many', '数量', 'int'],
  ['speed', 'Metres a second', '速度', 'float'],
  ['rate', 'Chance', '概率', 'float'],
  ['drops', 'What it leaves', '掉落', 'list'],
  ['skills', 'What it can do', '技能', 'list'],
];
const WORDS = ['wolf', 'Bear', 'old bat', '狼', '大熊', 'slime_2', 'Fire Orb', 'text', '검'];
const SCRATCH: Rows[] = [
  [
    [1, 2, 3],
    [4, { formula: 'A1*2', v: 2 }],
    [null, null, 9],
  ],
  [['Ask about the prices before Friday'], [], ['The boss is too weak']],
  [
    [null, null, '每级成长', 1.2],
    [null, 100, 120, 144],
    [null, 5, 6],
  ],
  [
    ['#', '#', '#'],
    ['#', '.', '#'],
    ['#', '#', '#'],
  ],
];

/** A project of some tables in one made-up convention, and the records that each sheet is meant to give. */
export function studio({ int, pick }: Random) {
  const chance = (percent: number) => int(100) < percent;
  const shuffled = <T>(items: readonly T[]) =>
    items
      .map((item) => [int(1e6), item] as const)
      .toSorted((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  const extras = ['types', 'captions', 'marks'].filter(() => chance(70));
  const roles = [
    ...(chance(25) ? [pick(['title', 'blank'])] : []),
    ...(chance(50) ? ['names', ...shuffled(extras)] : shuffled(['names', ...extras])),
  ];
  const [words, marks] = [pick(TYPE_WORDS), pick(MARK_WORDS)];
  const left = pick([0, 0, 1, 2]);
  const sign = left > 0 && chance(70) ? pick(['#', '//', '!']) : undefined;
  const exportsMarked = sign === '#' && chance(30);
  const separator = pick([',', ',', ';', '|', '#', '_']);
  const [isChinese, hasTextIds, isCapital, hasGaps] = [chance(60), chance(25), chance(30), chance(40)];
  const isTyped = roles.includes('types');
  const spell = (name: string) => (isCapital ? name[0]!.toUpperCase() + name.slice(1) : name);

  const files: Record<string, Buffer> = {};
  const tables: Record<string, unknown[]> = {};
  for (let n = 0, size = 4 + int(6); n < size; n++) {
    const id: (typeof FIELDS)[number] = ['id', 'Its number', '编号', hasTextIds ? 'text' : 'int'];
    const fields = [id, ...shuffled(FIELDS.filter(([, , , kind]) => isTyped || kind !== 'list')).slice(0, 2 + int(5))];
    const dropped = roles.includes('marks') && marks.drop && chance(40) ? 1 + int(fields.length - 1) : -1;
    const header = roles.map((role): Value[] => {
      if (role === 'title') return [`Table number ${n}`];
      if (role === 'marks')
        return fields.map((_, i) => (i === dropped ? marks.drop : i === 0 ? marks.keep[0] : pick(marks.keep)));
      return role === 'blank'
        ? []
        : fields.map(([name, caption, chinese, kind]) =>
            role === 'names' ? spell(name) : role === 'types' ? words[kind] : isChinese ? chinese : caption,
          );
    });
    const rows: Rows = header.map((cells) => [...Array.from({ length: left }, () => null), ...cells]);
    const records: unknown[] = [];
    const first = pick([1, 1, 101, 1001, 20_001]);
    for (let i = 0, length = 2 + int(12); i < length; i++) {
      const values = fields.map(([, , , kind], at): unknown => {
        if (at === 0) return hasTextIds ? `t${n}_${'abcdefghijklmn'[i]}` : first + i;
        if (hasGaps && i > 0 && chance(12)) return undefined;
        return {
          int: int(200),
          float: int(100) + 0.5,
          text: pick(WORDS),
          list: Array.from({ length: 1 + int(3) }, () => 1 + int(90)),
        }[kind];
      });
      const isOff = sign !== undefined && i > 0 && chance(15);
      const cells = values.map(
        (value) => (Array.isArray(value) ? (value.length > 1 ? value.join(separator) : value[0]) : value) as Value,
      );
      rows.push([
        ...Array.from({ length: left }, (_, at) => (at === left - 1 && isOff !== exportsMarked ? sign : null)),
        ...cells,
      ]);
      if (!isOff)
        records.push(
          Object.fromEntries(
            fields.flatMap(([name], at) =>
              values[at] === undefined || at === dropped ? [] : [[spell(name), values[at]]],
            ),
          ),
        );
    }
    const file = `design/${pick(['', '', 'more/'])}table${n}.xlsx`;
    files[file] = workbook({ Data: rows, ...(chance(35) && { [pick(['Sheet2', 'calc', 'Stuff'])]: pick(SCRATCH) }) });
    tables[`${file}/Data`] = records;
  }
  return {
    files,
    tables,
    about: JSON.stringify({ roles, words, marks, left, sign, exportsMarked, separator, isChinese, hasTextIds }),
  };
}
