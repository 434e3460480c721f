import assert from 'node:assert/strict';
import { read } from 'xlsx';
import { merged, partsOf, SHEET, sheetsOf, withTable } from '../support/merging.js';
import {
  appending,
  BOOK,
  built,
  type Change,
  comments,
  linking,
  pictures,
  replacing,
  theme,
} from '../support/parts.js';

const [HEAD, A, B, C, D, E] = [
  ['id', 'name', 'atk'],
  [1, 'Sword', 10],
  [2, 'Bow', 20],
  [3, 'Axe', 30],
  [4, 'Club', 40],
  [5, 'Wand', 50],
] as any[][];
const [BASE, LOWER] = [
  [HEAD, A, B, C],
  [HEAD, D, A, B, C],
] as any[][][];
type Versions = [Buffer, Buffer, Buffer];

function clean(...versions: Parameters<typeof merged>) {
  const { bytes, conflicts } = merged(...versions);
  assert.deepEqual(conflicts, []);
  return bytes;
}
const refusal = (...versions: Parameters<typeof merged>) => merged(...versions).conflicts.join();
const each = (...changes: Change[]) => changes.map((change) => built(BASE, change)) as Versions;
const nothing: Change = () => undefined;
const found = (text: string | undefined, pattern: RegExp) => [...text!.matchAll(pattern)].map(([, group]) => group);

describe('a save in a merge', () => {
  const BLACK = '<srgbClr val="000000"/>';

  it('does not change a theme by spelling it differently', () => {
    const [base, red] = [theme(BLACK, '<extraClrSchemeLst/>'), theme('<srgbClr val="FF0000"/>')];
    const [saved, blue] = [theme('<sysClr val="windowText" lastClr="000000"/>'), theme('<srgbClr val="0000FF"/>')];
    const themeOf = (bytes: Buffer) => partsOf(bytes)['xl/theme/theme1.xml']!;
    assert.match(themeOf(clean(...each(base, red, saved))), /FF0000/);
    assert.match(themeOf(clean(...each(base, saved, red))), /FF0000/);
    assert.match(refusal(...each(base, red, blue)), /Both sides have changed the theme/);
    assert.match(themeOf(clean(...each(base, red, blue), 'theirs')), /0000FF/);
  });

  it('may add the records of WPS, and a part may be UTF-16', () => {
    const storage = linking(
      BOOK,
      'http://www.wps.cn/officeDocument/2023/relationships/customStorage',
      'xl/s.xml',
      '<s/>',
    );
    const item = (xml: string) =>
      linking(BOOK, 'customXml', 'customXml/item1.xml', Buffer.from(`\ufeff${xml}`, 'utf16le'));
    const own = (id: number) => item(`<woProps xmlns="https://web.wps.cn/et/2018/main" id="${id}"/>`);
    for (const versions of [each(nothing, nothing, storage), each(own(1), own(2), own(3))])
      assert.equal(clean(...versions), versions[1]);
    assert.match(refusal(...each(item('<a/>'), item('<b/>'), item('<c/>'))), /customXml/);
  });

  it('may describe a form control in other words, but a real change to one is a conflict', () => {
    const control = (attributes: string) =>
      linking(SHEET, 'ctrlProp', 'xl/c.xml', `<formControlPr objectType="CheckBox" ${attributes}/>`);
    clean(...each(control(''), control(''), control('autoLine="false"')));
    const versions = each(control(''), control(''), control('checked="Checked"'));
    assert.match(refusal(...versions, 'theirs'), /cannot be carried over/);
    assert.equal(clean(...versions, 'ours'), versions[1]);
  });

  it('may let a tint drift', () => {
    const tinted =
      (tint: string): Change =>
      (parts) => {
        const fill = `<fill><patternFill patternType="solid"><fgColor theme="9" tint="${tint}"/></patternFill></fill>`;
        parts['xl/styles.xml'] =
          `<styleSheet><fills><fill/>${fill}</fills><cellXfs><xf/><xf fillId="1"/></cellXfs></styleSheet>`;
        replacing(SHEET, '<c r="A1"', '$& s="1"')(parts);
      };
    clean(...each(tinted('0.79998168889431442'), tinted('0.799951170384838'), tinted('0.79992065187536243')));
    assert.match(refusal(...each(tinted('0.8'), tinted('0.6'), tinted('0.4'))), /a different fill/);
  });

  it('may cut a text into other runs, and spell out default settings', () => {
    const text = (xml: string) => replacing(SHEET, /<c r="B2".*?<\/c>/, `<c r="B2" t="inlineStr"><is>${xml}</is></c>`);
    const bold = (a: string, b: string) =>
      `<r><rPr><b/></rPr><t>${a}</t></r><r><rPr><b val="1"/><charset val="1"/></rPr><t>${b}</t></r>`;
    const result = clean(...each(text(bold('Sw', 'ord')), text(bold('S', 'word')), text('<t>Blade</t>')));
    assert.equal(sheetsOf(result).S![1]![1], 'Blade');
    const footer = appending('<headerFooter><oddFooter>Draft</oddFooter></headerFooter>');
    assert.match(
      partsOf(clean(...each(nothing, appending('<headerFooter differentFirst="false"/>'), footer)))[SHEET]!,
      /Draft/,
    );
  });
});

