import assert from 'node:assert/strict';
import { loadProject } from '../../src/config/load.js';
import { Engine } from '../../src/engine/engine.js';
import { fieldAt, type TypeModel } from '../../src/model/type-model.js';
import { Folder } from '../support/folder.js';
import { CONFIG } from '../support/game.js';
import { book, definitions, lubanProject } from '../support/luban-project.js';

async function modelOf(folder: Folder, target?: string): Promise<TypeModel> {
  const engine = new Engine(await loadProject({ cwd: folder.path('.') }), { mode: 'once', cache: true });
  try {
    const { diagnostics } = (await engine.build()).state;
    assert.deepEqual(diagnostics, []);
    return JSON.parse(JSON.stringify(engine.typeModel(target)));
  } finally {
    await engine.close();
  }
}

const project = (sheets: Record<string, string[]>, ...tasks: object[]) =>
  new Folder({
    ...Object.fromEntries(Object.entries(sheets).map(([name, lines]) => [`${name}.xlsx`, book(...lines)])),
    [CONFIG]: {
      tasks: Object.keys(sheets).map((name, i) => ({
        input: `${name}.xlsx`,
        layout: 'table',
        output: `${name}.json`,
        ...tasks[i],
      })),
      codegen: [{ language: 'typescript', output: 'types.ts' }],
    },
  });

const field = (model: TypeModel, ...path: string[]) => fieldAt(model, model.tables[0]!.record, path)!;
const idOf = (type: object) => (type as { id: string }).id;
const namesIn = (model: TypeModel, id: string) => model.records[id]!.fields.map(({ name }) => name);
const variant = (kind: string, name: string) => ({
  properties: { kind: { const: kind }, [name]: { type: 'integer' } },
});
const TYPED = { key: 'id', convention: { rows: ['names', 'types', 'captions'] } };

