import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { build, ConfigError, watch } from '../../src/index.js';

const helpIn = (language: string): string =>
  spawnSync(process.execPath, ['dist/cli.js', '--lang', language, '--help'], { encoding: 'utf8' }).stdout;

describe('the chosen language', () => {
  it("is used for an option's choices in the help", () => {
    assert.match(helpIn('zh'), /可选值："en"、"zh"/);
    assert.match(helpIn('en'), /\(choices:\s+"en",\s+"zh"\)/);
  });

  for (const start of [build, watch]) {
    it(`is used for the ConfigError of ${start.name}()`, async () => {
      await assert.rejects(start('no-such-config.json', { lang: 'zh' }), (thrown) => {
        assert.ok(thrown instanceof ConfigError);
        assert.equal(thrown.diagnostics[0].message, '配置文件不存在');
        assert.match(thrown.message, /配置文件不存在/);
        return true;
      });
    });
  }
});