describe('comments in a merge', () => {
  const commentsIn = (bytes: Buffer) =>
    Object.fromEntries(
      Object.entries<any>(read(bytes, { sheetStubs: true }).Sheets.S!).flatMap(([ref, { c }]) =>
        c ? [[ref, c[0].t]] : [],
      ),
    );

  it('merge cell by cell, and move with their cells and boxes', () => {
    const result = clean(
      built(BASE, comments({ A2: 'one', B2: 'two\nlines', B3: 'gone' })),
      built(
        LOWER,
        comments({ A3: 'mine', B3: '<r><rPr><b/></rPr><t>two&#13;\n</t></r><r><t>lines</t></r>', B4: 'gone' }),
      ),
      built(BASE, comments({ A2: 'one', B2: 'edited', C4: 'new' })),
    );
    assert.deepEqual(commentsIn(result), { A3: 'mine', B3: 'edited', C5: 'new' });
    const boxes = partsOf(result)['xl/drawings/vmlDrawing1.vml'];
    assert.deepEqual(found(boxes, /<x:Row>(\d)/g), ['2', '2', '4']);
    assert.deepEqual(found(boxes, /<x:Anchor>\d, 0, (\d)/g), ['2', '2', '4']);
    assert.equal(new Set(found(boxes, /<v:shape id="(\w+)/g)).size, 3);
  });

  it('come to a sheet that has none', () => {
    assert.deepEqual(commentsIn(clean(built(BASE), built(LOWER), built(BASE, comments({ B2: 'x' })))), { B3: 'x' });
  });

  it('bring their replies, and the people who wrote them', () => {
    const thread =
      '<ThreadedComments><threadedComment ref="B2" personId="p" id="1"><text>Why?</text></threadedComment></ThreadedComments>';
    const theirs = built(
      BASE,
      comments({ B2: 'Why?' }),
      linking(SHEET, 'threadedComment', 'xl/threads.xml', thread),
      linking(BOOK, 'person', 'xl/people.xml', '<personList><person id="p" displayName="Li"/></personList>'),
    );
    const parts = partsOf(clean(built(BASE), built(LOWER), theirs));
    assert.match(parts['xl/threads.xml']! + parts['xl/people.xml'], /ref="B3"[^]*Why[^]*displayName="Li"/);
  });

  it('conflict where both have changed one', () => {
    const versions = each(comments({ A2: 'a' }), comments({ A2: 'b' }), comments({ A2: 'c' }));
    assert.equal(refusal(...versions), 'A2 The comment was changed twice: base "a", ours "b", theirs "c"');
    assert.deepEqual(commentsIn(clean(...versions, 'theirs')), { A2: 'c' });
  });

  it('go with a deleted row, unless the other side has changed them', () => {
    const [base, theirs] = [built(BASE, comments({ A3: 'a' })), built([HEAD, A, C])];
    assert.deepEqual(commentsIn(clean(base, base, theirs)), {});
    const ours = built(BASE, comments({ A3: 'b' }));
    assert.match(refusal(base, ours, theirs, 'ours'), /deleted the cell/);
    assert.deepEqual(commentsIn(clean(base, ours, theirs, 'theirs')), {});
  });
});

describe('pictures in a merge', () => {
  function picturesIn(bytes: Buffer) {
    const parts = partsOf(bytes);
    const links = parts['xl/drawings/_rels/drawing1.xml.rels']!;
    const shown = [...parts['xl/drawings/drawing1.xml']!.matchAll(/<row>(\d).*?r:embed="(.*?)"/g)].map(
      ([, row, id]) => `${row} ${parts[`xl/${new RegExp(`Id="${id}".*?(media/.*?)"`).exec(links)![1]}`]}`,
    );
    assert.equal(Object.keys(parts).filter((name) => name.includes('media')).length, shown.length);
    return shown;
  }

  it('merge one by one, and move with their cells', () => {
    const result = clean(
      built(BASE, pictures(['a', 1, 'old'], ['b', 2, 'gone'])),
      built(LOWER, pictures(['a', 2, 'old'], ['b', 3, 'gone'], ['c', 1, 'mine'])),
      built(BASE, pictures(['a', 1, 'new'], ['c', 3, 'added'])),
    );
    assert.deepEqual(picturesIn(result), ['2 new', '1 mine', '4 added']);
    assert.deepEqual(picturesIn(clean(built(BASE), built(LOWER), built(BASE, pictures(['a', 1, 'x'])))), ['2 x']);
  });

  it('conflict where both have changed one', () => {
    const versions = each(pictures(['a', 1, 'x']), pictures(['a', 1, 'y']), pictures(['a', 1, 'z']));
    assert.match(refusal(...versions), /Both sides have changed the picture/);
    assert.deepEqual(picturesIn(clean(...versions, 'theirs')), ['1 z']);
  });
});

describe('what Excel would refuse in a merge', () => {
  const joined = (...refs: string[]) =>
    appending(`<mergeCells>${refs.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>`);
  const rules = (...all: [string, string][]) =>
    appending(
      `<dataValidations>${all.map(([type, range]) => `<dataValidation type="${type}" sqref="${range}"><formula1>1</formula1></dataValidation>`).join('')}</dataValidations>`,
    );
  const rulesIn = (bytes: Buffer) =>
    found(partsOf(bytes)[SHEET], /type="(\w+" sqref="[^"]*)/g).map((rule) => rule!.replace('" sqref="', ' '));

  it('merged cells that overlap', () => {
    const versions = each(nothing, joined('D2:E2'), joined('E2:E3'));
    assert.match(refusal(...versions), /D2:E2 and E2:E3 would overlap/);
    assert.deepEqual(found(partsOf(clean(...versions, 'theirs'))[SHEET], /mergeCell ref="(.*?)"/g), ['E2:E3']);
  });

  it('merged cells over a new value, or over a row that was sorted in', () => {
    const ours = built([HEAD, A, [2, 'Bow'], C], joined('C2:C3'));
    const versions: Versions = [built(BASE), ours, built([HEAD, A, D, B, C])];
    assert.match(refusal(...versions, 'ours'), /C2:C4 would cover/);
    assert.doesNotMatch(partsOf(clean(...versions, 'theirs'))[SHEET]!, /mergeCell/);
    assert.match(refusal(built(BASE), built(BASE, joined('D2:D3')), built([HEAD, A, C, B])), /would cover/);
    // A value that was hidden already is nobody's loss.
    clean(built(BASE, joined('C2:C3')), built(BASE, joined('C2:C3')), built(LOWER, joined('C3:C4')));
  });

  it('validations that overlap', () => {
    const inserted = built([HEAD, A, D, B, C], rules(['decimal', 'C3']));
    assert.deepEqual(rulesIn(clean(built(BASE), built(BASE, rules(['whole', 'C2:C4'])), inserted)), [
      'whole C2 C4:C5',
      'decimal C3',
    ]);
    const versions = each(rules(['whole', 'C2']), rules(['whole', 'C2:C4']), rules(['whole', 'C2'], ['decimal', 'C4']));
    assert.match(refusal(...versions), /cells C4 a different validation/);
    assert.deepEqual(rulesIn(clean(...versions, 'theirs')), ['whole C2:C3', 'decimal C4']);
  });

  it('but not a dropdown from another sheet that both have extended', () => {
    const of = (...rows: any[][]) =>
      built(
        { S: rows, U: [['a']] },
        appending(
          `<extLst><ext uri="u" xmlns:x14="urn:x14" xmlns:xm="urn:xm"><x14:dataValidations count="1"><x14:dataValidation type="list"><x14:formula1><xm:f>U!$A$1</xm:f></x14:formula1><xm:sqref>C2:C${rows.length}</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>`,
        ),
      );
    assert.deepEqual(found(partsOf(clean(of(...BASE), of(...BASE, D), of(...BASE, E)))[SHEET], /<xm:sqref>(.*?)</g), [
      'C2:C6',
    ]);
  });

  it("a reference to a Table's column that is gone", () => {
    const ours = withTable(
      BASE.map((row, i) => [...row, i ? { formula: 'T[[#This Row],[atk]]&"T[atk]"', v: 'x' } : 'dps']),
    );
    const renamed = withTable(BASE.with(0, ['id', 'name', 'hit#']));
    const [formula] = found(partsOf(clean(withTable(BASE), ours, renamed))[SHEET], /<f>(.*?)</g);
    assert.equal(formula, "T[[#This Row],[hit'#]]&#38;&#34;T[atk]&#34;");
    assert.match(
      refusal(withTable(BASE), ours, withTable(BASE.map((row) => row.slice(0, 2)))),
      /names a Table or column/,
    );
  });

  it('a Table without rows, or with one name twice', () => {
    assert.match(refusal(withTable([HEAD, A, B]), withTable([HEAD, A]), withTable([HEAD, B])), /no rows/);
    const wider = (name: string) => withTable(BASE.map((row, i) => [...row, i || name]));
    assert.match(refusal(withTable(BASE), wider('def'), wider('Def')), /two columns named/);
  });

  it('but not a Table that they have added or removed', () => {
    assert.match(partsOf(clean(built(BASE), built(LOWER), withTable(BASE)))['xl/table.xml']!, /ref="A1:C5"/);
    assert.doesNotMatch(
      Object.values(partsOf(clean(withTable(BASE), withTable(LOWER), built(BASE)))).join(),
      /tablePart|table\.xml/,
    );
  });

  it('no visible sheet', () => {
    const hiding = (name: string) =>
      built({ S: BASE, U: [['a']] }, replacing(BOOK, `name="${name}"`, '$& state="hidden"'));
    const versions: Versions = [hiding('none'), hiding('S'), hiding('U')];
    assert.equal(refusal(...versions), 'No sheet would be visible');
    assert.deepEqual(
      read(clean(...versions, 'theirs')).Workbook!.Sheets!.map(({ Hidden }) => Hidden),
      [0, 1],
    );
  });

  it('a list of formulas that is out of date', () => {
    const chain = linking(BOOK, 'calcChain', 'xl/calcChain.xml', '<calcChain><c r="C2" i="1"/></calcChain>');
    const parts = partsOf(clean(built(BASE, chain), built(BASE, chain), built(LOWER, chain)));
    assert.doesNotMatch(Object.entries(parts).join(), /calcChain/);
  });

  it('dates that are counted from different years', () => {
    const from1904 = replacing(BOOK, /(<workbookPr[^>]*>)?<sheets>/, '<workbookPr date1904="1"/><sheets>');
    assert.match(refusal(...each(nothing, nothing, from1904), 'theirs'), /from 1904/);
    clean(...each(from1904, from1904, from1904));
  });
});
