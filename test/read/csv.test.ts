import assert from 'node:assert/strict';
import { clean, convertFile, listOf } from '../support/convert.js';

const csv = (content: string | Buffer, options = {}) =>
  convertFile(Buffer.from(content), { file: 'a.csv', layout: 'table', ...options });
const TEXT = 'id,name,rate\n1,"剑, ""大""",0.5\n2,"a\nb",2\n';
const DATA = [
  { id: 1, name: '剑, "大"', rate: 0.5 },
  { id: 2, name: 'a\nb', rate: 2 },
];

describe('text files', () => {
  const SAVED: Record<string, string | Buffer> = {
    'UTF-8': TEXT,
    'a byte-order mark': `\ufeff${TEXT}`,
    'UTF-16 LE': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
    'UTF-16 BE': Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16(),
    'CR LF': TEXT.replaceAll('\n', '\r\n'),
    'CR alone': TEXT.replaceAll('\n', '\r'),
    'semicolons and decimal commas': 'id;name;rate\n1;"剑, ""大""";0,5\n2;"a\nb";2',
    'spaces after the commas': 'id, name, rate\n1, "剑, ""大""", 5.0E-01\n2, "a\nb", 2',
    tabs: 'id\tname\trate\n1\t"剑, ""大"""\t0.5\n2\t"a\nb"\t2',
    "Excel's sep= line": 'sep=|\nid|name|rate\n1|"剑, ""大"""|0.5\n2|"a\nb"|2',
  };
  for (const [title, content] of Object.entries(SAVED))
    it(`reads ${title}`, async () => assert.deepEqual(await clean(csv(content)), DATA));

  it('keeps as text what a number would spoil', async () => {
    assert.deepEqual(await clean(csv('a,b,c,d\n007,1e5,12345678901234567890,TRUE')), [
      { a: '007', b: '1e5', c: '12345678901234567890', d: true },
    ]);
  });

  it('gives a schema the text as it was written', async () => {
    const schema = listOf({
      version: { type: 'string' },
      ids: { type: 'array', items: { type: 'integer' } },
      gold: { type: 'number' },
    });
    assert.deepEqual(await clean(csv('version;ids;gold\n1,10;1,2;1.234,5', { schema })), [
      { version: '1,10', ids: [1, 2], gold: 1234.5 },
    ]);
  });

  it('asks for the encoding of bytes that are not UTF-8, and reads them with it', async () => {
    for (const [encoding, hex, name] of [
      ['gbk', 'bda3', '剑'],
      ['Shift-JIS', '8c95', '剣'],
      ['windows-1252', '80e9', '€é'],
      ['cp949', 'b0cb', '검'],
    ] as const) {
      const bytes = Buffer.concat([Buffer.from('name\n'), Buffer.from(hex, 'hex')]);
      const [refusal] = (await csv(bytes)).diagnostics;
      assert.equal(refusal?.message, 'The file is not valid UTF-8 (see line 2)');
      assert.match(refusal.hint!, /`encoding` option/);
      assert.deepEqual(await clean(csv(bytes, { encoding })), [{ name }]);
    }
  });

  it('takes no decimal mark from a column that may be a list or a version', async () => {
    const schema = listOf({ v: { type: 'number' } });
    for (const text of ['v;w\n1.125;1,2', 'v;w\n1,250;1.2'])
      assert.deepEqual((await csv(text, { schema })).codes, ['A2 ambiguous-value']);
    assert.deepEqual(await clean(csv('v;w\n1,250;1.2\n0,5;1.3')), [
      { v: 1.25, w: 1.2 },
      { v: 0.5, w: 1.3 },
    ]);
  });

  it('keeps the keys 1.1 and 1.10 apart', async () =>
    assert.deepEqual(Object.keys(await clean(csv('id,n\n1.1,1\n1.10,2', { key: 'id' }))), ['1.1', '1.10']));

  it('takes a quote inside a value, but not one that swallows a row', async () => {
    assert.deepEqual(await clean(csv('a,b\n1,5" nail')), [{ a: 1, b: '5" nail' }]);
    assert.deepEqual((await csv('a,b,c\n1,"Hi,x\n2,"Yo",y')).codes, ['invalid-csv']);
  });

  it('takes an exported error value for an error', async () =>
    assert.deepEqual((await csv('a,b\n1,#REF!')).codes, ['B2 error-cell']));

  it('refuses a quote that is never closed', async () =>
    assert.deepEqual((await csv('a,b\n1,"x\n2,y')).codes, ['invalid-csv']));
});
