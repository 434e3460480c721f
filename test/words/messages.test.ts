import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ENGLISH } from '../../src/words/en/index.js';
import { allOf, listOf, m, oneOf, sentences, withContext } from '../../src/words/message.js';
import { loadLanguage, render } from '../../src/words/render.js';
import { CHINESE } from '../../src/words/zh/index.js';

const SOURCE = fileURLToPath(new URL('../../src', import.meta.url));

const entries = Object.entries(ENGLISH).flatMap(([area, messages]) =>
  Object.entries(messages).map(([name, english]) => ({ id: `${area}.${name}`, english, chinese: CHINESE[area][name] })),
);
/** A word that only agrees with a number shows no value, so a translation may leave it out. */
const valuesIn = (template) =>
  [...new Set([...template.matchAll(/%\{(\w+)[:}]/g)].map(([, name]) => name))].toSorted((a, b) => a.localeCompare(b));
const idsWhere = (isWrong) => entries.filter(isWrong).map(({ id }) => id);

describe('The message catalogues', () => {
  it('show the same values in both languages', () => {
    assert.deepEqual(
      idsWhere(({ english, chinese }) => valuesIn(english).join() !== valuesIn(chinese).join()),
      [],
    );
  });

  it('use full-width punctuation after Chinese text', () => {
    assert.deepEqual(
      idsWhere(({ chinese }) => /\p{Script=Han}[,;:?!.(](?![\w/*])/u.test(chinese.replaceAll(/%\{[^}]*\}/g, 'x'))),
      [],
    );
  });

  it('have no message that the source does not use', () => {
    const source = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => readFileSync(join(SOURCE, file), 'utf8'))
      .join('\n');
    assert.deepEqual(
      idsWhere(({ id }) => !source.includes(`'${id}'`)),
      [],
    );
  });
});

describe('A message', () => {
  before(() => loadLanguage('zh'));

  it('leaves its values as they are, even if they look like our own words or a placeholder', () => {
    for (const name of ['Salt and Pepper', 'Did you mean x?', '%{name}', '$&'])
      assert.equal(render(m('common.didYouMean', { name }), 'zh'), `是不是想写 ${name}？`);
  });

  it('is the same after it has been stored as JSON', () => {
    const text = withContext(m('common.didYouMean', { name: 'a' }), 'b', '', 'c');
    assert.equal(render(JSON.parse(JSON.stringify(text))), 'Did you mean a? (b, c)');
  });

  it('is joined to others with the punctuation of the language', () => {
    const question = m('common.didYouMean', { name: 'a' });
    const texts = [
      allOf(['a', 'b', 'c']),
      oneOf(['a', 'b']),
      listOf(['a', 'b', 'c'], 2, 1202),
      sentences(question, '', question),
    ];
    assert.deepEqual(
      texts.map((text) => render(text)),
      ['a, b and c', 'a or b', 'a, b and 1,200 more', 'Did you mean a? Did you mean a?'],
    );
    assert.deepEqual(
      texts.map((text) => render(text, 'zh')),
      ['a、b 和 c', 'a 或 b', 'a、b，另有 1,200 项', '是不是想写 a？是不是想写 a？'],
    );
  });
});
