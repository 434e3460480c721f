// The GDScript loader, in Godot.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mapOf } from '../support/convert.js';
import { eventually, Folder } from '../support/folder.js';
import { CONFIG, DROPS_TASK, drops, game, ITEMS_TASK, items, priced } from '../support/game.js';
import { bilingual, swords } from '../support/languages.js';
import { book, lubanProject } from '../support/luban-project.js';
import { randomProject, type RandomTable } from '../support/random-project.js';
import { seeded } from '../support/random.js';
import { type Rows, workbook } from '../support/workbook.js';
import { useGodot } from './godot.js';

const LOADER = { language: 'gdscript', loader: true, output: 'game_data.gd' };
const PRELOAD = 'const Tables = preload("res://game_data.gd")';

/** Writes a value so that JSON keeps it exactly. A record's fields get the names that they have in the file. */
const DUMP = `
func dump(value: Variant, shapes: Array = []) -> Variant:
  if value is int:
    return {"int": str(value)}
  if value is float:
    return {"float": PackedFloat64Array([value]).to_byte_array().hex_encode()}
  if value is Array:
    return Array(value).map(func(item): return dump(item, shapes))
  var members := {}
  if value is Dictionary:
    for key in value:
      members[str(key)] = dump(value[key], shapes)
    return members
  if value is Object:
    for shape in shapes:
      if shape.record_class == value.get_script():
        for field in shape.fields:
          members[field[0]] = dump(value.get(field[1]), shapes)
    return members
  return value
`;

/** Reads what `dump` wrote. A field that is null or an empty collection is left out, as it is in the file. */
function comparable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value !== 'object' || value === null) return value;
  if ('int' in value) return Number(value.int);
  if ('float' in value) return Buffer.from(String(value.float), 'hex').readDoubleLE();
  const isAbsent = (member: unknown) => member === null || ['[]', '{}'].includes(JSON.stringify(member));
  const members = Object.entries(value).filter(([, member]) => !isAbsent(member));
  return Object.fromEntries(members.map(([name, member]) => [name, comparable(member)]));
}

async function built(folder: Folder) {
  const { status, diagnostics } = await folder.once();
  assert.equal(status, 0, JSON.stringify(diagnostics));
  return folder;
}

/** A keyed table with a type row for each sheet. */
const typed = (sheets: Record<string, Rows>, loader: object = {}) =>
  new Folder({
    'design/all.xlsx': workbook(sheets),
    [CONFIG]: {
      tasks: Object.keys(sheets).map((name) => ({
        name,
        input: 'design/all.xlsx',
        sheet: name,
        layout: 'table',
        key: 'id',
        header: 1,
        typeRow: 2,
        dataRow: 3,
        output: `data/${name}.json`,
      })),
      codegen: [{ ...LOADER, ...loader }],
    },
  });

const linked = () =>
  typed({
    items: [
      ['id', 'kind', 'level', 'source'],
      ['long', 'string index', 'int?', 'ref(drops)?'],
      [9, 'arm', 0, 'bat'],
      [2, 'arm'],
    ],
    drops: [
      ['id', 'item', 'rewards'],
      ['string', 'ref(items)', 'ref(items)[]'],
      ['bat', 9, '2|9'],
    ],
  });

