import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { sidesConf } from '../support/luban-project.js';

const OUTPUTS = [
  { target: 'client', format: 'cs-bin', folder: 'gen' },
  { target: 'client', format: 'bin', folder: 'out' },
];

const project = (more: string, options: object = {}, target: object = {}) =>
  new Folder({
    [CONFIG]: { luban: { conf: 'luban.conf', outputs: OUTPUTS, options } },
    'luban.conf': { ...sidesConf(), targets: [{ name: 'client', groups: ['c'], ...target }] },
    'defs.xml': `<module name=""><bean name="Item"><var name="max_hp" type="int"/></bean>
      <table name="TbItem" value="Item" input="*@none.json"/>${more}</module>`,
    'data/none.json': '[]',
  });

const bean = (name: string, ...fields: string[]) =>
  `<bean name="${name}">${fields.map((field) => `<var name="${field}" type="int"/>`).join('')}</bean>`;
const mapped = (
  options: string,
) => `<bean name="V"><mapper target="client" codeTarget="cs-bin">${options}</mapper></bean>
  <bean name="User"><var name="v" type="V"/></bean>`;

describe("names in Luban's C#", () => {
  const refusals: [what: string, make: () => Folder, message: RegExp][] = [
    ['a keyword as a field', () => project(bean('A', 'class')), /"class" is a keyword/],
    ['a keyword as a module', () => project(`<module name="event">${bean('A')}</module>`), /"event" is a keyword/],
    ['a keyword as an item', () => project('<enum name="E"><var name="null"/></enum>'), /"null" is a keyword/],
    ['a field that is no identifier', () => project(bean('A', '_1st')), /"_1st" is not a valid name/],
    ['two fields with one name in C#', () => project(bean('A', 'max_hp', 'maxHp')), /"MaxHp" for two things/],
    ['a field that is named like its bean', () => project(bean('Cost', 'cost')), /"Cost" for two things/],
    [
      'two tables with one property',
      () => project('<table name="tb_item" value="Item" input="*@none.json"/>'),
      /"TbItem" for two things/,
    ],
    ['a type that is named like the manager', () => project(bean('tables')), /a module or the manager/],
    [
      'a type that is named like a module',
      () => project(`<module name="Item">${bean('A')}</module>`),
      /a module or the manager/,
    ],
    [
      'a top module that is no namespace',
      () => project('', {}, { topModule: 'my-game' }),
      /"my-game" is not a valid name/,
    ],
    ['an unknown code style', () => project('', { codeStyle: 'kebab' }), /codeStyle has the unknown value "kebab"/],
    [
      'a mapper without a type',
      () => project(mapped('<option name="constructor" value="Make.V"/>')),
      /the mapper of V/,
    ],
    ['a mapper without a constructor', () => project(mapped('<option name="type" value="Vec"/>')), /the mapper of V/],
    [
      'a key that the target does not get',
      () =>
        project(
          '<bean name="A"><var name="id" type="int" group="s"/></bean><table name="TbA" value="A" input="*@none.json"/>',
        ),
      /the key of TbA is not exported/,
    ],
  ];
  for (const [what, make, message] of refusals)
    it(`refuses ${what}`, async () => {
      const { ok, diagnostics } = await make().once();
      assert.equal(ok, false);
      assert.match(diagnostics.map((found) => found.message).join('\n'), message);
    });

  const styles: [options: object, name: string][] = [
    [{}, 'MaxHp'],
    [{ codeStyle: 'none', 'cs-bin.codeStyle': 'java-default' }, 'maxHp'],
    [{ codeStyle: 'none', 'namingConvention.property': 'upper' }, 'MAX_HP'],
    [{ 'namingConvention.cs-simple-json.property': 'none', 'namingConvention.field': 'none' }, 'MaxHp'],
  ];
  for (const [options, name] of styles)
    it(`calls a field ${name} with the options ${JSON.stringify(options)}`, async () => {
      const folder = project('', options);
      await folder.once();
      assert.match(readFileSync(join(folder.root, 'gen/Item.cs'), 'utf8'), new RegExp(`public readonly int ${name};`));
    });

  it('leaves out an addition whose name a table has', async () => {
    const folder = project('<table name="Lazy" value="Item" input="*@none.json"/>');
    await folder.once();
    assert.doesNotMatch(readFileSync(join(folder.root, 'gen/Tables.Additions.cs'), 'utf8'), / Lazy\(/);
    assert.match(readFileSync(join(folder.root, 'gen/Tables.Additions.cs'), 'utf8'), / LoadAsync\(/);
  });
});
