import assert from 'node:assert/strict';
import { CLI, codes, Folder } from '../support/folder.js';
import { type Rows, workbook } from '../support/workbook.js';

const CONFIG = 'xlsx2json.config.ts';
const ENGLISH = ['Wolf fang', 'Bear pelt', 'Sharp claw', 'Long horn'];
const CHINESE = ['狼牙', '熊皮', '利爪', '长角'];
const KOREAN = ['늑대 송곳니', '곰 가죽', '날카로운 발톱', '긴 뿔'];
const KEYS = ['fang', 'pelt', 'claw', 'horn'];

type Texts = readonly (string | null)[];

const sheetOf = (columns: Record<string, readonly (string | number | null)[]>): Rows => [
  Object.keys(columns),
  ...KEYS.map((_, i) => Object.values(columns).map((values) => values[i]!)),
];
const itemsWith = (columns: Record<string, Texts | number[]>) => ({
  'xls/items.xlsx': workbook({ Item: sheetOf({ id: [1, 2, 3, 4], ...columns, price: [50, 120, 30, 200] }) }),
});
const itemsIn = (names: Texts) => names.map((name, i) => ({ id: i + 1, name, price: [50, 120, 30, 200][i] }));
const textsIn = (texts: Texts) => Object.fromEntries(KEYS.map((key, i) => [key, texts[i]]));

/** Runs init, deletes the exported files, and checks that a build brings them back. */
async function init(books: Record<string, Buffer>, exported: Record<string, object> = {}) {
  const folder = new Folder({ ...books, ...exported });
  const said = await folder.must(process.execPath, CLI, 'init');
  Object.keys(exported).forEach(folder.remove);
  assert.deepEqual(codes(await folder.once()), []);
  assert.deepEqual(Object.keys(exported).map(folder.json), Object.values(exported));
  return { folder, said, config: folder.text(CONFIG).replaceAll(/\s+/g, ' ') };
}

