import { join } from 'node:path';

// `npm start` writes the tables and their loader to this folder.
const build = join(import.meta.dirname, '../../build');

export default { publicDir: build, resolve: { alias: { 'game-data': join(build, 'game-data.ts') } } };
