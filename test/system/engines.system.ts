import assert from 'node:assert/strict';
import fs from 'node:fs';
import { allTables, buildAwkward } from '../support/awkward-data.js';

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
  it('Lua 5.4 loads the .lua and gets the same data', async () => {
    const folder = await buildAwkward();
    folder.write('dump.lua', LUA_TO_JSON);
    assert.deepEqual(JSON.parse(await folder.must('lua5.4', 'dump.lua')), folder.json('items.json'));
  });

  it('Mono compiles the C#, and loads the output with Newtonsoft.Json without loss', async () => {
    const folder = await buildAwkward([{ language: 'csharp', output: 'GameData.cs', namespace: 'My.Game' }]);
    folder.write('Program.cs', CSHARP);
    folder.write('all.json', allTables(folder));
    fs.copyFileSync(NEWTONSOFT, folder.path('Newtonsoft.Json.dll'));
    await folder.must('mcs', '-codepage:utf8', '-r:Newtonsoft.Json.dll', 'Program.cs', 'GameData.cs');
    await folder.must('mono', 'Program.exe');
    assert.deepEqual(withoutNulls(folder.text('back.json')), withoutNulls(folder.text('all.json')));
  });
});
