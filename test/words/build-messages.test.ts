import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { resolveConfig } from '../../src/config/resolve.js';
import { Pool } from '../../src/jobs/pool.js';
import { type ConfigError, describe as describeDiagnostic } from '../../src/model/diagnostic.js';
import { PLAIN_RECIPE } from '../../src/model/project.js';
import { loadLanguage, render } from '../../src/words/render.js';
import { Folder } from '../support/folder.js';

await loadLanguage('zh');

const TASK = { input: 'a.csv', output: 'a.json' };

describe('A config error', () => {
  const CASES: [object, string, string][] = [
    [
      { tasks: [{ ...TASK, input: 5 }] },
      'tasks[0].input must be a string or an array, but is 5',
      'tasks[0].input 的类型必须是：字符串 或 数组，但实际是 5',
    ],
    [{ tasks: [TASK], indent: 11 }, 'indent must be at most 10, but is 11', 'indent 不能大于 10，但实际是 11'],
    [{ tasks: [TASK], indent: -1 }, 'indent must be at least 0, but is -1', 'indent 不能小于 0，但实际是 -1'],
    [
      { tasks: [{ ...TASK, input: [] }] },
      'tasks[0].input must have at least 1 item, but is []',
      'tasks[0].input 至少要有 1 项，但实际是 []',
    ],
    [
      { tasks: [TASK], convention: { afterName: { '': 'note' } } },
      'convention.afterName cannot have a member named ""',
      'convention.afterName 中不能有名为 "" 的成员',
    ],
    [
      { tasks: [{ ...TASK, transform: 'a' }] },
      'tasks[0] has a transform that is not a function',
      'tasks[0] 的 transform 不是函数',
    ],
  ];
  for (const [config, english, chinese] of CASES) {
    it(`is in both languages: ${english}`, () => {
      assert.throws(
        () => resolveConfig(config, { root: '.' }),
        ({ message, findings }: ConfigError) => {
          assert.deepEqual([message, findings.map((found) => describeDiagnostic(found, 'zh'))], [english, [chinese]]);
          return true;
        },
      );
    });
  }
});

describe('A message in a Chinese build', () => {
  it("is not translated if it comes from the user's check", async () => {
    const folder = new Folder({
      'a.csv': 'id\n1\n',
      'xlsx2json.config.mjs': `export default {
        tasks: [${JSON.stringify({ ...TASK, name: 'a', layout: 'table' })}],
        checks: [({ error }) => error('a', [], 'Too cheap'), ({ error }) => error('nowhere', [], '')],
      };`,
    });
    const { stdout } = await folder.run('--once', '--lang', 'zh');
    assert.match(stdout, /Too cheap/);
    assert.match(stdout, /checks\[1\] 运行中断：它用到的配置表 "nowhere" 不存在。/);
  });

  it('is still data after it was thrown in a worker', async () => {
    const pool = new Pool(fileURLToPath(new URL('../../dist/worker.js', import.meta.url)));
    const job = {
      files: new Map([['a.xlsx', Buffer.alloc(0)]]),
      mostChanges: 0,
      tables: [{ recipe: PLAIN_RECIPE, outputs: [], sources: [{ file: 'a.xlsx', sheet: 'S' }] }],
    };
    const [result] = await pool.run(() => job, 'worker').finally(() => pool.close());
    const [{ code, message }] = result.facts.diagnostics;
    assert.deepEqual([code, typeof message], ['empty-file', 'object']);
    assert.match(render(message, 'zh'), /空/);
  });
});
