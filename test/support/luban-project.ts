import { Folder } from './folder.js';
import { CONFIG } from './game.js';
import { type Rows, workbook } from './workbook.js';

/** Rows of cells between bars. A cell that is a plain number is stored as one. */
export const rows = (...lines: string[]): Rows =>
  lines.map((line) =>
    line.split('¦').map((cell) => (cell === '' ? null : /^-?\d{1,15}(\.\d+)?$/.test(cell) ? Number(cell) : cell)),
  );
export const book = (...lines: string[]) => workbook({ S: rows(...lines) });

export const CONF = `{ // Luban allows comments.
  "groups": [{ "names": ["c"], "default": true }, { "names": ["s"], "default": true }],
  "schemaFiles": [{ "fileName": "defines", "type": "" }, { "fileName": "Datas/__tables__.xlsx", "type": "table" },
    { "fileName": "Datas/__beans__.xlsx", "type": "bean" }, { "fileName": "Datas/__enums__.xlsx", "type": "enum" }],
  "DataDir": "datas",
  "targets": [{ "name": "client", "groups": ["c"] }, { "name": "server", "groups": ["s"] }],
}`;

export const definitions = (more = '') => `<module name="">
  <bean name="vec2" sep=","><var name="x" type="float"/><var name="y" type="float"/></bean>
  <bean name="Shape"><bean name="Circle" alias="圆"><var name="r" type="int"/></bean><bean name="Box"><var name="at" type="vec2"/></bean></bean>
  <constalias name="MAX" value="99"/>${more}</module>`;

export const items = (...lines: string[]) =>
  book('##var¦id¦name¦quality¦seed', '##type¦int¦string¦Quality¦int&group=s', ...lines);
export const costs = (...fields: string[]) =>
  book(
    '##var¦full_name¦sep¦[*fields¦fields]',
    '##var¦¦¦name¦type',
    ...fields.map((field, i) => (i === 0 ? `¦item.Cost¦:¦${field}` : `¦¦¦${field}`)),
  );

export const OUTPUTS = [
  { target: 'client', format: 'bin', folder: 'bin' },
  { target: 'server', format: 'json', folder: 'json' },
];

/** A project with a table of items, and whatever else is given. */
export function lubanProject(files: Record<string, string | Buffer> = {}, options: object = {}) {
  return new Folder({
    [CONFIG]: { luban: { conf: 'Luban/luban.conf', outputs: OUTPUTS, ...options } },
    'Luban/luban.conf': CONF,
    'Luban/Defines/common.xml': definitions(),
    'Luban/Datas/__tables__.xlsx': book(
      '##var¦full_name¦value_type¦read_schema_from_file¦input',
      '¦item.TbItem¦Item¦true¦S@Items.xlsx',
    ),
    'Luban/Datas/__beans__.xlsx': costs('id¦int#ref=item.TbItem', 'count¦int'),
    'Luban/Datas/__enums__.xlsx': book(
      '##var¦full_name¦flags¦[*items¦¦items]',
      '##var¦¦¦name¦alias¦value',
      '¦item.Quality¦¦WHITE¦白',
      '¦¦¦GOLD¦金',
      '¦Access¦true¦READ¦¦1',
      '¦¦¦WRITE¦¦0x2',
      '¦¦¦ALL¦¦READ|WRITE',
    ),
    'Luban/Datas/items.xlsx': items('¦1¦剑¦金¦7', '¦200¦Axe'),
    ...Object.fromEntries(Object.entries(files).map(([file, content]) => [`Luban/${file}`, content])),
  });
}

export const SIDES = ['client', 'server'].map((target) => ({ target, format: 'json', folder: target }));

/** A luban.conf with a client and a server, the definitions in defs.xml, and the workbooks in data. */
export const sidesConf = (...schemaFiles: object[]) => ({
  groups: ['c', 's'].map((name) => ({ names: [name], default: true })),
  schemaFiles: [{ fileName: 'defs.xml', type: '' }, ...schemaFiles],
  dataDir: 'data',
  targets: [
    { name: 'client', groups: ['c'] },
    { name: 'server', groups: ['s'] },
  ],
});
