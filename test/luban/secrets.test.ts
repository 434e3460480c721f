import assert from 'node:assert/strict';
import { build } from '../../src/library.js';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { rows, SIDES, sidesConf } from '../support/luban-project.js';
import { type Random, seeded } from '../support/random.js';
import { type Rows, type SheetSpec, workbook } from '../support/workbook.js';

const turned = (grid: Rows): Rows =>
  Array.from({ length: Math.max(...grid.map((row) => row.length)) }, (_, i) => grid.map((row) => row[i] ?? null));

/** Makes up a project. Every name and value that only the server may have contains the word "secret". */
class Game {
  readonly xml: string[] = [];
  readonly files: Record<string, Buffer> = {};
  readonly values: string[] = [];
  private count = 0;

  constructor(private readonly random: Random) {}

  name = (isSecret: boolean) => `${isSecret ? 'secret' : 'open'}${this.count++}`;

  /** A field, and the values that fill it in order. */
  field(isInSecret: boolean, depth: number) {
    const group = this.random.pick(['', '', 's', 's', 'c,s']);
    const isSecret = isInSecret || group === 's';
    return { name: this.name(isSecret), group, ...this.type(isSecret, depth) };
  }

  type(isSecret: boolean, depth: number): { type: string; tokens: string[] } {
    const kind = this.random.pick(depth > 1 ? ['text'] : ['text', 'text', 'bean', 'subtype', 'list', 'map']);
    if (kind === 'text') {
      this.values.push(`${this.name(isSecret)}v`);
      return { type: 'string', tokens: this.values.slice(-1) };
    }
    if (kind === 'list' || kind === 'map') {
      const { type, tokens } = this.type(isSecret, depth + 1);
      return kind === 'list'
        ? { type: `list,${type}`, tokens: [...tokens, '}'] }
        : { type: `map,int,${type}`, tokens: ['1', ...tokens, '}'] };
    }
    const [type, subtype] = [`B${this.name(isSecret)}`, `B${this.name(isSecret)}`];
    const own = [this.field(isSecret, depth + 1), this.field(isSecret, depth + 1)];
    const added = kind === 'subtype' ? [this.field(isSecret, depth + 1)] : [];
    const child = kind === 'subtype' ? `<bean name="${subtype}">${vars(added)}</bean>` : '';
    this.xml.push(`<bean name="${type}" group="${isSecret ? 's' : ''}">${vars(own)}${child}</bean>`);
    return { type, tokens: [...(child ? [subtype] : []), ...[...own, ...added].flatMap(({ tokens }) => tokens)] };
  }

  table(marks: 'xml' | 'type' | 'row' | 'last', isSecret: boolean) {
    const name = `T${this.name(isSecret)}`;
    const fields = [this.field(isSecret, 0), this.field(isSecret, 0), this.field(isSecret, 0)];
    const line = (tag: string | null, id: string | null, cell: (field: (typeof fields)[0]) => string) => [
      tag,
      id,
      ...fields.map((field) => cell(field) || null),
    ];
    const isVertical = marks === 'last' || this.random.int(2) === 0;
    const groups = line('##group', null, ({ group }) => group);
    const grid = [
      line(
        isVertical ? '##column#var' : '##var',
        'id',
        (field) => `${field.name}${field.type === 'string' ? '' : '#sep=;'}`,
      ),
      line('##type', 'int', ({ type, group }) => (marks === 'type' && group ? `${type}&group=${group}` : type)),
      ...(marks === 'row' ? [groups] : []),
      line(null, '1', ({ tokens }) => tokens.join(';')),
      ...(marks === 'last' ? [groups] : []),
    ];
    this.files[`data/${name}.xlsx`] = workbook({ S: isVertical ? turned(grid) : grid });
    if (marks === 'xml') this.xml.push(`<bean name="${name}"><var name="id" type="int"/>${vars(fields)}</bean>`);
    this.xml.push(
      `<table name="Tb${name}" value="${name}" input="${name}.xlsx" readSchemaFromFile="${marks !== 'xml'}" group="${isSecret ? 's' : ''}"/>`,
    );
  }
}

const vars = (fields: { name: string; type: string; group: string }[]) =>
  fields.map(({ name, type, group }) => `<var name="${name}" type="${type}" group="${group}"/>`).join('');