describe('the GDScript loader', () => {
  const start = useGodot();

  it('finds records and follows links in each way of loading, and leaks nothing', async () => {
    const godot = await start(
      await built(linked()),
      `${PRELOAD}
func look(tables: Tables) -> Array:
  var drop := tables.drops.find("bat")
  var item := drop.item_ref
  return [
    item == tables.items.find(9), item.source_ref == drop, tables.items.find(3), tables.items.has(2), tables.items.count,
    drop.rewards_ref.map(func(found): return found.id), drop.rewards[0] is int, item.level, tables.items.find(2).level,
    tables.items.by_kind("arm").size(), tables.items.by_kind("leg"), tables.items.find(2).source_ref,
  ]

func outlive() -> Array:
  var tables := Tables.load_from("res://data")
  var drop := tables.drops.find("bat")
  tables = null
  var item := drop.item_ref
  var consistent := item.id == 9 and item.source_ref == drop and drop.item_ref == item
  return [consistent, weakref(drop), weakref(item), weakref(drop._source)]

func _ready() -> void:
  say(look(Tables.load_from("res://data")))
  say(look(Tables.lazy("res://data")))
  say(look(await Tables.load_async("res://data")))
  var left := outlive()
  say([left[0], left.slice(1).map(func(weak): return weak.get_ref())])
`,
    );
    for (const mode of ['at once', 'lazy', 'async'])
      assert.deepEqual(await godot.next(), [true, true, null, true, 2, [2, 9], true, 0, null, 2, [], null], mode);
    assert.deepEqual(await godot.next(), [true, [null, null, null]]);
  });

  it('compiles awkward names, and works through its class_name beside another loader', async () => {
    const names = 'name script get set free connect class self int range str source Node max_hp maxHp 名称 PI'.split(
      ' ',
    );
    const tables = 'Node Color Range audio_effect lazy reloaded str load new weakref folder position 道具'.split(' ');
    const rows: Rows = [
      ['id', ...names, 'link', 'link_ref', 'mode'],
      ['int', ...names.map(() => 'string index'), 'ref(Node)[]', 'int', 'enum(PI=1|os=2|Node=3)'],
      [1, ...names, 1, 5, 'os'],
    ];
    const folder = await built(typed(Object.fromEntries(tables.map((name) => [name, rows])), { namespace: 'Game' }));
    fs.cpSync((await built(linked())).root, folder.path('other'), { recursive: true });
    const classes = Object.entries({ GameTables: 'game_data.gd', Tables: 'other/game_data.gd' }).map(
      ([name, path]) =>
        `{"base": &"RefCounted", "class": &"${name}", "icon": "", "is_abstract": false, "is_tool": false, "language": &"GDScript", "path": "res://${path}"}`,
    );
    folder.write('.godot/global_script_class_cache.cfg', `list=[${classes.join(', ')}]\n`);
    const godot = await start(
      folder,
      `
func _ready() -> void:
  var tables := GameTables.load_from("res://data")
  var row := tables.lazy_.by_class("class")[0]
  say([row.name, row.script_, row.get_, row.max_hp, row.max_hp_, row.名称, row.link_ref, row.link_ref_[0] == tables.node.find(1)])
  say([tables.道具.all[0].mode, Tables.load_from("res://other/data").items.count])
`,
    );
    assert.deepEqual(await godot.next(), ['name', 'script', 'get', 'max_hp', 'maxHp', '名称', 5, true]);
    assert.deepEqual(await godot.next(), [2, 2]);
  });

  it('loads every value of random projects', async () => {
    const all = new Folder();
    const expected: unknown[] = [];
    const seeds = Array.from({ length: Number(process.env.SEEDS ?? 6) }, (_, i) => i + 1);
    for (const seed of seeds) {
      const { folder, tables, recordsOf } = randomProject(seed, { codegen: [LOADER] });
      fs.cpSync((await built(folder)).root, all.path(String(seed)), { recursive: true });
      // The file of an object has small integer keys first, as any JavaScript object does.
      const inFileOrder = (table: RandomTable) =>
        table.container === 'object'
          ? Object.values(Object.fromEntries(recordsOf(table).map((record) => [record.id, record])))
          : recordsOf(table);
      expected.push(Object.fromEntries(tables.map((table) => [table.name, inFileOrder(table)])));
    }
    const godot = await start(
      all,
      `${DUMP}
func _ready() -> void:
  for seed in ${JSON.stringify(seeds)}:
    var script: GDScript = load("res://%d/game_data.gd" % seed)
    var tables = script.load_from("res://%d/data" % seed)
    var found := {}
    for layout in script._layouts():
      var position := found.size()
      found[layout.name] = dump([tables._settings(position)] if layout.is_settings else tables._table(position).all, script._shapes())
    say(found)
`,
    );
    for (const tables of expected) assert.deepEqual(comparable(await godot.next()), comparable(tables));
  });

  it('reads numbers exactly, and names the place of data that does not fit', async () => {
    const folder = await built(
      typed({
        t: [
          ['id', 'big', 'rates', 'note'],
          ['long', 'long', 'double[]', 'string'],
          [1, 1, 0.5, 'a'],
        ],
      }),
    );
    const { int } = seeded(1);
    const floats = [5e-324, 2.2250738585072014e-308, Number.MAX_VALUE, 1e23, 1e20, 0.9007199254740993, 2 ** 53 + 2];
    for (let i = 0; i < 3000; i++)
      floats.push(
        Number((((int(2e9) - 1e9) / 7) * 10 ** (i % 5 ? int(24) - 18 : int(600) - 320)).toPrecision(1 + int(17))) + 0,
      );
    const record = (big: string, rest = '"rates":[]') =>
      `{"id":1,"big":${big},"note":"1e5 \\" 12345678901234567",${rest}}`;
    const files = {
      good: `{"9007199254740993":${record('-9223372036854775807', `"rates":${JSON.stringify(floats)}`)}}`,
      huge: `{"1":${record('9223372036854775808')}}`,
      fraction: `{"1":${record('1.5')}}`,
      item: `{"1":${record('1', '"rates":[1,"x"]')}}`,
      nul: `{"1":${record('1', '"note":"a\\u0000"')}}`,
      key: `{"x":${record('1')}}`,
      missing: '{"1":{"id":1}}',
      array: '[]',
    };
    for (const [name, text] of Object.entries(files)) folder.write(`${name}/t.json`, text);
    const godot = await start(
      folder,
      `${PRELOAD}${DUMP}
func _ready() -> void:
  var table := Tables.load_from("res://good").t
  var row := table.find(9007199254740993)
  say([str(row.big), table.find(9007199254740992), row.note])
  say(dump(row.rates.duplicate()))
  var loaded := ${JSON.stringify(Object.keys(files).slice(1))}.map(func(name): return Tables.load_from("res://" + name))
  say((loaded + [Tables.lazy("res://none").t]).filter(func(found): return found != null))
`,
    );
    assert.deepEqual(await godot.next(), ['-9223372036854775807', null, '1e5 " 12345678901234567']);
    assert.deepEqual(comparable(await godot.next()), floats);
    assert.deepEqual(await godot.next(), []);
    const integer = 'expected an integer that fits in 64 bits with a sign, but found';
    assert.deepEqual(godot.starting('ERROR: xlsx2json: Table t'), [
      `, record 1, field big: ${integer} 9223372036854775808.`,
      `, record 1, field big: ${integer} 1.5.`,
      ', record 1, field rates[1]: expected a number, but found "x".',
      ', record 1, field note: expected a text, but found a text with a NUL character.',
      `, record x, field id: ${integer} "x".`,
      ', record 1, field big: it is missing.',
      ': expected an object, but found an array.',
      ': cannot open res://none/t.json (File not found).',
    ]);
  });

  it('follows links to columns and in nested values, and reads a table of one column', async () => {
    const link = { type: 'integer', 'x-ref': 'items' };
    const schema = mapOf({
      code: { type: 'string', 'x-index': true, 'x-unique': true },
      named: { type: 'string', 'x-ref': 'items.name' },
      price: { type: 'integer', 'x-ref': 'prices' },
      grid: { type: 'array', items: { type: ['array', 'null'], items: link } },
      slots: { type: 'object', additionalProperties: link },
    });
    const prices = { ...ITEMS_TASK, name: 'prices', output: { path: 'build/prices.json', column: 'price' } };
    const folder = game({ tasks: [ITEMS_TASK, prices, { ...DROPS_TASK, schema }], codegen: [LOADER] });
    const header = ['id', 'code', 'named', 'price', 'grid', 'slots'];
    folder.write(
      'design/drops.xlsx',
      workbook({ Drops: [header, ['bat', 'b', 'Shield', 1, '[[2],null]', '{"a":1}']] }),
    );
    const godot = await start(
      await built(folder),
      `${PRELOAD}
func _ready() -> void:
  var tables := Tables.lazy("res://build")
  var drop := tables.drops.by_code("b")
  say([drop.named_ref.id, drop.price_ref, drop.grid_ref[0][0].id, drop.grid_ref[1]])
  say([drop.slots_ref["a"].id, tables.drops.by_code("c"), tables.prices.all, tables.prices.find(3)])
`,
    );
    assert.deepEqual(await godot.next(), [2, 10, 2, null]);
    assert.deepEqual(await godot.next(), [1, null, [10, 20], null]);
  });

  it('loads a Luban project', async () => {
    const folder = lubanProject({
      'Datas/__tables__.xlsx': book(
        '##var¦full_name¦value_type¦read_schema_from_file¦input¦index¦mode',
        '¦item.TbItem¦Item¦true¦items.xlsx',
        '¦TbCell¦Cell¦true¦cells.xlsx¦x+y¦list',
        '¦TbHero¦Hero¦true¦heroes.xlsx',
        '¦TbWorld¦World¦true¦heroes.xlsx¦¦one',
      ),
      'Datas/cells.xlsx': book('##var¦x¦y¦prize', '##type¦int¦string¦int#(ref=item.TbItem,TbHero)', '¦1¦a¦1'),
      'Datas/heroes.xlsx': book('##var¦id¦seed', '##type¦int¦long', '¦1¦9007199254740993'),
      'Datas/items.xlsx': book(
        '##var¦id¦quality¦shape¦cost¦counts¦access',
        '##type¦int¦Quality¦Shape#sep=,¦item.Cost¦(map#sep=,),int,int¦Access',
        '¦1¦金¦圆,3¦1:2¦4,5¦READ|WRITE',
      ),
    });
    folder.write(CONFIG, { ...folder.json(CONFIG), codegen: [{ ...LOADER, target: 'server' }] });
    const godot = await start(
      await built(folder),
      `${PRELOAD}
func _ready() -> void:
  var tables := Tables.load_from("res://json")
  var item := tables.item_tb_item.find(1)
  var cell := tables.tb_cell.by_x_and_y(1, "a")
  say([cell.prize_item_tb_item_ref == item, cell.prize_tb_hero_ref == tables.tb_hero.find(1), str(tables.tb_world.seed)])
  say([item.quality == Tables.QualityEnum.GOLD, (item.shape as Tables.CircleRecord).r, item.cost.id_ref == item, item.counts[4], item.access])
`,
    );
    assert.deepEqual(await godot.next(), [true, true, '9007199254740993']);
    assert.deepEqual(await godot.next(), [true, 3, true, 5, 3]);
  });

  it('takes good saves from the daemon, refuses a lost column, and reconnects', async () => {
    const schema = mapOf({ id: { type: 'integer' }, price: { type: 'integer' } });
    const tuning = { input: 'design/tuning.xlsx', name: 'tuning', output: 'build/tuning.json' };
    const folder = game({ tasks: [{ ...ITEMS_TASK, schema }, DROPS_TASK, tuning], codegen: [LOADER] });
    const daemon = await folder.daemon('--serve', '0');
    const godot = await start(
      folder,
      `${PRELOAD}
var tables := Tables.load_from("res://build")
var unheard := Tables.lazy("res://build")
var first := tables.drops.find("slime")

func on_reloaded(changes: Dictionary) -> void:
  var keys := {}
  for table in changes:
    keys[table] = [changes[table].added, changes[table].changed, changes[table].removed]
  say([keys, tables.drops.find("slime").item_ref.price, first.item_ref.price])

func _ready() -> void:
  tables.reloaded.connect(on_reloaded)
  tables.reload_refused.connect(say)
  tables.connect_to_daemon("${daemon.url}")
  unheard.connect_to_daemon("${daemon.url}/")
  while tables._feed.version.is_empty():
    await get_tree().process_frame
  say(tables.tuning.hp)
`,
    );
    assert.equal(await godot.next(), 100);
    folder.save('design/items.xlsx', items([1, 'Sword', 11], [2, 'Shield', 20], [3, 'Bow', 5]));
    assert.deepEqual(await godot.next(), [{ items: [[3], [1], []] }, 11, 10]);

    folder.save('design/items.xlsx', priced('much'));
    await daemon.next((report) => !report.ok);
    folder.save(
      'design/items.xlsx',
      workbook({
        Items: [
          ['id', 'price'],
          [1, 12],
          [2, 20],
        ],
      }),
    );
    const refusal = 'Table items no longer has the field name.';
    assert.equal(await godot.next(), refusal);
    await eventually(() => godot.starting('WARNING: xlsx2json: The old data stays. ').includes(refusal));
    folder.save('design/drops.xlsx', drops(['slime', 1]));
    assert.equal(await godot.next(), refusal);
    folder.save('design/items.xlsx', priced(13));
    assert.deepEqual(await godot.next(), [{ items: [[], [1], [3]], drops: [[], [], ['bat']] }, 13, 10]);

    await daemon.stop();
    folder.save('design/items.xlsx', priced(14));
    await folder.daemon('--serve', new URL(daemon.url).port);
    assert.deepEqual(await godot.next(), [{ items: [[], [1], []] }, 14, 10]);
  });

  for (const [levels, call] of [
    ['build/{lang}/levels.json', 'load_from("res://build/zh")'],
    ['build/levels.json', 'load_from("res://build", "zh")'],
  ] as const)
    it(`loads and reloads one language with ${call}`, async () => {
      const folder = bilingual('build/{lang}/items.json', levels, { codegen: [LOADER] });
      const daemon = await folder.daemon('--serve', '0');
      const godot = await start(
        folder,
        `${PRELOAD}
var tables := Tables.${call}

func _ready() -> void:
  tables.reloaded.connect(func(changes: Dictionary) -> void: say([changes.keys(), tables.items.find(1).name]))
  tables.connect_to_daemon("${daemon.url}")
  while tables._feed.version.is_empty():
    await get_tree().process_frame
  say([Tables.ALL_LANGUAGES, tables.loaded_language, Tables.load_from("res://build", "fr")])
  say([tables.items.find(1).name, tables.items.find(2).name, tables.levels.find(1).xp])
`,
      );
      assert.deepEqual(await godot.next(), [['en', 'zh'], 'zh', null]);
      assert.deepEqual(await godot.next(), ['剑', 'Shield', 100]);
      assert.deepEqual(godot.starting('ERROR: xlsx2json: '), ['There is no language "fr". The languages are en, zh.']);
      folder.save('items.xlsx', swords('宝剑'));
      assert.deepEqual(await godot.next(), [['items'], '宝剑']);
    });
});