describe('init, beside files that are split by language', () => {
  for (const [english, chinese] of [
    ['name', 'name@zh'],
    ['name', 'name@cn'],
    ['name', 'name_cn'],
    ['name', 'name.zh'],
    ['name_en', 'name_zh'],
    ['NameEN', 'NameCN'],
    ['en_name', 'zh_name'],
  ] as const)
    it(`reads ${english} and ${chinese} as one field`, async () => {
      const { said, config } = await init(itemsWith({ [english]: ENGLISH, [chinese]: CHINESE }), {
        'data/en/items.json': itemsIn(ENGLISH),
        'data/zh/items.json': itemsIn(CHINESE),
      });
      assert.match(config, /locales: \{ source: 'en', languages: \['zh'\] \}.*'data\/\{lang\}\/\{book\}.json'/);
      assert.match(said, /2 of 2 files are reproduced exactly[^]*source language seems to be en/);
    });

  it('finds a source that is not English, a language in a file name, and the fallback to the source', async () => {
    const { config } = await init(itemsWith({ name: CHINESE, name_en: ENGLISH.with(1, null as never) }), {
      'data/items_en.json': itemsIn(ENGLISH.with(1, CHINESE[1]!)),
      'data/items_zh-CN.json': itemsIn(CHINESE),
    });
    assert.match(config, /source: 'zh-CN', languages: \['en'\].*'data\/\{book\}_\{lang\}.json'/);
  });

  it('keeps the names that the paths have for the languages of a table of texts', async () => {
    const books = {
      'xls/lang.xlsx': workbook({ Text: sheetOf({ ID: KEYS, English: ENGLISH, 中文: CHINESE, ko: KOREAN }) }),
    };
    const texts = { English: ENGLISH, ChineseSimplified: CHINESE, Korean: KOREAN };
    const asRecords = (values: Texts) => values.map((value, i) => ({ id: KEYS[i], value }));
    for (const shape of [textsIn, asRecords]) {
      const files = Object.entries(texts).map(([name, values]) => [`res/${name}.json`, shape(values)] as const);
      const { config } = await init(books, Object.fromEntries(files));
      assert.match(config, /source: 'English', languages: \['Korean', 'ChineseSimplified'\].*'res\/\{lang\}.json'/);
    }
  });

  it('gives a table without texts the same task, and leaves a file for all languages as it is', async () => {
    const foes = [30, 90, 10, 55].map((hp, i) => ({ id: i + 11, hp }));
    const books = {
      ...itemsWith({ name: ENGLISH, name_zh: CHINESE }),
      'xls/foes.xlsx': workbook({ Foe: [['id', 'hp'], ...foes.map(({ id, hp }) => [id, hp])] }),
      'xls/tips.xlsx': workbook({
        Tip: sheetOf({ key: KEYS, tip: KEYS.map((key) => `Sell a ${key}`), tip_zh: CHINESE }),
      }),
    };
    const { config } = await init(books, {
      'data/en/items.json': itemsIn(ENGLISH),
      'data/zh/items.json': itemsIn(CHINESE),
      'data/en/foes.json': foes,
      'data/zh/foes.json': foes,
      'data/tips.json': KEYS.map((key, i) => ({ key, tip: `Sell a ${key}`, tip_zh: CHINESE[i] })),
    });
    assert.equal(config.match(/data\/\{lang\}/g)!.length, 1);
  });

  it('lists the files if an empty cell stays empty in them', async () => {
    const korean = KOREAN.with(2, '');
    const { said, config } = await init(
      {
        'xls/texts.xlsx': workbook({
          Text: sheetOf({ ID: KEYS, English: ENGLISH, Korean: korean.map((text) => text || null) }),
        }),
      },
      { 'res/en.json': textsIn(ENGLISH), 'res/ko.json': textsIn(korean) },
    );
    assert.doesNotMatch(config, /\{lang\}/);
    assert.match(said, /split by language, but \{lang\} would not give the same files/);
  });

  it("never writes to a language's file that has more than its sheet gives", async () => {
    const chinese = { list: itemsIn(CHINESE), fonts: [{ file: 'hei.ttf' }] };
    const folder = new Folder({
      ...itemsWith({ name_en: ENGLISH, name_zh: CHINESE }),
      'data/en/items.json': { list: itemsIn(ENGLISH) },
      'data/zh/items.json': chinese,
    });
    await folder.must(process.execPath, CLI, 'init');
    await folder.once();
    assert.deepEqual(folder.json('data/zh/items.json'), chinese);
  });

  it('only mentions {lang} if one file has all languages', async () => {
    const { said, config } = await init(itemsWith({ name: ENGLISH, 'name@zh': CHINESE }), {
      'data/items.json': itemsIn(ENGLISH).map((item, i) => ({ ...item, 'name@zh': CHINESE[i] })),
    });
    assert.doesNotMatch(config, /locales/);
    assert.match(said, /"name@zh" look like languages/);
  });
});

describe('init, with language columns and no exported files', () => {
  it('writes a folder for each language of the columns with @', async () => {
    const { folder, config } = await init(itemsWith({ name: KOREAN, 'name@en': ENGLISH, 'name@中文': CHINESE }));
    assert.match(config, /source: 'ko', languages: \['en', 'zh'\]/);
    for (const [language, names] of Object.entries({ ko: KOREAN, en: ENGLISH, zh: CHINESE }))
      assert.deepEqual(Object.values(folder.json(`build/${language}/items.json`) as object), itemsIn(names));
  });

  it('keeps other spellings as fields, and says what to add', async () => {
    const { folder, said } = await init(itemsWith({ name: ENGLISH, name_cn: CHINESE, NameKR: KOREAN }));
    assert.match(folder.text('build/items.json'), /"name_cn": "狼牙"/);
    assert.match(said, /locales: \{ source: 'en', languages: \['zh', 'ko'\] \}/);
    assert.match(said, /languageColumns: \{ '\*_cn': 'zh', '\*KR': 'ko' \}/);
  });

  it('takes no other column for a language', async () => {
    const numbers = [3, 1, 4, 2];
    const { said, config } = await init(
      itemsWith({
        no: numbers,
        it: KEYS,
        en: ENGLISH,
        hp: numbers,
        hp_de: numbers,
        is: KEYS,
        is_hi: ['yes', 'no', 'no', 'yes'],
        item: ENGLISH,
        item_id: KEYS,
        max_mp: numbers,
        icon: KEYS,
        icon_en: KEYS.map((key) => `ui/${key}_en.png`),
        skill: ENGLISH,
        skill_ko: ENGLISH,
      }),
    );
    assert.doesNotMatch(said + config, /languages|\{lang\}/);
  });
});