async function built(xml: string, files: object, languages: string[] = []) {
  const folder = new Folder({
    [CONFIG]: {
      luban: { conf: 'luban.conf', outputs: [...SIDES, { target: 'client', format: 'bin', folder: 'client' }] },
      codegen: languages.map((language) => ({ language, output: `client/code.${language}`, target: 'client' })),
    },
    'luban.conf': sidesConf(),
    'defs.xml': `<module>${xml}</module>`,
    ...files,
  });
  const { report } = await build(undefined, { cwd: folder.root });
  const said = report.diagnostics.map(({ severity, cell, code }) => `${severity} ${cell} ${code}`);
  return { said, client: folder.snapshot('client'), server: folder.snapshot('server') };
}

describe("Luban's groups", () => {
  for (let seed = 1; seed <= 12; seed++)
    it(`keep the server's values from the client's json, bin and code (seed ${seed})`, async () => {
      const random = seeded(seed);
      const game = new Game(random);
      for (const marks of ['xml', 'type', 'row', 'last'] as const) game.table(marks, false);
      game.table(random.pick(['xml', 'row']), true);
      const language = random.pick(['typescript', 'csharp', 'go', 'python']);
      const { said, client, server } = await built(game.xml.join('\n'), game.files, [language]);
      assert.deepEqual(said, []);
      assert.match(client[`code.${language}`]!, /open/i);
      assert.doesNotMatch(JSON.stringify(client), /secret/i);
      const holding = (files: object, value: string) =>
        Object.values(files).filter((text) => text.includes(value)).length;
      for (const value of game.values)
        assert.deepEqual(
          [value, holding(server, value), holding(client, value)],
          [value, 1, value.startsWith('open') ? 2 : 0],
        );
    });

  const HEADED = '<table name="TbA" value="A" input="a.xlsx" readSchemaFromFile="1"/>';
  const [NAMES, TYPES, RECORD, MARKS] = ['##var¦id¦a¦b', '##type¦int¦string¦string', '¦1¦x¦secret', '##group¦¦¦s'];
  const IGNORED: [kind: string, sheets: Record<string, SheetSpec>, said: string][] = [
    ['below the records', { S: rows(NAMES, TYPES, RECORD, MARKS) }, 'D4 invalid-definition'],
    ['in a second row', { S: rows(NAMES, TYPES, '##group¦¦c', MARKS, RECORD) }, 'D4 invalid-definition'],
    ['in a misspelt row', { S: rows(NAMES, TYPES, '##gruop¦¦¦s', RECORD) }, 'D3 invalid-definition'],
    ['in a later sheet', { S: rows(NAMES, TYPES), T: rows(NAMES, TYPES, MARKS, RECORD) }, 'D3 invalid-definition'],
    [
      'merged over two fields',
      { S: { rows: rows(NAMES, TYPES, '##group¦¦s', RECORD), merges: ['C3:D3'] } },
      'C3 invalid-definition',
    ],
    [
      'that is an error',
      { S: [...rows(NAMES, TYPES), ['##group', null, null, { error: '#REF!' }], ...rows(RECORD)] },
      'D3 error-cell',
    ],
  ];
  for (const [kind, sheets, expected] of IGNORED)
    it(`stop the table for a mark ${kind}`, async () => {
      const { said, client } = await built(HEADED, { 'data/a.xlsx': workbook(sheets) });
      assert.deepEqual([said, client], [[`error ${expected}`], {}]);
    });

  it('warn of a mark that the bean does not have, and only of that', async () => {
    const said = async (group: string) => {
      const fields = vars([
        { name: 'id', type: 'int', group: '' },
        { name: 'b', type: 'string', group },
      ]);
      const xml = `<bean name="A">${fields}</bean><table name="TbA" value="A" input="a.xlsx"/>`;
      return (await built(xml, { 'data/a.xlsx': workbook({ S: rows(NAMES, MARKS, RECORD) }) })).said;
    };
    assert.deepEqual([await said(''), await said('s')], [['warning D2 invalid-definition'], []]);
  });

  it('count after the values of a sheet that is read without its project', async () => {
    const folder = new Folder({
      [CONFIG]: {
        tasks: [
          { input: 'a.xlsx', layout: 'table', output: SIDES.map(({ target }) => ({ path: `${target}.json`, target })) },
        ],
      },
      'a.xlsx': workbook({ S: turned(rows('##column#var¦id¦a¦b', TYPES, RECORD, MARKS)) }),
    });
    await build(undefined, { cwd: folder.root });
    assert.deepEqual([folder.json('client.json'), folder.json('server.json')[0].b], [[{ id: 1, a: 'x' }], 'secret']);
  });
});
