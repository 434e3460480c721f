import assert from 'node:assert/strict';
import { mismatchOf } from '../../src/locales/placeholders.js';
import { render } from '../../src/words/render.js';

const APPLES = '{n, plural, one {# apple} other {# apples}} for {name}';
const PRONOUN = '{who, select, male {He} female {She} other {They}} won';

const ACCEPTED: [string, string][] = [
  ['{0} hits {1} for {2:N0}', '{1} 被 {0} 打掉 {2:N0}'],
  ['{name} drops {name}’s {{item}}', '{name} 丢下了 {{ item }}'],
  ['Ends {0:MM/dd}', 'Endet am {0:dd.MM.}'],
  ['{0:plural:apple|apples}', '{0:plural:Apfel|Äpfel}'],
  ['%1$s has %2$d', '%2$d 属于 %1$s'],
  ['%s has %d', '%2$d 属于 %1$s'],
  ['Wait %ds, then %.2f%%', '等 %d 秒，然后 %.2f％'],
  ['%d percent', '%d%%'],
  ['50% damage, 100% sure, +5% to speed', '伤害 50%，必中，速度 +5%'],
  ['50%off', '五折'],
  ['A {0}% chance of 5%', 'Eine {0}%ige Chance, 5%-os, %5 hasar'],
  ['a < b and c > d', 'a 小于 b，c 大于 d'],
  ['if a<b and c>d', '如果 a 小于 b'],
  ['[Rare] Sword <Empty> [Esc] [B] item[s] [left] [HP=5]', '[稀有] 剑 <空> 【退出】'],
  ['<Empty> [Rare]', '<Leer> [Selten]'],
  ['<b>Fire</b> <color=#00FFFF>+{0}%</color>', '<color="#00ffff">+{0}%</color> <b>火</b>'],
  ['Enjoy?<size=130%>Rate us', '喜欢吗？<size=130%>去评分'],
  ['[hint=Burns]Fire[/hint]', '[hint=会燃烧]火[/hint]'],
  ['See https://example.com/a%20file', '见 https://example.com/%e4%b8'],
  [APPLES, '给 {name} 的{n, plural, other {# 个苹果}}'],
  [APPLES, '给 {name} 的 {n} 个苹果'],
  [APPLES, '{n, plural, one {<{name}> яблоко} few {яблока} many {яблок} other {{name}}}'],
  [PRONOUN, '{who, select, male {他} female {她} other {他们}}赢了'],
  [PRONOUN, '赢了'],
  ['{n, plural, one {<b>it</b>} other {<b>all</b>}}', '{n, plural, other {<b>全部</b>}}'],
];

const REFUSED: [string, string, RegExp][] = [
  ['Heals {0}', '治疗', /lacks \{0\}/],
  ['Heals', '治疗 {0}', /has \{0\}/],
  ['{0:N0} and {1,5}', '{0} 和 {1}', /lacks \{0:N0\} and \{1,5\}/],
  ['Hi {name}', '你好 {名字}', /lacks \{name\}.*has \{名字\}/],
  ['Hi {{name}}', '你好 {name}', /lacks \{\{name\}\}/],
  ['{} of {}', '{}', /lacks \{\}/],
  ['Heals {0}', '治疗｛0｝', /lacks \{0\}.*full-width/],
  ['Heals %d', '治疗％d', /full-width/],
  ['Heals {0}', '治疗 {0}}', /brace without/],
  ['%s has %d', '%d 属于 %s', /another order/],
  ['%s and %s', '%s', /lacks %s/],
  ['%.2f', '%d', /lacks %\.2f/],
  ['%1$s has %2$d', '%1$s', /lacks %2\$d/],
  ['Hi %player%', '你好 %玩家%', /lacks %player%/],
  ['%d%% more', '多 %d%', /as %%/],
  ['%d%% more', '多 %d', /lacks %%/],
  ['5% more', '多 5%%', /has %%/],
  ['<color=red>Hot</color>', '<color=red>烫', /lacks <\/color>/],
  ['<color=red>Hot</color>', '<color=红>烫</color>', /lacks <color=red>/],
  ['<b>A</b> <b>B</b>', '<b>甲</b> <b>乙', /lacks <\/b>/],
  ['<b>A</b>', '</b>甲<b>', /before the tag/],
  ['<sprite name="coin"> 5', '5', /lacks <sprite/],
  ['<Red>Hot</>', '<红>烫</>', /lacks <Red>/],
  ['[b]Hot[/b]', '【b】烫【/b】', /lacks \[b\] and \[\/b\].*full-width/],
  ['[color=red]Hot', '烫', /lacks \[color=red\]/],
  ['[wave]Hot[/wave]', '烫[/wave]', /lacks \[wave\]/],
  ['[ff0000]Hot[-]', '烫[-]', /lacks \[ff0000\]/],
  ['Hot', '<i>烫</i>', /has <i> and <\/i>/],
  [APPLES, '{n, plural, other {# 个苹果}}', /lacks \{name\}/],
  [APPLES, '{name} {n, plural, 其他 {# 个苹果}}', /incomplete/],
  [PRONOUN, '{who, select, 男 {他} other {他们}}赢了', /cases 男/],
];

describe('placeholders and tags in a translation', () => {
  for (const [source, translation] of ACCEPTED)
    it(`accepts ${translation}`, () => assert.equal(mismatchOf(source, translation), undefined));

  for (const [source, translation, reason] of REFUSED)
    it(`refuses ${translation} for ${source}`, () =>
      assert.match(render(mismatchOf(source, translation) ?? ''), reason));
});
