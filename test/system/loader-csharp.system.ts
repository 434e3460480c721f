import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { afterwards } from '../support/cleanup.js';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { bilingual, swords } from '../support/languages.js';
import { book, definitions, lubanProject } from '../support/luban-project.js';
import { randomProject } from '../support/random-project.js';
import { seeded } from '../support/random.js';
import { compile, parseDump, run } from './csharp-program.js';

const loader = (namespace: string, more = {}) => ({
  language: 'csharp',
  loader: true,
  output: `${namespace}.cs`,
  namespace,
  ...more,
});
const task = (name: string, more = {}) => ({
  name,
  input: `${name}.xlsx`,
  layout: 'table',
  typeRow: 2,
  key: 'id',
  output: `data/${name}.json`,
  ...more,
});

async function built(folder: Folder) {
  const { diagnostics } = await folder.once();
  assert.deepEqual(
    diagnostics.filter(({ severity }) => severity === 'error'),
    [],
  );
  return folder;
}

/** A value without its absent fields, and without what identifiers change in names. */
function comparable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value !== 'object' || value === null) return value;
  return Object.entries(value)
    .filter(([, inner]) => inner !== null)
    .map(([name, inner]) => [name.replaceAll(/_\d*$|[^\p{L}\d]/gu, '').toLowerCase(), comparable(inner)])
    .toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

const items = (...lines: string[]) => book('id¦kind¦price¦best', 'long¦string index¦double¦ref(drops)?', ...lines);
const game = (more = {}) =>
  new Folder({
    [CONFIG]: {
      tasks: [task('items'), task('drops', { output: { path: 'data/drops.json', array: true } })],
      codegen: [loader('Game')],
      ...more,
    },
    'items.xlsx': items('9¦arm¦1.5¦a', '5000000000¦arm¦2'),
    'drops.xlsx': book(
      'id¦item¦more¦rank¦count',
      'string¦ref(items)¦ref(items)[]¦enum(boss|mob) index¦byte unique',
      'a¦9¦5000000000|9¦mob¦3',
    ),
  });

