import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { afterwards } from '../support/cleanup.js';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book, sidesConf } from '../support/luban-project.js';
import { LUBAN_RUNTIME, simpleJson } from './luban-runtime.js';

const FORMATS = ['cs-bin', 'cs-simple-json', 'cs-newtonsoft-json'];
const NEWTONSOFT = '/usr/lib/cli/Newtonsoft.Json-5.0';

const vars = (...fields: string[]) =>
  fields.map((field) => field.replace(/(\w+) (.*)/, '<var name="$1" type="$2"/>')).join('');
const mapper = (target: string, type: string) => `<mapper target="${target}" codeTarget="${FORMATS.join()}">
  <option name="type" value="${type}"/><option name="constructor" value="Engine.Make.Point"/></mapper>`;

// The modules System and Luban hide the namespaces that generated code needs.
const DEFINITIONS = `<module name="">
  <enum name="Access" flags="1"><var name="read_only" value="1" alias="a &lt; b"/><var name="write" value="0x2"/><var name="top" value="0x80000000"/></enum>
  <enum name="Sound"><var name="Wav"/><var name="Ogg"/>${mapper('client', 'Engine.Audio')}</enum>
  <bean name="vec" valueType="1">${vars('x float', 'y float')}${mapper('server', 'Wrong')}${mapper('client,editor', 'Engine.Point')}</bean>
  <bean name="Range" valueType="1">${vars('low int', 'item int#ref=item.TbItem')}</bean>
  <module name="System"><bean name="Effect" comment="One &amp; &lt;two&gt;&#10;three">${vars('item int?#ref=item.TbItem')}
    <bean name="Timed">${vars('seconds short')}<bean name="Burn">${vars('heat byte')}</bean></bean></bean></module>
  <module name="Luban.deep"><bean name="Heal" parent="System.Effect">${vars('hp double')}</bean></module>
  <module name="item">
    <bean name="Item">${vars('id int', 'max_hp int', 'best string?#ref=TbAll')}<var name="seed" type="int" group="s"/></bean>
    <table name="TbItem" value="Item" input="items.xlsx"/>
  </module>
  <bean name="Gear">${vars('slot int', 'name string')}</bean>
  <bean name="All">${vars(
    'key string',
    'on bool',
    'big long',
    'at datetime',
    'title text',
    'access Access',
    'sound Sound?',
    'point vec',
    'no_point vec?',
    'range Range?',
    'none int?',
    'effect System.Effect?',
    'effects map,Access,System.Effect',
    'grid array,array,int',
    'deep map,string,(list,(set,long))',
    'ids array,int#ref=item.TbItem?',
    'by_name map,string,int#ref=item.TbItem',
    'slots (list#index=slot),Gear',
  )}</bean>
  <table name="TbAll" value="All" input="*@all.json" output="all/every"/>
  <table name="TbPair" value="Gear" input="*@slots.json" index="slot+name"/>
  <table name="TbEither" value="Gear" input="*@slots.json" index="slot,name"/>
  <table name="TbOne" value="Gear" input="one.json" mode="one"/>
  <table name="TbEffect" value="System.Timed" input="*@timed.json" index="seconds"/>
</module>`;

const SLOTS = [
  { slot: 1, name: 'head' },
  { slot: 2, name: '手' },
];
const BURN = { $type: 'System.Burn', item: 1, seconds: -300, heat: 200 };
const ALL = {
  key: 'a',
  on: true,
  big: -5_000_000_000,
  at: '1970-01-02 08:00:00',
  title: 'hello',
  access: 'read_only|write',
  sound: 'Ogg',
  point: { x: 1.5, y: -2 },
  range: { low: 3, item: 1 },
  effect: BURN,
  effects: [['write', { $type: 'Luban.deep.Heal', item: 200, hp: 0.1 }]],
  grid: [[1, 2], [], [70000]],
  deep: [['k', [[5], [6, 7]]]],
  ids: [200, 0],
  by_name: [['x', 1]],
  slots: SLOTS,
};
const items = (hp: number) => book('##var¦id¦max_hp¦best¦seed', `¦1¦${hp}¦a¦7`, '¦200¦20¦¦8');

