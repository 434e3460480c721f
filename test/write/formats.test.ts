import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import { decode, encode } from '../../src/write/formats.js';
import { parseNear } from '../../src/write/json-near.js';
import { encodeJson } from '../../src/write/json.js';

const OPTIONS = { indent: 2, legacy: false };
const plain = fc.jsonValue({ maxDepth: 3, stringUnit: 'grapheme' }).map((value) => JSON.parse(JSON.stringify(value)));

describe('output formats', () => {
  it('writes any value exactly as JSON.stringify does', () => {
    const odd = fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code)) });
    const value = fc.oneof(
      fc.jsonValue(),
      odd,
      fc.integer(),
      fc.tuple(fc.integer(), fc.nat(6)).map(([units, places]) => units / 10 ** places),
      fc.double(),
      fc.string({ minLength: 190, maxLength: 210 }),
    );
    const records = fc.array(fc.dictionary(fc.constantFrom('a', '名', 'q"', '1', '__proto__'), value));
    const property = fc.property(fc.oneof(value, records), fc.nat(8), (data, indent) =>
      assert.deepEqual(encodeJson(data, indent, false), Buffer.from(JSON.stringify(data, null, indent))),
    );
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  it('writes long tables exactly as JSON.stringify does', () => {
    const long = fc.array(plain, { minLength: 90, maxLength: 320, size: 'max' });
    const property = fc.property(long, fc.constantFrom(0, 2, 4), (items, indent) => {
      const keyed = Object.fromEntries(
        items.map((item, i) => [i === 150 ? '__proto__' : i % 2 ? `k${i}` : 1000 - i, item]),
      );
      for (const data of [items, keyed])
        assert.equal(encodeJson(data, indent, true).toString(), `${JSON.stringify(data, null, indent)}\n`);
    });
    fc.assert(property, { seed: 2, numRuns: 20 });
  });

  it('parses an old output beside the new one just as it parses alone', () => {
    const records = Array.from({ length: 300 }, (_, id) => ({ id, text: `名,\n  {"${id}`, list: [{ id }] }));
    let spared = 0;
    const property = fc.property(fc.nat(300), fc.nat(3), fc.nat(3), fc.boolean(), (at, drops, adds, isKeyed) => {
      const edited = records.toSpliced(
        at,
        drops,
        ...records.slice(0, adds).map((record) => ({ ...record, id: -1 - record.id })),
      );
      const [before, after] = [records, edited].map((list) =>
        isKeyed ? Object.fromEntries(list.map((record) => [record.id, record])) : list,
      );
      const parsed = parseNear(encodeJson(before!, 2, true), encodeJson(after!, 2, true), after!, 2);
      if (parsed === undefined) return;
      spared++;
      assert.equal(JSON.stringify(parsed), JSON.stringify(before));
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
    assert.ok(spared > 120);
  });

  it('reads back what it writes as YAML and MessagePack', () => {
    const property = fc.property(
      plain.filter((value) => !JSON.stringify(value).includes('__proto__')),
      (value) => {
        for (const format of ['yaml', 'msgpack'] as const)
          assert.deepEqual(decode(encode([value], { format }, OPTIONS), { format }), [value]);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 200 });
  });

  it('writes Lua that reads back, whatever the keys and strings', () => {
    const data = { end: ['a"\\\n\u00001', -1.5e-7, null, true], 1001: { 名: '剑', ok_1: false } };
    assert.deepEqual(decode(encode(data, { format: 'lua' }, OPTIONS), { format: 'lua' }), data);
    assert.equal(
      Buffer.from(encode({ 1: [1], a: 'x' }, { format: 'lua' }, { ...OPTIONS, indent: 0 })).toString(),
      'return {["1"]={1},a="x"}\n',
    );
  });

  it('quotes what an older YAML reader would take for something else', () => {
    assert.equal(
      Buffer.from(encode(['no', '10:30:00', '2026-03-01', '=', 1e-7], { format: 'yaml' }, OPTIONS)).toString(),
      '- "no"\n- "10:30:00"\n- "2026-03-01"\n- "="\n- 1.0e-7\n',
    );
  });
});
