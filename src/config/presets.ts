import type { Convention } from '../model/convention.js';

const SIDES = { c: ['client'], s: ['server'], cs: 'keep', sc: 'keep' } as const;

/** The conventions of exporters that many studios use. docs/conventions.md shows a sheet of each. */
export const PRESETS = {
  et: {
    rows: ['skip', 'targets', 'captions', 'names', 'types'],
    firstColumn: 'C',
    marks: {
      columns: { ...SIDES, '*#*': 'drop' },
      rows: { ...SIDES, '*#*': 'drop' },
      names: { '': 'drop' },
      books: { '*#*': 'drop', '*@cs*': 'keep', '*@c*': ['client'], '*@s*': ['server'] },
    },
    separators: [','],
    emptyNumber: 'zero',
    withoutId: 'skip',
  },
  gameframework: {
    rows: ['skip', 'names', 'types', 'captions'],
    firstColumn: 'B',
    marks: { rows: { '#*': 'drop', '*': 'keep' }, names: { '': 'drop' } },
    types: {
      id: 'int',
      comment: 'note',
      enum: 'any',
      Vector2: 'float[]',
      Vector3: 'float[]',
      Vector4: 'float[]',
      Vector2Int: 'int[]',
      Vector3Int: 'int[]',
      Quaternion: 'float[]',
      Rect: 'float[]',
      Color: 'float[]',
      Color32: 'int[]',
    },
    emptyNumber: 'zero',
  },
  excel2json: { rows: ['names', 'types', 'captions'], emptyNumber: 'zero' },
  noahgameframe: {
    rows: ['names', 'types', 'skip', 'skip', 'skip', 'skip', 'skip', 'skip', 'skip', 'captions'],
    // Column A labels the header's rows, and holds the ids below them.
    types: { Type: 'string', object: 'string', vector2: 'string', vector3: 'string' },
    emptyNumber: 'zero',
  },
  tabtoy: {
    rows: ['names', 'types', 'skip', 'captions'],
    marks: { rows: { '#*': 'drop', '*': 'keep' } },
    emptyNumber: 'zero',
    repeatedNames: 'list',
  },
  oops: {
    rows: ['captions', 'names', 'types', 'targets', 'targets'],
    marks: { columns: { server: ['server'], client: ['client'], '*_no': 'drop' } },
    types: { any: 'json' },
    emptyNumber: 'absent',
  },
  bakingsheet: {
    rows: ['names'],
    marks: { rows: { '$*': 'drop', '*': 'keep' }, names: { '$*': 'drop' } },
    afterName: { ':': 'part' },
    withoutId: 'continue',
  },
  xresloader: {
    rows: ['captions', 'names'],
    marks: { names: { '': 'drop' } },
    afterName: { '@': 'note' },
    repeatedNames: 'list',
  },
  koalaylj: { rows: ['captions', 'names'], afterName: { '#': 'type' } },
} as const satisfies Record<string, Convention>;

export type Preset = keyof typeof PRESETS;
