import assert from 'node:assert/strict';
import { secondsIn } from '../../src/luban/data/time.js';
import { wrote } from '../support/folder.js';
import { book, CONF, lubanProject } from '../support/luban-project.js';

describe("a Luban project's settings", () => {
  it('gives a table without a group only to the targets that have a default group', async () => {
    const folder = lubanProject({ 'luban.conf': CONF.replace('["c"], "default": true', '["c"], "default": false') });
    const { status, outputs } = await folder.once();
    assert.deepEqual([status, outputs.map(({ path }) => path)], [0, ['json/item_tbitem.json']]);
  });

  it('reads a time just after the clocks change with the new offset', () => {
    const utc = (text: string) => new Date(secondsIn(text, 'America/New_York') * 1000).toISOString();
    assert.equal(utc('2026-3-8 1:30'), '2026-03-08T06:30:00.000Z');
    assert.equal(utc('2026-3-8 3:30'), '2026-03-08T07:30:00.000Z');
    assert.equal(utc('2026-11-1 2:30'), '2026-11-01T07:30:00.000Z');
  });

  it("follows a change of a target's groups in luban.conf while it watches", async () => {
    const folder = lubanProject();
    const { next } = await folder.daemon();
    assert.equal(folder.json('json/item_tbitem.json')[0].seed, 7);
    folder.save('Luban/luban.conf', Buffer.from(CONF.replace('"groups": ["s"]', '"groups": ["c"]')));
    await next(wrote('json/item_tbitem.json'));
    assert.deepEqual(folder.json('json/item_tbitem.json')[0], { id: 1, name: '剑', quality: 1 });
  });

  it('follows a change of the texts while it watches', async () => {
    const texts = (zh: string) => Buffer.from(JSON.stringify([{ key: 'k', zh }]));
    const options = {
      'l10n.provider': 'default',
      'l10n.textFile.path': '*@Luban/texts.json',
      'l10n.textFile.keyFieldName': 'key',
      'l10n.textFile.languageFieldName': 'zh',
      'l10n.convertTextKeyToValue': '1',
    };
    const folder = lubanProject(
      { 'Datas/#T.xlsx': book('##var¦id¦t', '##type¦int¦text', '¦1¦k'), 'texts.json': texts('旧') },
      { options },
    );
    const { next } = await folder.daemon();
    assert.deepEqual(folder.json('json/tbt.json'), [{ id: 1, t: '旧' }]);
    folder.save('Luban/texts.json', texts('新'));
    await next(wrote('json/tbt.json'));
    assert.deepEqual(folder.json('json/tbt.json'), [{ id: 1, t: '新' }]);
  });
});