describe('the type model', () => {
  it('has the widths, captions, enums, links and indexes of a type row, also from the cache', async () => {
    const items = [
      'id¦kind¦code¦rate¦exact¦big¦rank¦parts¦day¦free',
      'long¦string index¦string unique¦float=1¦double[]¦int¦enum(Low=1|High=2)¦ref(items)[]¦date¦',
      '编号¦种类¦代码¦概率¦精确¦大数¦等级¦部件¦日期¦备用',
      '1¦arm¦a¦0.5¦1.5¦5000000000¦High¦1¦2026-03-01¦7',
    ];
    const folder = project({ items }, TYPED);
    const model = await modelOf(folder);
    const { mode, key, indexes } = model.tables[0]!;
    assert.deepEqual([mode, key], ['keyed', ['id']]);
    assert.deepEqual(indexes, [
      { fields: [['kind']], isUnique: false },
      { fields: [['code']], isUnique: true },
    ]);
    assert.deepEqual(field(model, 'id'), {
      name: 'id',
      type: { kind: 'integer', width: 'int64' },
      isRequired: true,
      caption: '编号',
    });
    assert.deepEqual(
      [field(model, 'rate').type, field(model, 'rate').default],
      [{ kind: 'float', width: 'float32' }, 1],
    );
    assert.deepEqual(field(model, 'exact').type, { kind: 'list', item: { kind: 'float', width: 'float64' } });
    assert.deepEqual(field(model, 'big').type, { kind: 'integer' }, 'its value does not fit 32 bits');
    assert.deepEqual(model.enums[idOf(field(model, 'rank').type)]!.members, [
      { name: 'Low', value: 1, labels: ['Low'] },
      { name: 'High', value: 2, labels: ['High'] },
    ]);
    assert.deepEqual((field(model, 'parts').type as any).item.links, [{ table: 'items' }]);
    assert.deepEqual(field(model, 'day').type, { kind: 'date', form: 'date-or-date-time' });
    assert.deepEqual(field(model, 'free').type, { kind: 'integer' });
    assert.deepEqual(await modelOf(folder), model);
  });

  it('has the unions, recursive records, maps and tuples of a schema, without what a target does not get', async () => {
    const node = { $ref: '#/$defs/node' };
    const properties = {
      id: { type: 'integer', format: 'int32', description: 'The id.' },
      kind: { type: 'string', 'x-index': true },
      secret: { type: 'string', 'x-targets': ['server'] },
      effect: {
        type: 'object',
        oneOf: [variant('heal', 'hp'), variant('hit', 'power')],
      },
      left: node,
      right: node,
      prices: {
        type: 'object',
        propertyNames: { 'x-ref': 'items.kind' },
        additionalProperties: { type: ['number', 'null'] },
      },
      pair: { type: 'array', items: [{ type: 'string' }, { type: 'boolean' }] },
    };
    const schema = {
      type: 'object',
      additionalProperties: { type: 'object', properties },
      $defs: { node: { title: 'Node', type: 'object', properties: { kids: { type: 'array', items: node } } } },
    };
    const output = [
      { path: 'client.json', target: 'client', array: true, wrap: 'rows' },
      { path: 'server.json', target: 'server' },
    ];
    const folder = project(
      { items: ['id¦kind¦secret¦extra', '1¦a¦b¦2'] },
      { name: 'items', key: 'id', schema, output },
    );
    const model = await modelOf(folder, 'client');
    const { record, outputs, indexes } = model.tables[0]!;
    assert.deepEqual(outputs, [
      { path: folder.path('client.json'), format: 'json', target: 'client', shape: { array: true, wrap: ['rows'] } },
    ]);
    assert.deepEqual(indexes, [{ fields: [['kind']], isUnique: false }]);
    assert.deepEqual(namesIn(model, idOf(record)), [
      'id',
      'kind',
      'effect',
      'left',
      'right',
      'prices',
      'pair',
      'extra',
    ]);
    assert.deepEqual(field(model, 'extra').type, { kind: 'integer' });
    const { discriminator, variants } = model.records[idOf(field(model, 'effect').type)]!.union!;
    assert.equal(discriminator, 'kind');
    assert.deepEqual(
      variants.map(({ tags, record: id }) => [tags, namesIn(model, id)]),
      [
        [['heal'], ['kind', 'hp']],
        [['hit'], ['kind', 'power']],
      ],
    );
    assert.deepEqual(field(model, 'right', 'kids').type, { kind: 'list', item: field(model, 'left').type });
    const { key, value } = field(model, 'prices').type as any;
    assert.deepEqual([key.links, value], [[{ table: 'items', column: 'kind' }], { kind: 'float', isNullable: true }]);
    assert.deepEqual((field(model, 'pair').type as any).items, [{ kind: 'string' }, { kind: 'boolean' }]);
    assert.doesNotMatch(JSON.stringify(model), /secret/);
    assert.deepEqual(field(await modelOf(folder), 'secret').targets, ['server']);
  });

  it('leaves out a variant that a target does not get', async () => {
    const oneOf = [
      variant('heal', 'hp'),
      variant('hit', 'power'),
      { ...variant('cheat', 'gold'), 'x-targets': ['server'] },
    ];
    const output = ['client', 'server'].map((target) => ({ path: `${target}.json`, target }));
    const schema = { type: 'array', items: { type: 'object', oneOf } };
    const folder = project({ effects: ['kind¦hp', 'heal¦1'] }, { schema, output });
    const tagsFor = async (target: string) => {
      const model = await modelOf(folder, target);
      return model.records[idOf(model.tables[0]!.record)]!.union!.variants.flatMap(({ tags }) => tags);
    };
    assert.deepEqual(await tagsFor('client'), ['heal', 'hit']);
    assert.deepEqual(await tagsFor('server'), ['heal', 'hit', 'cheat']);
  });

  it('ends for a union whose variants hold the union again', async () => {
    const node = { $ref: '#/$defs/node' };
    const branch = (kind: string) => ({ properties: { kind: { const: kind }, next: { ...node } } });
    const $defs = { node: { type: 'object', oneOf: [branch('and'), branch('or')] } };
    const model = await modelOf(project({ rules: ['kind', 'and'] }, { schema: { type: 'array', items: node, $defs } }));
    assert.deepEqual(field(model, 'next', 'next', 'next').type, field(model, 'next', 'next').type);
  });

  it('takes the types of plain tables and of settings from their data', async () => {
    const folder = project(
      { levels: ['level¦stats.atk', '1¦0.5', '2'], tuning: ['speed¦3'] },
      {},
      { layout: 'keypath' },
    );
    const model = await modelOf(folder);
    assert.deepEqual(
      model.tables.map(({ mode }) => mode),
      ['list', 'settings'],
    );
    assert.deepEqual([field(model, 'level').isRequired, field(model, 'stats').isRequired], [true, false]);
    assert.deepEqual(field(model, 'stats', 'atk').type, { kind: 'float' });
    assert.deepEqual(namesIn(model, idOf(model.tables[1]!.record)), ['speed']);
  });

  it("has the enums, widths, subtypes, keys and refs of Luban's definitions", async () => {
    const more = '<bean name="Bag"><var name="a" type="array,long"/><var name="m" type="map,int,datetime"/></bean>';
    const folder = lubanProject({ 'Defines/common.xml': definitions(more) });
    const model = await modelOf(folder, 'client');
    const { mode, key, record } = model.tables[0]!;
    assert.deepEqual([mode, key, record], ['keyed', ['id'], { kind: 'record', id: 'item.Item' }]);
    assert.deepEqual(namesIn(model, 'item.Item'), ['id', 'name', 'quality']);
    assert.deepEqual(field(model, 'quality').type, { kind: 'enum', id: 'item.Quality' });
    assert.deepEqual(model.enums['item.Quality']!.members[1], { name: 'GOLD', value: 1, labels: ['金'] });
    assert.deepEqual([model.enums.Access!.isFlags, model.enums.Access!.members[2]!.value], [true, 3]);
    const int = { kind: 'integer', width: 'int32' };
    assert.deepEqual(model.records['item.Cost']!.fields[0]!.type, { ...int, links: [{ table: 'item.TbItem' }] });
    assert.deepEqual(model.records.Shape!.union!.variants[0], { tags: ['Circle'], record: 'Circle' });
    assert.equal(model.records.Circle!.parent, 'Shape');
    assert.deepEqual(
      model.records.Bag!.fields.map(({ type }) => type),
      [
        { kind: 'list', item: { kind: 'integer', width: 'int64' }, collection: 'array' },
        { kind: 'map', key: int, value: { kind: 'date', form: 'unix-seconds' }, isPairs: true },
      ],
    );
    assert.deepEqual(field(await modelOf(folder), 'seed').targets, ['server']);
  });
});