const ENGINE = (vec: string, x: string) => `namespace Engine {
  public enum Audio { Wave, Vorbis }
  public struct Point { public float Across; public override string ToString() => "P" + Across; }
  static class Make { public static Point Point(${vec} v) => new Point { Across = v.${x} }; }
}`;

interface Setup {
  output?: { collections?: string; simpleJsonNamespace?: string; flatFiles?: boolean };
  target?: { topModule: string; manager: string };
  options?: Record<string, string>;
}

class Game extends Folder {
  constructor(
    readonly format: string,
    readonly setup: Setup = {},
  ) {
    const { output, target = { topModule: 'cfg', manager: 'Tables' }, options } = setup;
    const data = { target: 'client', format: format === 'cs-bin' ? 'bin' : 'json', folder: 'out', extension: 'data' };
    super({
      [CONFIG]: {
        luban: { conf: 'luban.conf', options, outputs: [{ target: 'client', format, folder: 'gen', ...output }, data] },
      },
      'luban.conf': { ...sidesConf(), targets: [{ name: 'client', groups: ['c'], ...target }] },
      'defs.xml': DEFINITIONS,
      'data/items.xlsx': items(10),
      'data/all.json': JSON.stringify([ALL]),
      'data/slots.json': JSON.stringify(SLOTS),
      'data/one.json': JSON.stringify(SLOTS[0]),
      'data/timed.json': JSON.stringify([BURN]),
    });
  }

  /** Makes game.exe, in which `Read` is a loader, `Input` is its result's type, and `Asked` has the files that it has read. */
  async compile(body: string, classes = ENGINE('cfg.vec', 'X'), ...flags: string[]) {
    const json = this.setup.output?.simpleJsonNamespace ?? 'Luban.SimpleJSON';
    const [input, read] = {
      'cs-bin': ['Luban.ByteBuf', 'new Input(File.ReadAllBytes(path))'],
      'cs-simple-json': [`${json}.JSONNode`, `${json}.JSON.Parse(File.ReadAllText(path))`],
      'cs-newtonsoft-json': ['Newtonsoft.Json.Linq.JArray', 'Input.Parse(File.ReadAllText(path))'],
    }[this.format]!;
    this.write('Runtime.cs', LUBAN_RUNTIME);
    this.write('SimpleJSON.cs', simpleJson(json));
    this.write(
      'Main.cs',
      `using System; using System.IO; using System.Linq; using System.Collections.Generic; using System.Threading.Tasks; using Input = ${input};
      ${classes}
      static class Program {
        static readonly List<string> Asked = new List<string>();
        static Input Read(string file) { Asked.Add(file); string path = "out/" + file + ".data"; return ${read}; }
        static void Say(params object[] values) { Console.WriteLine(string.Join(" ", values.Select(value => value ?? "null"))); }
        static string Fault(Func<object> action) { try { action(); return "none"; } catch (Exception error) { return error.GetType().Name; } }
        static void Main(string[] args) { System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture; ${body} }
      }`,
    );
    // There is no engine here, as there is none in a Unity assembly without engine references.
    const options = [
      '-warnaserror',
      '-warn:4',
      '-doc:game.xml',
      '-nowarn:1591',
      '-codepage:utf8',
      '-d:UNITY_2018_1_OR_NEWER',
      ...flags,
    ];
    await this.must('mcs', ...options, `-r:${NEWTONSOFT}/Newtonsoft.Json.dll`, '-out:game.exe', '-recurse:*.cs');
  }

  async play(...args: Parameters<Game['compile']>) {
    const { ok, diagnostics } = await this.once();
    assert.ok(ok, JSON.stringify(diagnostics));
    await this.compile(...args);
    return (await this.must('env', `MONO_PATH=${NEWTONSOFT}`, 'LC_ALL=C.UTF-8', 'mono', 'game.exe')).trim().split('\n');
  }
}

