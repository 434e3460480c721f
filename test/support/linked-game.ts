import assert from 'node:assert/strict';
import { mapOf } from './convert.js';
import type { Folder } from './folder.js';
import type { Random } from './random.js';
import { workbook } from './workbook.js';

const NAMES = ['items', 'drops', 'quests'] as const;
type Name = (typeof NAMES)[number];
type Row = [id: number, link: number | null, amount: number | string, text: string];

/** A cycle: drops give items, quests give drops, and items start quests. */
const LINKS_TO: Record<Name, Name> = { items: 'quests', drops: 'items', quests: 'drops' };

export const LINKED_CONFIG = {
  tasks: [
    ...NAMES.map((name) => ({
      input: `design/${name}.xlsx`,
      sheet: 'Data',
      layout: 'table' as const,
      key: 'id',
      schema: mapOf(
        { link: { type: 'integer', 'x-ref': LINKS_TO[name] }, amount: { type: 'integer' } },
        { required: ['amount'] },
      ),
      output: `build/${name}.json`,
    })),
    { input: 'design/*.xlsx', sheet: 'Words', output: 'build/words/{book}.json' },
  ],
};

/** Three linked workbooks that take random edits, good and bad. */
export class LinkedGame {
  private readonly rows = Object.fromEntries(
    NAMES.map((name) => [name, [1, 2, 3].map((id): Row => [id, id === 3 ? null : id, id, `${name} ${id}`])]),
  ) as Record<Name, Row[]>;
  private readonly words = { items: 'a', drops: 'b', quests: 'c' };

  bytes = (name: Name) =>
    workbook({ Data: [['id', 'link', 'amount', 'text'], ...this.rows[name]], Words: [['word', this.words[name]]] });
  files = () => Object.fromEntries(NAMES.map((name) => [`design/${name}.xlsx`, this.bytes(name)]));

  /** Changes one workbook, and gives its path and new content. */
  edit({ int, pick }: Random): [string, Buffer] {
    const name = pick(NAMES);
    const rows = this.rows[name];
    const row = pick(rows);
    const free = [1, 2, 3, 4, 5, 6, 7].filter((id) => !rows.some(([taken]) => taken === id));
    const kind = int(12);
    if (kind === 0) return [`design/${name}.xlsx`, Buffer.from('version https://git-lfs')];
    if (kind === 1) row[2] = 'many';
    else if (kind === 2) row[1] = 1 + int(6);
    else if (kind === 3 && rows.length > 1) rows.splice(rows.indexOf(row), 1);
    else if (kind === 4 && free.length > 0) rows.unshift([pick(free), null, 0, 'new']);
    else if (kind === 5) row[3] = `text ${int(4)}`;
    else if (kind === 6) this.words[name] = `text ${int(4)}`;
    else if (kind < 10) this.mend([name]);
    else row[2] = int(1000);
    return [`design/${name}.xlsx`, this.bytes(name)];
  }

  mend(names: readonly Name[] = NAMES) {
    for (const name of names) {
      for (const row of this.rows[name]) {
        if (typeof row[2] === 'string') row[2] = 0;
        if (!this.rows[LINKS_TO[name]].some(([id]) => id === row[1])) row[1] = this.rows[LINKS_TO[name]][0]![0];
      }
    }
  }
}

export function assertValid(text: string) {
  for (const [id, record] of Object.entries<any>(JSON.parse(text)))
    assert.ok(String(record.id) === id && Number.isInteger(record.amount), text);
}

export function assertConsistent(folder: Folder) {
  for (const name of NAMES) {
    assertValid(folder.text(`build/${name}.json`));
    const targets = folder.json(`build/${LINKS_TO[name]}.json`);
    for (const { link } of Object.values<any>(folder.json(`build/${name}.json`)))
      assert.ok(link === undefined || link in targets, `${name} links to ${link}, which is gone`);
  }
}
