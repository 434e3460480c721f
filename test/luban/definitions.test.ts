import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book, rows, SIDES, sidesConf } from '../support/luban-project.js';
import { workbook } from '../support/workbook.js';

const TABLES = '##var¦full_name¦value_type¦read_schema_from_file¦input¦group';
const ROW = '¦TbA¦A¦true¦a.xlsx';
const module = (xml: string) => `<module name="">\n${xml}</module>`;
const headed = (...lines: string[]) => ({ 'data/a.xlsx': book(...lines) });
const typed = (type: string) => headed('##var¦id¦v', `##type¦int¦${type}`, '¦1');
const listed = (...lines: string[]) => ({ 'data/__tables__.xlsx': book(...lines) });
const xml = (text: string) => ({ 'defs.xml': module(text) });
const conf = (more: object) => ({ 'luban.conf': { ...CONF, ...more } });
const CONF = sidesConf({ fileName: 'data/__tables__.xlsx', type: 'table' });
const B = '<bean name="B"><var name="id" type="int"/></bean>';
const tableB = (more = '') => `${B}<table name="TbB" value="B" input="a.xlsx" ${more}/>`;
const items = (text: string, more = '') => xml(`<enum name="E" ${more}>${text}</enum>`);

const project = (files: object = {}) =>
  new Folder({
    [CONFIG]: { luban: { conf: 'luban.conf', outputs: SIDES } },
    'luban.conf': CONF,
    ...xml(''),
    ...listed(TABLES, ROW),
    ...typed('int'),
    ...files,
  });

/** Each diagnostic as one line. */
async function said(folder: Folder) {
  const { report } = await build(undefined, { cwd: folder.root }).catch((thrown) => ({ report: thrown }));
  return [...report.diagnostics, ...(report.notices ?? [])].map(({ severity, file, cell, message }) =>
    [severity, file, cell, message].filter(Boolean).join(' '),
  );
}

