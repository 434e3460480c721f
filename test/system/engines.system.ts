import assert from 'node:assert/strict';
import fs from 'node:fs';
import { encode } from '../../src/write/formats.js';
import { encodeLua } from '../../src/write/lua.js';
import { allTables, buildAwkward } from '../support/awkward-data.js';
import { Folder } from '../support/folder.js';
import { PROGRAMS } from './programs.js';

const NEWTONSOFT = process.env.NEWTONSOFT_DLL ?? '/usr/lib/cli/Newtonsoft.Json-5.0/Newtonsoft.Json.dll';

const LUA_TO_JSON = `
local function json(v)
  if type(v) == 'string' then return '"' .. v:gsub('[%c"\\\\]', function(c) return ('\\\\u%04x'):format(c:byte()) end) .. '"' end
  if type(v) == 'number' then return ('%.17g'):format(v) end
  if type(v) ~= 'table' then return tostring(v) end
  local parts = {}
  for k, item in (#v > 0 and ipairs or pairs)(v) do parts[#parts + 1] = (#v > 0 and '' or json(k) .. ':') .. json(item) end
  return (#v > 0 and '[%s]' or '{%s}'):format(table.concat(parts, ','))
end
io.write(json(require('items')))`;

const CSHARP = `using System.Collections.Generic; using System.IO; using Newtonsoft.Json; using My.Game;
class Program { static void Main() {
  var tables = Tables.FromJson(File.ReadAllText("all.json"));
  tables.Items = JsonConvert.DeserializeObject<Dictionary<string, ItemsRecord>>(File.ReadAllText("items.json"), Converter.Settings);
  if (tables.Items["5000000000"].Class != ItemsClass.TwoWords || tables.Tuning.Player.Speed != 1.5) throw new System.Exception("wrong value");
  File.WriteAllText("back.json", tables.ToJson());
} }`;

const withoutNulls = (text: string) => JSON.parse(text, (_, value) => value ?? undefined);

describe('engines', () => {
  for (const lua of ['lua5.1', 'lua5.4', 'luajit']) {
    it(`${lua} loads the .lua and gets the same data`, async () => {
      const folder = await buildAwkward();
      folder.write('dump.lua', LUA_TO_JSON);
      assert.deepEqual(JSON.parse(await folder.must(lua, 'dump.lua')), folder.json('items.json'));
    });

    it(`${lua} loads tables on both sides of the limits of one function`, async () => {
      const folder = new Folder();
      const record = (i: number) => ({ id: i, name: `n${i}`, text: `t${i}`, stats: { atk: i + 0.5 } });
      for (const [count, isKeyed] of [
        [21_844, true],
        [21_846, true],
        [32_767, false],
        [32_769, false],
        [70_000, false],
      ] as const) {
        const records = Array.from({ length: count }, (_, i) => record(i + 1));
        const all = isKeyed ? Object.fromEntries(records.map((found) => [found.id, found])) : records;
        folder.write('big.lua', encodeLua({ all }, 0));
        const last = isKeyed ? `"${count}"` : '#all';
        assert.equal(
          await folder.must(lua, '-e', `local all = require('big').all print(all[${last}].name)`),
          `n${count}\n`,
        );
      }
    });
  }

  it('libyaml loads every character', async () => {
    const texts = [
      'a\u2028b',
      'a\u2029 ',
      '\u0085',
      '\ta',
      'a\n\tb',
      'a\tb',
      '\ufeff',
      '\u007f\u009f\uffff',
      ' a\n b\n',
      '\n',
    ];
    const data = Object.fromEntries(texts.map((text) => [text, [text]]));
    const folder = new Folder({
      'a.yaml': Buffer.from(encode(data, { format: 'yaml' }, { indent: 2, legacy: false })),
    });
    const script = "import json, yaml; print(json.dumps(yaml.load(open('a.yaml', 'rb'), yaml.CSafeLoader)))";
    assert.deepEqual(JSON.parse(await folder.must('/usr/bin/python3', '-c', script)), data);
  });

  for (const { language, output, files, commands } of PROGRAMS) {
    it(`the ${language} compiles, and loads the output without loss`, async () => {
      const folder = await buildAwkward([{ language, output }]);
      for (const [file, content] of Object.entries({ ...files, 'all.json': allTables(folder) }))
        folder.write(file, content);
      for (const command of commands) await folder.must('sh', '-c', command);
      assert.deepEqual(withoutNulls(folder.text('back.json')), withoutNulls(folder.text('all.json')));
    });
  }

  it('Mono compiles the C# as an assembly of its own, and loads the output with Newtonsoft.Json without loss', async () => {
    const folder = await buildAwkward([{ language: 'csharp', output: 'GameData.cs', namespace: 'My.Game' }]);
    folder.write('Program.cs', CSHARP);
    folder.write('all.json', allTables(folder));
    fs.copyFileSync(NEWTONSOFT, folder.path('Newtonsoft.Json.dll'));
    await folder.must('mcs', '-codepage:utf8', '-r:Newtonsoft.Json.dll', '-target:library', 'GameData.cs');
    await folder.must('mcs', '-r:Newtonsoft.Json.dll', '-r:GameData.dll', 'Program.cs');
    await folder.must('mono', 'Program.exe');
    assert.deepEqual(withoutNulls(folder.text('back.json')), withoutNulls(folder.text('all.json')));
  });
});