for (const format of FORMATS)
  describe(`Luban's ${format}`, () => {
    it('loads every kind of value, ref and table', async () => {
      const lines = await new Game(format)
        .play(`var t = new cfg.Tables(Read); var a = t.TbAll["a"]; var item = t.TbItem.Get(1);
        Say(string.Join(",", Asked));
        Say(a.On, a.Big, a.At, a.Title, a.Access, (int)cfg.Access.top, a.Sound, a.Point, a.Range.Value.Low, a.None);
        Say(a.Effect, a.Effects[cfg.Access.write], item, item.GetTypeId() == cfg.item.Item.__ID__, cfg.All.__ID__);
        Say(a.Grid[0][1], a.Grid[1].Length, a.Grid[2][0], a.Deep["k"][1].Sum(), a.Slots_Index[2].Name);
        Say(item.Best_Ref == a, t.TbItem[200].Best_Ref, a.Effect.Item_Ref == item, a.Effects[cfg.Access.write].Item_Ref.Id, a.Ids_Ref[0].Id, a.Ids_Ref[1], a.ByName_Ref["x"] == item, a.Range.Value.Item_Ref);
        Say(t.TbItem.GetOrDefault(5), Fault(() => t.TbItem.Get(5)), t.TbPair.Get(slot: 1, name: "head").Slot, t.TbPair.Get(2, "head"), t.TbEither.GetByName("手").Slot, t.TbEither.GetBySlot(9));
        Say(t.TbOne.Name, t.TbOne.Data.Slot, t.TbEffect.GetAs<cfg.System.Burn>(-300).Heat, t.TbEffect.GetOrDefaultAs<cfg.System.Burn>(1), Fault(() => new cfg.TbOne(Read("tbpair"))));
        Say(typeof(cfg.item.TbItem).GetProperty("DataMap").PropertyType.Name, typeof(cfg.item.Item).GetField("Seed"), Fault(() => new cfg.TbEffect(Read("tbpair"))));`);
      assert.deepEqual(lines, [
        'item_tbitem,all/every,tbpair,tbeither,tbone,tbeffect',
        'True -5000000000 86400 hello read_only, write -2147483648 Vorbis P1.5 3 null',
        '{ item:1,seconds:-300,heat:200,} { item:200,hp:0.1,} { id:1,maxHp:10,best:a,} True 65921',
        '2 0 70000 13 手',
        'True null True 200 200 null True null',
        'null KeyNotFoundException 1 null 2 null',
        'head 1 200 null SerializationException',
        'IReadOnlyDictionary`2 null SerializationException',
      ]);
    });

    it('loads lazily and asynchronously', async () => {
      const lines = await new Game(format).play(`bool isBroken = true;
        var t = cfg.Tables.Lazy(file => { if (isBroken && file == "all/every") throw new IOException(); return Read(file); });
        Say(Asked.Count, t.TbOne.Name, t.TbOne.Slot, string.Join(",", Asked), Fault(() => t.TbItem));
        isBroken = false;
        Say(t.TbItem[1].Best_Ref?.Effect.Item_Ref == t.TbItem[1], Asked.Contains("tbpair"));
        Asked.Clear();
        var gate = new TaskCompletionSource<bool>();
        var loading = cfg.Tables.LoadAsync(async file => { var input = Read(file); await gate.Task; return input; });
        Say(Asked.Count, loading.IsCompleted);
        gate.SetResult(true);
        Say(loading.Result.TbItem[1].Best_Ref.Key, loading.Result.TbOne.Name);`);
      assert.deepEqual(lines, ['0 head 1 tbone IOException', 'True False', '6 False', 'a head']);
    });

    it('takes a save from the daemon, and refuses data that its code cannot read', async () => {
      const game = new Game(format);
      const daemon = await game.daemon('--serve', '0');
      await game.compile(`var t = new cfg.Tables(Read); var connection = t.Connect(args[0]);
        connection.Reloaded += names => Say(names.Count, names[0], t.TbItem[1].MaxHp, t.TbAll["a"].Effect.Item_Ref == t.TbItem[1]);
        connection.ReloadRefused += reason => Say(t.TbItem[1].MaxHp, reason);
        for (; ; System.Threading.Thread.Sleep(5)) connection.Poll();`);
      const env = { ...process.env, MONO_PATH: NEWTONSOFT };
      const child = spawn('mono', ['game.exe', daemon.url], {
        cwd: game.root,
        env,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      afterwards(() => child.kill());
      const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      const said = async () => (await lines.next()).value;
      assert.equal(await said(), '6 item.TbItem 10 True');
      game.save('data/items.xlsx', items(11));
      assert.equal(await said(), '1 item.TbItem 11 True');

      game.save('defs.xml', DEFINITIONS.replace(vars('max_hp int'), vars('max_hp float')));
      const reason =
        format === 'cs-bin'
          ? 'The layout of the table "item.TbItem" has changed'
          : 'The table "item.TbItem" no longer has the field "item.Item.max_hp: int32"';
      const refusal = await said();
      assert.ok(refusal.startsWith(`11 ${reason}`), refusal);
      game.save('data/items.xlsx', items(12));
      assert.equal(await said(), refusal);
      game.save('defs.xml', DEFINITIONS);
      assert.equal(await said(), '1 item.TbItem 12 True');
    });
  });

describe("a game's own code beside Luban's classes", () => {
  it('reaches the private members, and keeps its own LoadAsync, Lazy and Connect', async () => {
    const partials = `${ENGINE('cfg.vec', 'X')}
      namespace cfg.item {
        public partial class TbItem { public int Count => _dataList.Count + _dataMap.Count; }
        public partial class Item { public int Twice => MaxHp * 2; }
      }
      namespace cfg {
        public partial class TbPair { public bool Has => _dataMapUnion.ContainsKey((1, "head")); }
        public partial class TbEither { public int Count => _dataMap_slot.Count + _dataMap_name.Count; }
        public partial class TbOne { public Gear Own => _data; }
        public partial class Tables {
          public Tables(Input one) { TbOne = new TbOne(one); }
          public event Action Reloaded;
          public void Again() { ResolveRef(); Reloaded?.Invoke(); }
          public static string LoadAsync(Func<string, Task<Input>> loader, int retries = 0) => "own";
          public static string Lazy(Func<string, Input> loader) => "own";
          public string Connect(string url = null) => "own";
        }
      }`;
    const body = `var t = new cfg.Tables(Read); t.Again();
      Say(t.TbItem.Count, t.TbItem[1].Twice, t.TbPair.Has, t.TbEither.Count, t.TbOne.Own.Name, new cfg.Tables(Read("tbone")).TbOne.Slot);
      Say(cfg.Tables.LoadAsync(null), cfg.Tables.Lazy(Read), t.Connect());`;
    assert.deepEqual(await new Game('cs-bin').play(body, partials), ['4 20 True 4 head 1', 'own own own']);
  });

  it('follows an older Luban, a code style and a target without a top module', async () => {
    const game = new Game('cs-simple-json', {
      output: { collections: 'mutable', simpleJsonNamespace: 'SimpleJSON', flatFiles: true },
      target: { topModule: '', manager: 'Config' },
      options: { codeStyle: 'none', 'namingConvention.cs-simple-json.enumItem': 'pascal' },
    });
    const body = `var t = new Config(Read); List<item.Item> list = t.TbItem.DataList; Dictionary<int, item.Item> map = t.TbItem.DataMap;
      Say(list[0].max_hp, map[1].best_Ref.key, Access.ReadOnly, t.TbEither.GetByslot(1), t.Lazy);`;
    const classes = `${ENGINE('vec', 'x')} public partial class Config { public bool Lazy => true; }`;
    assert.deepEqual(await game.play(body, classes, '-d:XLSX2JSON_NO_ADDITIONS'), [
      '10 a ReadOnly { slot:1,name:head,} True',
    ]);
    const files = Object.keys(game.snapshot('gen')).map((file) => file.replace(/^gen\//, ''));
    for (const file of ['Config.cs', 'item.TbItem.cs', 'Luban.deep.Heal.cs']) assert.ok(files.includes(file), file);
  });
});