describe("Luban's definitions", () => {
  // oxfmt-ignore
  const REFUSED: [kind: string, files: object, expected: RegExp][] = [
    ['an unknown attribute', xml('<bean name="B"><var name="a" type="int" groups="s"/></bean>'), /defs.xml Line 2: <var> has the unknown attribute "groups"/],
    ['a repeated attribute', xml(tableB('group="c" group="s"')), /attribute "group" twice/],
    ['a missing attribute', xml(`${B}<table name="TbB" value="B"/>`), /<table> needs the attribute "input"/],
    ['a malformed attribute', xml('<bean name=B/>'), /line 2: <bean> has a malformed attribute/],
    ['an unescaped ampersand', xml('<bean name="B" comment="a & b"/>'), /defs.xml This is not valid XML near line 2: it has an &/],
    ['an unknown element', xml('<tabel name="TbB"/>'), /<module> cannot contain the element "tabel"/],
    ['an unknown element in a bean', xml('<bean name="B"><field/></bean>'), /<bean> cannot contain/],
    ['a module that is closed early', xml(`</module>${B}<module>`), /after the root element/],
    ['a field after a subtype', xml('<bean name="B"><bean name="C"/><var name="a" type="int"/></bean>'), /after a nested bean/],
    ['two parents', xml(`${B}<bean name="C"><bean name="D" parent="B"/></bean>`), /also has a parent/],
    ["a table's unknown group", listed(TABLES, `${ROW}¦x`), /__tables__.xlsx F2 luban.conf has no group "x"/],
    ["a bean's unknown group", xml('<bean name="B" group="x"/>'), /no group "x"/],
    ['a switch that is neither on nor off', items('', 'flags="ture"'), /flags cannot be "ture"/],
    ['names that differ in case', xml(`${B}<enum name="b"/>`), /cannot tell b from B/],
    ['one short name for two tables', xml(`${B}<module name="m"><table name="TbA" value="B" input="a.xlsx"/></module>`), /cannot tell TbA from m.TbA/],
    ['modules that differ in case', xml(`<module name="m">${B}</module><module name="M"><enum name="E"/></module>`), /cannot tell M from m/],
    ['a repeated constant', xml('<constalias name="N" value="1"/>'.repeat(2)), /N is also defined/],
    ['a repeated ref group', xml('<refgroup name="G" ref="TbA"/>'.repeat(2)), /G is also defined/],
    ['a repeated alias of a subtype', xml('<bean name="B"><bean name="C" alias="D"/><bean name="D"/></bean>'), /alias "D" of C/],
    ['a repeated alias of an item', items('<var name="A" alias="x"/><var name="B" alias="x"/>'), /alias "x" of E.B/],
    ['a repeated value', items('<var name="A" value="1"/><var name="B" value="1"/>'), /two items with the value 1/],
    ['a value beyond 32 bits', items('<var name="A" value="2147483648"/>'), /not a valid value for E.A/],
    ['a combination without flags', items('<var name="A"/><var name="B" value="A"/>'), /not a valid value for E.B/],
    ['an index on one record', xml(tableB('mode="one" index="id"')), /mode one cannot have the index/],
    ['two keys of a map', xml(tableB('mode="map" index="id+id"')), /mode map cannot have the index/],
    ['a validator after &', typed('int&ref=TbA'), /a.xlsx C2 Luban does not allow "&ref"/],
    ['&group without a value', typed('int&group'), /C2 &group has no value/],
    ['a group on a type', typed('int#group=s'), /C2 A type cannot have the attribute #group/],
    ['#seq', typed('(list#seq=;),int'), /C2 A type cannot have the attribute #seq/],
    ['a malformed range', typed('int#range=1..9'), /C2 #range=1..9 is not a range/],
    ['a validator on the wrong type', typed('string#range=[1,2]'), /C2 #range cannot check/],
    ['a set of lists', typed('set,list,int'), /C2 A set's element/],
    ['a list of empty beans', { ...xml('<bean name="B"/>'), ...typed('list,B') }, /C2 A list cannot hold B/],
    ["a list's unknown index", { ...xml(B), ...typed('(list#index=di),B') }, /C2 B has no field "di"/],
    ['a ref to no table', typed('int#ref=TbZ'), /C2 The ref names the table "TbZ"/],
    ['a ref to no index', typed('int#ref=v@TbA'), /C2 The ref "v@TbA" does not name an index/],
    ['a ref of another type', typed('string#ref=TbA'), /C2 The type string cannot refer to TbA.id/],
    ['a ref that a target cannot follow', { ...xml(tableB('group="s"')), ...typed('list,int#ref=TbB') }, /C2 A.v refers to TbB, which is not exported to the target client/],
    ['a group on a name', headed('##var¦id¦v#group=s', '##type¦int¦int'), /C1 Luban does not allow "group"/],
    ['& in a name', headed('##var¦id¦v&default=1', '##type¦int¦int'), /C1 Luban does not allow &/],
    ['an unknown tag in A1', headed('##var#colunm¦id', '##type¦int'), /A1 Luban does not allow "colunm"/],
    ['a variant of no field', headed('##var¦id¦v@en', '##type¦int'), /C1 "v@en" is a variant of a field that does not exist/],
    ['a title above the tables', listed('Our tables', TABLES, ROW), /A2 This sheet is skipped/],
    ['a list of tables without tags', listed('¦full_name', '¦TbA'), /No sheet in this definition file/],
    ['a misspelt column', listed(TABLES.replace('group', 'gruop'), `${ROW}¦s`), /F1 Luban does not expect a column "gruop"/],
    ['a cleared column name', listed(TABLES.replace('group', ''), `${ROW}¦s`), /F2 This value is in a column without a name/],
    ['a missing column', listed(TABLES.replace('¦input', ''), '¦TbA¦A¦true'), /There is no column "input"/],
    ['a table without a name', listed('##var¦value_type¦full_name¦input', '¦A¦¦a.xlsx'), /C2 This definition has no name/],
    ['a table of nothing but errors', { 'data/__tables__.xlsx': workbook({ S: [...rows(TABLES), [null, { error: '#REF!' }]] }) }, /B2 Rows that contain only/],
    ['a misspelt key in luban.conf', conf({ schemaFiles: undefined, schemaFile: [] }), /The file has no schemaFiles/],
    ['a text for a switch in luban.conf', conf({ groups: [{ names: ['c', 's'], default: 'true' }] }), /groups\[0\].default must be/],
    ['an unknown type of file', conf({ schemaFiles: [{ fileName: 'defs.xml', type: 'xml' }] }), /"xml" is not a type of schema file/],
    ["a target's unknown group", conf({ targets: [{ name: 'client', groups: ['C'] }, CONF.targets[1]] }), /no group "C"/],
    ['a missing data folder', conf({ dataDir: 'dta' }), /The data folder does not exist/],
  ];
  for (const [kind, files, expected] of REFUSED)
    it(`refuse ${kind}, and leave the output unchanged`, async () => {
      const folder = project();
      assert.deepEqual(await said(folder), []);
      const before = folder.text('client/tba.json');
      for (const [file, content] of Object.entries(files)) folder.write(file, content);
      const errors = (await said(folder)).filter((line) => line.startsWith('error'));
      assert.match(errors.join('\n'), expected);
      assert.equal(folder.text('client/tba.json'), before);
    });

  it('accept what Luban accepts', async () => {
    const folder = project({
      'defs.xml': `<schema version="2">${tableB('group="s" tags="a=1"')}<enum name="E" unique="0"><var name="A" value="0xFFFFFFFF"/><var name="B" value="-1"/>
        <mapper target="client" codeTarget="cs-bin"><option name="type" value="X"/></mapper></enum></schema><!-- <old/> -->`,
      ...listed(`${TABLES}¦index¦mode¦comment¦owner`, `${ROW}¦¦¦¦¦Ann`),
      ...typed('int?#ref=TbB#editor=slider&group=s&comment=x&tags=y'),
    });
    assert.deepEqual([await said(folder), folder.json('server/tbb.json')], [[], [{ id: 1 }]]);
  });

  it('count on from the last number after a combination of flags', async () => {
    const folder = project({
      ...items(
        '<var name="A" value="2"/><var name="B" value="8"/><var name="AB" value="A|B"/><var name="C"/>',
        'flags="1"',
      ),
      ...headed('##var¦id¦v', '##type¦int¦E', '¦1¦C'),
    });
    assert.deepEqual([await said(folder), folder.json('client/tba.json')], [[], [{ id: 1, v: 9 }]]);
  });

  it('warn of an unknown group on a field, and of a bean whose group hides nothing', async () => {
    assert.deepEqual(await said(project(typed('int&group=cs'))), [
      'warning data/a.xlsx C2 luban.conf has no group "cs" (A.v)',
    ]);
    assert.deepEqual(await said(project({ ...xml(B.replace('>', ' group="s">')), ...typed('B?') })), [
      'warning defs.xml Line 2: The group of B does not stop its values in TbA from being exported to the target client',
    ]);
  });

  it('remove an output only when they are understood', async () => {
    const folder = project({ 'data/#Other.xlsx': book('##var¦id', '##type¦int', '¦1') });
    await folder.once();
    for (const [content, status, isKept] of [
      [book('Our tables', TABLES, ROW), 1, true],
      [book(TABLES, `${ROW}¦x`), 1, true],
      [workbook({ S: [] }), 0, true],
      [book(TABLES, `${ROW}¦s`), 0, false],
    ] as const) {
      folder.write('data/__tables__.xlsx', content);
      assert.deepEqual([(await folder.once()).status, folder.has('client/tba.json')], [status, isKept]);
    }
  });
});

describe("the data folder of Luban's project", () => {
  it('has a notice for a workbook that no table reads', async () => {
    const other = book('##var¦id');
    const folder = project({ 'data/new/b.xlsx': other, 'data/_draft.xlsx': other });
    assert.deepEqual(await said(folder), ['notice data/new/b.xlsx No table reads this workbook']);
    folder.write(CONFIG, { ...folder.json(CONFIG), ignore: ['data/new'] });
    assert.deepEqual(await said(folder), []);
  });

  it('has a warning for a row of errors and for a moved header, and an error for an error beside a value', async () => {
    const [header, failed] = [rows('##var¦id¦v', '##type¦int¦int', '¦1¦5'), { error: '#N/A' }];
    const folder = project({
      'data/a.xlsx': workbook({ S: [...header, [null, null, failed]], T: [['Title'], ...header] }),
    });
    assert.deepEqual(await said(folder), [
      'warning data/a.xlsx C4 Rows that contain only Excel errors are skipped: 1 in this sheet',
      'warning data/a.xlsx A2 This sheet is skipped, because its header does not start in A1',
    ]);
    assert.deepEqual(folder.json('client/tba.json'), [{ id: 1, v: 5 }]);
    folder.write('data/a.xlsx', workbook({ S: [...header, [null, 2, failed]] }));
    assert.match((await said(folder)).join('\n'), /^error data\/a.xlsx C4/);
  });
});

describe('an attribute that only older versions of Luban accept', () => {
  it('is a notice, so that their projects still build', async () => {
    const folder = project(xml('<bean name="B"><var name="id" type="int" ref="TbA"/></bean>'));
    assert.match((await said(folder)).join('\n'), /^notice defs.xml .*"ref" of a field has no effect.*$/);
    assert.ok(folder.has('client/tba.json'));
  });
});