describe('the C# loader', () => {
  it('loads every value of random projects, with all their loaders in one program', async () => {
    const program = new Folder();
    const expected: unknown[] = [];
    const [lines, sources]: [string[], string[]] = [[], []];
    for (let seed = 1; seed <= Number(process.env.SEEDS ?? 6); seed++) {
      const { folder, tables, recordsOf } = randomProject(seed, { codegen: [loader(`Seed${seed}`)] });
      await built(folder);
      sources.push(folder.path(`Seed${seed}.cs`));
      expected.push(
        tables
          .map((table) =>
            JSON.stringify(
              recordsOf(table)
                .map((record) => JSON.stringify(comparable(record)))
                .toSorted(),
            ),
          )
          .toSorted(),
      );
      lines.push(`Records(Seed${seed}.Tables.Load(Files(${JSON.stringify(folder.path('data'))})));`);
    }
    const helper = `Action<object> Records = tables => Say(tables.GetType().GetProperties().Select(p => p.GetValue(tables))
      .Select(table => table.GetType().Name.EndsWith("Table") ? table.GetType().GetProperty("All").GetValue(table) : new[] { table }).ToArray());`;
    const loaded = (await run(program, helper + lines.join('\n'), sources)).map((tables: unknown[][]) =>
      tables
        .map((records) => JSON.stringify(records.map((record) => JSON.stringify(comparable(record))).toSorted()))
        .toSorted(),
    );
    assert.deepEqual(loaded, expected);
  });

  it('finds records in each loading mode and culture, reads numbers exactly, and names what does not fit', async () => {
    const folder = await built(game());
    const { int } = seeded(1);
    const bits = Uint32Array.from({ length: 4000 }, () => int(0x7fe00000));
    const doubles = [...new Float64Array(bits.buffer), 5e-324, Number.MAX_VALUE, 0.1 + 0.2, -1e23].map(String);
    doubles.push('9007199254740993', '9007199254740993.00000000000000000001', '1e-999');
    folder.write(
      'doubles.json',
      `{${doubles.map((text, i) => `"${i}":{"id":${i},"kind":"","price":${text}}`).join()}}`,
    );
    const lines = await run(
      folder,
      String.raw`
      foreach (var culture in new[] { "de-DE", "tr-TR" }) {
        Thread.CurrentThread.CurrentCulture = new System.Globalization.CultureInfo(culture);
        var files = Files("data");
        foreach (var t in new[] { Game.Tables.Load(name => "\uFEFF" + files(name)), Game.Tables.Lazy(files),
            Game.Tables.LoadAsync(name => System.Threading.Tasks.Task.Run(() => files(name))).Result }) {
          Game.ItemsRecord none;
          var drop = t.Drops.Get("a");
          Say(drop.ItemRef.Price, drop.ItemRef == t.Items.Get(9), drop.ItemRef.BestRef == drop, drop.MoreRef.Select(item => item.Id),
            drop.MoreRef[0].BestRef, t.Items.TryGet(1, out none), t.Items.Count, t.Items.ByKind("arm").Count, t.Items.ByKind("leg").Count,
            t.Drops.ByRank(Game.DropsRank.Mob).Count, t.Drops.ByRank("mob").Count, t.Drops.ByCount(3).Id, t.Drops.ByCount(4));
        }
      }
      Say(Game.Tables.Lazy(name => Files(".")("doubles")).Items.All.Select(item => item.Price));
      Func<string, Game.Tables> of = text => Game.Tables.Lazy(name => text.Replace('\'', '"'));
      var extreme = of("{'-9223372036854775808':{'new':[{}],'id':9223372036854775807,'price':1,'best':''}}").Items;
      Say(extreme.Get(long.MinValue).Id == long.MaxValue);
      foreach (var text in new[] { "{'9':{'id':9,'price':'x'}}", "{'9':{'id':9}}", "{'9':{'id':1.5}}", "{'9':{'id':9223372036854775808}}", "{} x" })
        Say(Fault(() => of(text).Items));
      foreach (var text in new[] { "[{'more':[1,true],'id':'b'}]", "[{'rank':'elf'}]", "[{'count':256}]" }) Say(Fault(() => of(text).Drops));`,
      ['Game.cs'],
    );
    for (const line of lines.splice(0, 6))
      assert.deepEqual(line, [1.5, true, true, [5e9, 9], null, false, 2, 2, 0, 1, 1, 'a', null]);
    assert.deepEqual(lines.shift()[0], doubles.map(Number));
    const whole = 'Expected a whole number from -9223372036854775808 to 9223372036854775807, but found';
    assert.deepEqual(lines.flat(), [
      true,
      'Table "items", record 9, field "price": Expected a number, but found "x".',
      'Table "items", record 9, field "price": It is missing.',
      `Table "items", record 9, field "id": ${whole} 1.5.`,
      `Table "items", record 9, field "id": ${whole} 9223372036854775808.`,
      'Table "items": Expected the end of the file, but found x.',
      'Table "drops", record b, field "more[1]": Expected a number, but found true.',
      'Table "drops", record #1, field "rank": "elf" is not a member of DropsRank.',
      'Table "drops", record #1, field "count": Expected a whole number from 0 to 255, but found 256.',
    ]);
  });

  it('compiles tables, records and fields that have the names of library types', async () => {
    const names = 'Task String List System Tables Object Func Values JsonReader TablesRuntime TablesReaders Poll'.split(
      ' ',
    );
    const properties = Object.fromEntries(
      ['id', ...names].map((name) => [name, { type: 'integer', 'x-index': true, 'x-ref': 'Task' }]),
    );
    const schema = (title: string) => ({ type: 'object', additionalProperties: { title, type: 'object', properties } });
    const folder = new Folder({
      [CONFIG]: {
        tasks: names.map((name) => task(name, { input: 'all.xlsx', typeRow: undefined, schema: schema(name) })),
        codegen: [loader('My.System.event', { output: 'Game.cs' })],
      },
      'all.xlsx': book('id¦List', '1¦1'),
    });
    const body = 'Say(My.System.@event.Tables.Load(Files("data")).System.Get(1).ListRef.GetType().Name);';
    assert.deepEqual(await run(await built(folder), body, ['Game.cs']), [['Task']]);
  });

  it('loads settings, columns and picked fields, and follows links of other types and into several tables', async () => {
    const variant = (kind: string, power: object) => ({
      title: kind,
      type: 'object',
      properties: { id: { type: 'integer' }, kind: { const: kind }, power: { ...power, 'x-index': true } },
      required: ['id', 'kind'],
    });
    const prize = { anyOf: ['items', 'mixed'].map((table) => ({ 'x-ref': table })) };
    const oneOf = [variant('fire', { type: 'integer' }), variant('ice', { type: 'string' })];
    const folder = new Folder({
      [CONFIG]: {
        tasks: [
          task('items', { output: { path: 'data/items.json', fields: { key: 'id', title: 'name' } } }),
          task('prices', { input: 'items.xlsx', output: { path: 'data/prices.json', column: 'price' } }),
          task('mixed', { typeRow: undefined }),
          task('drops', {
            schema: { additionalProperties: { properties: { prize } } },
            output: { path: 'data/drops.json', empty: 'text' },
          }),
          task('spells', { typeRow: undefined, schema: { type: 'object', additionalProperties: { oneOf } } }),
          task('tuning', { layout: 'keypath', typeRow: undefined, key: undefined }),
        ],
        codegen: [loader('Game')],
      },
      'items.xlsx': book('id¦name¦price', 'int¦string¦int', '1¦Axe¦30'),
      'mixed.xlsx': book('id¦name', '2¦Two', 'x¦Ex'),
      'drops.xlsx': book('id¦prize¦price¦count', 'int¦int¦ref(prices)?¦int?', '1¦1¦1¦4', '2¦2'),
      'spells.xlsx': book('id¦kind¦power', '1¦fire¦5', '2¦ice¦cold'),
      'tuning.xlsx': book('player.max_hp¦100'),
    });
    const body = `var t = Game.Tables.Load(Files("data"));
      Game.DropsRecord one = t.Drops.Get(1), two = t.Drops.Get(2);
      Say(one.PrizeItemsRef.Title, one.PrizeMixedRef, two.PrizeMixedRef.Name, one.PriceRef, two.PriceRef, two.Count, t.Mixed.Get(2).Name,
        t.Tuning.Player.MaxHp, ((Game.Fire)t.Spells.ByPower(5)[0]).Power, t.Spells.ByPower("cold")[0] is Game.Ice);`;
    assert.deepEqual(await run(await built(folder), body, ['Game.cs']), [
      ['Axe', null, 'Two', 30, null, null, 'Two', 100, 5, true],
    ]);
  });

  it('takes the id in a link as a key of any integer width', async () => {
    const widths = ['byte', 'short', 'int', 'uint', 'ulong'];
    const folder = new Folder({
      [CONFIG]: { tasks: [...widths.map((name) => task(name)), task('drops')], codegen: [loader('Game')] },
      ...Object.fromEntries(widths.map((name) => [`${name}.xlsx`, book('id¦name', `${name}¦string`, '9¦Axe')])),
      'drops.xlsx': book(
        `id¦${widths.join('¦')}`,
        `int¦${widths.map((name) => `ref(${name})`).join('¦')}`,
        '1¦9¦9¦9¦9¦9',
      ),
    });
    // The low 32 bits of this key are 9.
    const outside = 9 - 2 ** 32;
    const lookups = ['Byte', 'Short', 'Int', 'Uint', 'Ulong'].map(
      (name) => `{ var table = t.${name}; var found = table.Get(drop.${name});
        Say(found.Name, found == drop.${name}Ref, table.TryGet(found.Id, out found), table.TryGet(${outside}, out found), Fault(() => table.Get(${outside}))); }`,
    );
    const body = `var t = Game.Tables.Load(Files("data")); var drop = t.Drops.Get(1); ${lookups.join('\n')}`;
    assert.deepEqual(
      await run(await built(folder), body, ['Game.cs']),
      widths.map((name) => ['Axe', true, true, false, `The table "${name}" has no record ${outside}.`]),
    );
  });

  it('keeps an optional link optional while all of its cells are filled', async () => {
    const folder = game();
    folder.write('drops.xlsx', book('id¦item¦extra', 'string¦ref(items)¦ref(items)?', 'a¦9¦9'));
    const body = String.raw`var drop = Game.Tables.Lazy(name => "[{\"id\":\"a\",\"item\":9}]").Drops.Get("a");
      long item = drop.Item;
      Say(item, drop.Extra.HasValue, drop.ExtraRef);`;
    assert.deepEqual(await run(await built(folder), body, ['Game.cs']), [[9, false, null]]);
  });

  it('counts a record as changed when its values differ, and not when its fields have moved', async () => {
    const pairs: [before: string, after: string, isChanged: boolean][] = [
      ['{"a":1,"b":{"c":"},","d":[{"e":1,"f":null}]}}', '{ "b": {"d": [{"f":null, "e":1}], "c":"},"},\n"a":1 }', false],
      ['{"a":1,"b":2}', '{"a":2,"b":1}', true],
      ['{"a":1,"b":4}', '{"a":2,"b":3}', true],
      ['{"a":"b"}', '{"b":"a"}', true],
      ['{"a":[1,2]}', '{"a":[2,1]}', true],
      ['[[1],2]', '[[1,2]]', true],
      ['{"a":"\\" x"}', '{"a":"\\"x"}', true],
      ['{"a":{}}', '{"a":[]}', true],
      ['1', '"1"', true],
    ];
    const body = `Func<string, Game.TablesRuntime.Fingerprints> of = text => {
        var prints = new Game.TablesRuntime.Fingerprints(); prints.Add(text, 0, text.Length); return prints; };
      ${pairs.map(([before, after]) => `Say(of(${JSON.stringify(before)}).ChangeTo(of(${JSON.stringify(after)}), "t") != null);`).join('\n')}`;
    assert.deepEqual(
      await run(await built(game()), body, ['Game.cs']),
      pairs.map(([, , isChanged]) => [isChanged]),
    );
  });

  it('passes by a proxy, raises no event for equal data, and ends its thread when disposed or unloaded', async () => {
    const folder = game();
    const { url } = await folder.daemon('--serve', '0');
    const body = `System.Net.WebRequest.DefaultWebProxy = new RefusingProxy();
      var context = new Counter();
      SynchronizationContext.SetSynchronizationContext(context);
      var tables = Game.Tables.Load(name => Files("data")(name).Replace("\\n", "\\r\\n"));
      var items = tables.Items;
      int events = 0;
      tables.Reloaded += changes => events++;
      tables.ReloadRefused += reason => events++;
      tables.Connect("${url}");
      context.Posted.WaitOne();
      tables.Poll();
      tables.Dispose();
      Say(events, tables.Items == items, context.Poster.Join(10000));
      var domain = AppDomain.CreateDomain("scripts");
      domain.DoCallBack(() => { Game.Tables.Load(Files("data")).Connect("${url}"); Thread.Sleep(500); });
      AppDomain.Unload(domain);`;
    const classes = `class Counter : SynchronizationContext {
        public readonly AutoResetEvent Posted = new AutoResetEvent(false);
        public Thread Poster;
        public override void Post(SendOrPostCallback callback, object state) { Poster = Thread.CurrentThread; Posted.Set(); }
      }
      class RefusingProxy : System.Net.IWebProxy {
        public System.Net.ICredentials Credentials { get; set; }
        public Uri GetProxy(Uri target) { throw new Exception("The proxy was used."); }
        public bool IsBypassed(Uri target) { throw new Exception("The proxy was used."); }
      }`;
    assert.deepEqual(await run(folder, body, ['Game.cs'], classes), [[0, true, true]]);
  });

  it("loads a Luban project's subclasses, maps, flags and dates, for one target", async () => {
    const folder = lubanProject({
      'Defines/common.xml': definitions(`<bean name="Spawn"><var name="a" type="int"/><var name="b" type="string"/>
        <var name="shape" type="Shape"/><var name="loot" type="map,int,(int#ref=item.TbItem)"/><var name="access" type="Access"/>
        <var name="at" type="datetime"/><var name="secret" type="int" group="c"/></bean>
        <table name="TbSpawn" value="Spawn" index="a+b" input="spawns.json"/>`).replace('spawns.json', '*@spawns.json'),
      'Datas/spawns.json': JSON.stringify([
        {
          a: 1,
          b: 'x',
          shape: { $type: 'Circle', r: 2 },
          loot: [[5, 200]],
          access: 'READ|WRITE',
          at: '2024-05-06 12:00:00',
          secret: 1,
        },
      ]),
    });
    folder.write(CONFIG, { ...folder.json(CONFIG), codegen: [loader('Game', { target: 'server' })] });
    await built(folder);
    assert.doesNotMatch(folder.text('Game.cs'), /secret/i);
    const body = `var spawn = Game.Tables.Load(Files("json")).TbSpawn.ByAAndB(1, "x");
      Say(((Game.Circle)spawn.Shape).R, spawn.LootRef[5].Name, spawn.Access == Game.Access.All, new DateTimeOffset(spawn.At).ToUnixTimeSeconds());`;
    assert.deepEqual(await run(folder, body, ['Game.cs']), [[2, 'Axe', true, folder.json('json/tbspawn.json')[0].at]]);
  });

  for (const mode of ['Load with a SynchronizationContext', 'Lazy with Poll']) {
    it(`follows the daemon's saves on the game's thread: ${mode}`, async () => {
      const folder = game();
      const daemon = await folder.daemon('--serve', '0');
      const hasContext = mode.startsWith('Load');
      await compile(
        folder,
        `var loop = new Loop();
        ${hasContext ? 'SynchronizationContext.SetSynchronizationContext(loop);' : ''}
        var tables = Game.Tables.${mode.slice(0, 4)}(Files("data"));
        var first = tables.Items.Get(9);
        var main = Thread.CurrentThread;
        tables.Reloaded += changes => Say(Thread.CurrentThread == main, changes, tables.Drops.Get("a").ItemRef.Price, first.BestRef.ItemRef == first);
        tables.ReloadRefused += reason => Say(Thread.CurrentThread == main, reason, tables.Items.Get(9).Price);
        tables.Connect(args[0]);
        Say("connected");
        for (Action next; ; Thread.Sleep(5)) { if (loop.Posted.TryDequeue(out next)) next(); ${hasContext ? '' : 'tables.Poll();'} }`,
        ['Game.cs'],
        `class Loop : SynchronizationContext {
          public readonly System.Collections.Concurrent.ConcurrentQueue<Action> Posted = new System.Collections.Concurrent.ConcurrentQueue<Action>();
          public override void Post(SendOrPostCallback callback, object state) { Posted.Enqueue(() => callback(state)); }
        }`,
      );
      const child = spawn('mono', ['game.exe', daemon.url], { cwd: folder.root, stdio: ['ignore', 'pipe', 'inherit'] });
      afterwards(() => child.kill());
      const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      const said = async () => parseDump((await lines.next()).value);
      const reloaded = (price: number, change = {}) => [
        true,
        [{ Table: 'items', Added: [], Changed: ['9'], Removed: [], ...change }],
        price,
        true,
      ];
      assert.deepEqual(await said(), ['connected']);

      folder.save('items.xlsx', items('9¦arm¦3¦a', '5000000000¦arm¦2', '7¦leg¦1'));
      assert.deepEqual(await said(), reloaded(3, { Added: ['7'] }));
      folder.save('items.xlsx', items('9¦arm¦dear¦a'));
      await daemon.next(({ ok }) => !ok);
      folder.save('items.xlsx', book('id¦kind¦best', 'long¦string¦ref(drops)?', '9¦arm¦a', '5000000000¦arm'));
      assert.deepEqual(await said(), [true, 'The table "items" no longer has the field "price".', 3]);
      folder.save('items.xlsx', items('9¦arm¦4¦a', '5000000000¦arm¦2'));
      assert.deepEqual(await said(), reloaded(4, { Removed: ['7'] }));
      const moved = ['price¦id¦best¦kind', 'double¦long¦ref(drops)?¦string index'];
      folder.save('items.xlsx', book(...moved, '6¦9¦a¦arm', '2¦5000000000¦¦arm'));
      assert.deepEqual(await said(), reloaded(6));

      await daemon.stop();
      folder.save('items.xlsx', items('9¦arm¦5¦a', '5000000000¦arm¦2'));
      await folder.daemon('--serve', new URL(daemon.url).port);
      assert.deepEqual(await said(), reloaded(5));
    });
  }

  it('loads and reloads one language', async () => {
    const codegen = [{ language: 'csharp', loader: true, output: 'Game.cs', namespace: 'Game' }];
    const folder = bilingual('data/items.{lang}.json', 'data/levels.json', { codegen });
    const daemon = await folder.daemon('--serve', '0');
    const body = `var tables = Game.Tables.Load(Files("data"), "zh");
      tables.Reloaded += changes => Say(tables.LoadedLanguage, tables.Items.Get(1).Name);
      tables.Connect(args[0]);
      Say(Game.Tables.AllLanguages, tables.Items.Get(1).Name, Game.Tables.Lazy(Files("data")).Items.Get(1).Name);
      Say(Fault(() => Game.Tables.Lazy(Files("data"), "fr")));
      for (; ; Thread.Sleep(5)) tables.Poll();`;
    await compile(folder, body, ['Game.cs']);
    const child = spawn('mono', ['game.exe', daemon.url], { cwd: folder.root, stdio: ['ignore', 'pipe', 'inherit'] });
    afterwards(() => child.kill());
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    const said = async () => parseDump((await lines.next()).value);
    assert.deepEqual(await said(), [['en', 'zh'], '剑', 'Sword']);
    assert.match((await said())[0], /no language "fr". The languages are en, zh/);
    for (const name of ['宝剑', '长剑']) {
      folder.save('items.xlsx', swords(name));
      assert.deepEqual(await said(), ['zh', name]);
    }
  });
});
