const { mkdirSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { convert } = require('./sheetjs.cjs');

const [from, to] = process.argv.slice(2);
mkdirSync(to, { recursive: true });
for (const name of readdirSync(from)) convert(join(from, name), () => join(to, name.replace('.xlsx', '.json')));
