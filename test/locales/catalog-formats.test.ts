import assert from 'node:assert/strict';
import * as fc from 'fast-check';
import { po } from 'gettext-parser';
import iconv from 'iconv-lite';
import type { Entry } from '../../src/locales/catalog/entry.js';
import { findSections, translatedIn } from '../../src/locales/catalog/sections.js';
import { areSameEntries, updateEntries } from '../../src/locales/catalog/update.js';
import { InputError } from '../../src/model/diagnostic.js';
import { openCatalog } from '../../src/plan/catalog-file.js';
import { AWKWARD_TEXTS, parseCatalog } from '../support/catalogs.js';

const entry = (id: string, source: string, translation = '', more: Partial<Entry> = {}): Entry => ({
  id,
  source,
  translation,
  isFuzzy: false,
  isObsolete: false,
  ...more,
});
const rewrite = (entries: Entry[], path: string, old = '') =>
  openCatalog(Buffer.from(old), path, 'zh').catalog.write(entries, 'zh');
const pairs = (entries: Entry[]) => entries.map(({ source, translation }) => [source, translation]);

function refusedAt(content: string | Buffer, path: string) {
  try {
    parseCatalog(content, path);
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown.place?.line;
    throw thrown;
  }
  return 'accepted';
}

describe('the formats of catalogs', () => {
  for (const path of ['zh.po', 'zh.csv'])
    it(`${path} gives back every text and state`, () => {
      const text = fc.oneof(
        fc.constantFrom(...AWKWARD_TEXTS),
        fc.string({ minLength: 1, unit: fc.constantFrom(...Array.from('\'"\\n\n\r\t ,;=1#~|_é表😀')) }),
      );
      const property = fc.property(fc.array(fc.tuple(text, text, text, fc.boolean())), (rows) => {
        const entries = rows.map(([source, translation, previous, isObsolete], i) =>
          entry(`${source}/${i}`, source, translation, { isObsolete, isFuzzy: true, previous }),
        );
        assert.ok(areSameEntries(parseCatalog(rewrite(entries, path), path), entries));
      });
      fc.assert(property, { seed: 1 });
    });

  it('reads wrapped lines and escapes, and keeps comments, flags and headers', () => {
    const old = [
      '\ufeff# By Mei\nmsgid ""\nmsgstr "X-Generator: Poedit\\n"\n',
      '# Ask Li\n#, fuzzy, c-format\n#| msgid ""\n#| "Old "\n#| "one"\nmsgctxt "t/1/a"\nmsgid ""\n"New "\n"one"\nmsgstr "\\a\\344\\270\\200"',
      '#~| msgid "Was"\n#~ msgctxt "t/2/a"\n#~ msgid "Gone"\n#~ msgstr ""\n#~ "没"\n#~ "了"\n',
    ]
      .join('\n')
      .replaceAll('\n', '\r\n');
    const again = po.parse(rewrite(parseCatalog(old, 'zh.po'), 'zh.po', old));
    assert.equal(again.headers['X-Generator'], 'Poedit');
    assert.equal(again.translations['']!['']!.comments?.translator, 'By Mei');
    assert.deepEqual(again.translations['t/1/a']!['New one'], {
      msgctxt: 't/1/a',
      msgid: 'New one',
      msgstr: ['\x07一'],
      comments: { translator: 'Ask Li', flag: 'fuzzy, c-format', previous: 'msgid "Old one"' },
    });
    assert.deepEqual(again.obsolete!['t/2/a']!.Gone!.msgstr, ['没了']);
  });

  it('refuses a fault at its line', () => {
    const good = 'msgctxt "t/1/a"\nmsgid "A"\nmsgstr "甲"\n\n';
    const faults = {
      'msgid "B"\nmsgstr "open\n': 6,
      'msgid "B"\nmsgstr "a "b" c"\n': 6,
      'msgid "B"\nmsgid "C"\nmsgstr ""\n': 6,
      'msgid "B"\nmsgstr "\\q"\n': 6,
      'msgid "B"\n': 5,
      'msgstr "again"\n': 5,
      '<<<<<<< HEAD\n': 5,
      '\0\0\0': 5,
      [good]: 7,
    };
    for (const [rest, line] of Object.entries(faults)) assert.equal(refusedAt(good + rest, 'zh.po'), line, rest);
    assert.equal(refusedAt(iconv.encode(good, 'gbk'), 'zh.po'), 3);
    const header = 'id,source,translation,status\nt/1/a,"A\nB",x\n';
    for (const row of ['t/2/a,B,"open\n', 't/2/a,B,one, two\n', 't/2/a,B,??\n', 't/1/a,"A\nB",y\n'])
      assert.equal(refusedAt(header + row, 'zh.csv'), 4, row);
    assert.equal(refusedAt('id,source\n', 'zh.csv'), 1);
  });

  it('guards what a spreadsheet would compute, and nothing else', () => {
    const texts = ['1/2', '007', '=1+1', '+5 HP', '-10%', '@x', 'Sword 1', "'Tis"];
    const rows = String(
      rewrite(
        texts.map((text) => entry('t', text)),
        'zh.csv',
      ),
    ).split('\r\n');
    assert.match(rows[0]!, /^\ufeffid,source,translation,/);
    assert.deepEqual(
      rows.slice(1, -1).map((row) => row.split(',')[1]),
      ["'1/2", "'007", "'=1+1", "'+5 HP", "'-10%", "'@x", 'Sword 1', "'Tis"],
    );
  });

  it("reads Excel's other delimiters and encodings, and keeps a translator's columns", () => {
    const saved = "Notes;id;Source;translation\r\nask;t/1/a;'=1+1;剑\r\n;;;\r\n";
    for (const bytes of [iconv.encode(saved, 'gbk'), iconv.encode(saved.replaceAll(';', '\t'), 'utf16')])
      assert.deepEqual(pairs(parseCatalog(bytes, 'zh.csv')), [['=1+1', '剑']]);
    assert.match(String(rewrite(parseCatalog(saved, 'zh.csv'), 'zh.csv', saved)), /\nask;t\/1\/a;'=1\+1;剑;/);
  });

  for (const path of ['zh.po', 'zh.csv'])
    it(`finds the same sections in ${path} with and without those of an earlier version`, () => {
      const tables = new Set(['a', 'b', 'a/b']);
      const entries = ['a/1/x', 'a/2/x', 'a/b/1/x', 'b/1/x', 'c/1/x'].map((id) => entry(id, 'S', 'T'));
      const first = String(rewrite(entries, path)).trimEnd();
      const sectionsIn = (text: string, before?: ReturnType<typeof findSections>) => {
        const { bytes, catalog } = openCatalog(Buffer.from(text), path, 'zh');
        return findSections(bytes, catalog, tables, before).toSorted((a, b) => a.start - b.start);
      };
      const outcome = (...args: Parameters<typeof sectionsIn>) => {
        try {
          const { catalog } = openCatalog(Buffer.from(args[0]), path, 'zh');
          return sectionsIn(...args).map((section) => [
            section.digest,
            [...translatedIn(catalog, [section], section.table || 'c')],
          ]);
        } catch (thrown) {
          return (thrown as InputError).place;
        }
      };
      const before = sectionsIn(first);
      const more = ['x', '\n', '\n"more"', '\nmsgctxt "a/1/x"\nmsgid "S"\nmsgstr "U"\n', '\na/3/x,S,U\n'];
      for (let at = 0; at <= first.length; at++)
        for (const text of more.map((piece) => first.slice(0, at) + piece + first.slice(at)))
          assert.deepEqual(outcome(text, before), outcome(text), text);
    });
});

describe('updating a catalog', () => {
  const update = (old: Entry[], texts: Record<string, string>) =>
    updateEntries(
      old,
      Object.entries(texts).map(([id, source]) => ({ id, source })),
      () => false,
    );
  const told = (entries: Entry[]) =>
    entries.map(
      (e) => `${e.isObsolete ? '~' : ''}${e.id} ${e.source}=${e.translation}${e.isFuzzy ? `?${e.previous}` : ''}`,
    );
  const start = [entry('t/1/n', 'A', 'a'), entry('t/2/n', 'B', 'b')];

  it('keeps removed texts, and brings them back', () => {
    const removed = update(start, { 't/1/n': 'A' });
    assert.deepEqual(told(removed), ['t/1/n A=a', '~t/2/n B=b']);
    assert.deepEqual(told(update(removed, { 't/1/n': 'A', 't/2/n': 'B' })), told(start));
  });

  it('follows texts that move, swap or shift', () => {
    assert.deepEqual(told(update(start, { 't/1/n': 'B', 't/2/n': 'A' })), ['t/1/n B=b', 't/2/n A=a']);
    const shifted = update(start, { 't/1/n': 'X', 't/2/n': 'A', 'u/3/m': 'B' });
    assert.deepEqual(told(shifted), ['t/1/n X=', 't/2/n A=a', 'u/3/m B=b']);
    const bows = [entry('t/1/n', 'Bow', '弓'), entry('t/2/n', 'Bow', '鞠躬')];
    assert.deepEqual(told(update(bows, { 'u/2/n': 'Bow', 'u/1/n': 'Bow' })), ['u/2/n Bow=鞠躬', 'u/1/n Bow=弓']);
  });

  it('marks a changed text, and restores it when it changes back', () => {
    const twice = update(update([start[0]!], { 't/1/n': 'A2' }), { 't/1/n': 'A3' });
    assert.deepEqual(told(twice), ['t/1/n A3=a?A', '~t/1/n A=a']);
    assert.deepEqual(told(update(twice, { 't/1/n': 'A' })), ['t/1/n A=a']);
    twice[0]!.translation = 'draft';
    assert.deepEqual(told(update(twice, { 't/1/n': 'A' })), ['t/1/n A=a', '~t/1/n A3=draft?A']);
  });

  it('loses no translation, approves none for another text, and settles at once, after any history', () => {
    const texts = fc.dictionary(fc.constantFrom('t/1/n', 't/2/n', 't/3/n', 'u/1/n'), fc.constantFrom('A', 'B', 'C'));
    const property = fc.property(fc.array(fc.tuple(texts, fc.nat(8), fc.boolean()), { size: 'medium' }), (steps) => {
      let entries: Entry[] = [];
      const overwritten = new Set<string>();
      const work = new Map<string, string>();
      for (const [step, [now, pick, isFuzzy]] of steps.entries()) {
        entries = parseCatalog(rewrite(update(entries, now), 'zh.po'), 'zh.po');
        assert.deepEqual(told(update(entries, now)).toSorted(), told(entries).toSorted());
        for (const translation of work.keys())
          assert.ok(overwritten.has(translation) || entries.some((e) => e.translation === translation), translation);
        for (const e of entries) if (e.translation && !e.isFuzzy) assert.equal(work.get(e.translation), e.source);
        const chosen = entries[pick];
        if (!chosen || chosen.isObsolete || (chosen.translation && !chosen.isFuzzy)) continue;
        overwritten.add(chosen.translation);
        Object.assign(chosen, { translation: `t${step}`, isFuzzy });
        work.set(chosen.translation, chosen.source);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});
