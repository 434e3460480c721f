import { defineConfig } from 'xlsx2json-watch';

// The example game. `npm start` watches its workbooks and serves the live page.
export default defineConfig({
  // `xlsx2json extract` adds new and changed texts to the catalog.
  locales: { source: 'en', languages: ['zh'], catalog: 'examples/locales/{lang}.po' },
  tasks: [
    {
      input: 'examples/design/tuning.xlsx',
      sheet: 'Battle',
      schema: 'schemas/tuning.schema.json',
      output: 'build/tuning.json',
    },
    {
      input: 'examples/design/items*.xlsx',
      sheet: 'Items',
      layout: 'table',
      key: 'id',
      schema: 'schemas/items.schema.json',
      output: 'build/{lang}/items.json',
    },
    {
      input: 'examples/design/drops.xlsx',
      sheet: 'Drops',
      layout: 'table',
      key: 'enemy',
      schema: 'schemas/drops.schema.json',
      output: [
        { path: 'build/drops.json', target: 'server' },
        { path: 'build/client/drops.json', target: 'client' },
      ],
    },
    {
      input: 'examples/design/levels.xlsx',
      sheet: 'Levels',
      layout: 'table',
      key: 'level',
      schema: 'schemas/levels.schema.json',
      output: 'build/levels.json',
    },
    {
      // Its types and rules stand in its second row.
      input: 'examples/design/chests.xlsx',
      layout: 'table',
      schema: { 'x-sum': { of: 'weight', equals: 100 } },
      output: 'build/chests.json',
    },
  ],
  checks: [
    ({ tables, error }) => {
      for (const [i, { item, count }] of tables.chests.entries())
        if (count > tables.items[item]?.stack) error('chests', [i, 'count'], 'That many do not fit in one stack');
    },
  ],
  codegen: [{ language: 'typescript', loader: true, output: 'build/game-data.ts', target: 'client' }],
});
