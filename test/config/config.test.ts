import assert from 'node:assert/strict';
import { loadProject } from '../../src/config/load.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { build } from '../../src/library.js';
import { Folder } from '../support/folder.js';
import { workbook } from '../support/workbook.js';

const TASK = { input: 'a.xlsx', output: 'a.json' };
const JSON_TEXT = JSON.stringify({ tasks: [TASK] });

describe('the config', () => {
  const FILES = {
    'xlsx2json.config.ts': `import { defineConfig } from 'xlsx2json-watch';\nconst n: number = 2;\nexport default defineConfig({ ...${JSON_TEXT}, indent: n });`,
    'xlsx2json.config.mjs': `export default await Promise.resolve(${JSON_TEXT});`,
    'xlsx2json.config.js': `const { defineConfig } = require('xlsx2json-watch');\nmodule.exports = defineConfig(${JSON_TEXT});`,
    'xlsx2json.config.cjs': `const { defineConfig } = require('xlsx2json-watch');\nmodule.exports = defineConfig(${JSON_TEXT});`,
    'xlsx2json.config.json': `\ufeff${JSON_TEXT}`,
    'xlsx2json.config.yaml': 'tasks:\n  - input: a.xlsx\n    output: a.json\n',
    '.xlsx2jsonrc': JSON_TEXT,
    'package.json': `{"xlsx2json": ${JSON_TEXT}}`,
  };
  for (const [file, text] of Object.entries(FILES)) {
    it(`is found as ${file}, with paths relative to it`, async () => {
      const folder = new Folder({ [file]: text, 'deep/er/x': '' });
      const project = await loadProject({ cwd: folder.path('deep/er') });
      assert.deepEqual([project.file, project.tasks[0]?.outputs[0]?.path], [file, folder.path('a.json')]);
    });
  }

  const WRONG: [unknown, RegExp][] = [
    [{ tasks: [{ ...TASK, shet: 'A' }] }, /tasks\[0\] has the unknown option "shet" — Did you mean "sheet"\?/],
    [{ tasks: [{ ...TASK, layout: 'tabel' }] }, /Did you mean "table"/],
    [{ tasks: [{ output: 'a.json' }] }, /needs the option "input"/],
    [{ tasks: [{ ...TASK, input: 5 }] }, /tasks\[0\]\.input must be a string or an array, but is 5/],
    [{ tasks: [{ ...TASK, range: 'B2:A1' }] }, /range "B2:A1"/],
    [{ tasks: [{ ...TASK, key: 'id' }] }, /Add layout: 'table'/],
    [{ tasks: [{ ...TASK, output: 'a.xml' }] }, /extension is not a known format/],
    [{ tasks: [{ ...TASK, output: '{name}.json' }] }, /unknown placeholder \{name\}/],
    [{ tasks: [{ ...TASK, encoding: 'klingon' }] }, /unknown encoding/],
    [{ tasks: [TASK, { ...TASK, output: './A.json' }] }, /both the output of tasks\[1\] and the output of tasks\[0\]/],
    [[{ ...TASK, output: 'a.xlsx' }], /both the output of tasks\[0\] and an input/],
    [{ tasks: [{ ...TASK, schema: { $ref: '#/nope' } }] }, /leads to no schema/],
    [{ tasks: [{ ...TASK, schema: { $ref: 'https://example.com/a.json' } }] }, /Nothing is downloaded/],
    [{ tasks: [{ ...TASK, schema: { 'x-target': ['a'] } }] }, /Did you mean "x-targets"/],
  ];
  for (const [config, message] of WRONG) {
    it(`is refused with ${message.source}`, () =>
      assert.throws(() => resolveConfig(config, { root: process.cwd() }), message));
  }

  it('says on which line a file cannot be parsed', async () => {
    await assert.rejects(
      loadProject({ cwd: new Folder({ 'xlsx2json.config.json': '{\n"tasks": [}' }).root }),
      /line 2, column 11/,
    );
  });

  it('follows $ref between JSON and YAML files, by path and by $id', async () => {
    const folder = new Folder({
      'a.xlsx': workbook({
        S: [
          ['hp', '5'],
          ['tree.kids[0].n', '6'],
          ['flag', 'yes'],
        ],
      }),
      'schemas/a.json': {
        $id: 'https://example.com/a.json',
        properties: { hp: { $ref: 'lib/b.yaml#/$defs/int' }, tree: { $ref: 'lib/b.yaml' }, flag: { $ref: '#yes' } },
        $defs: { flag: { $anchor: 'yes', type: 'boolean' } },
      },
      'schemas/lib/b.yaml':
        '$defs: { int: { type: integer } }\nproperties:\n  n: { $ref: "#/$defs/int" }\n  kids: { items: { $ref: "#" } }\n',
    });
    const tasks = ['x', 'y'].map((name) => ({ input: 'a.xlsx', schema: 'schemas/a.json', name }));
    const data = { hp: 5, tree: { kids: [{ n: 6 }] }, flag: true };
    assert.deepEqual((await build({ tasks }, { cwd: folder.root })).tables, { x: data, y: data });
  });
});
