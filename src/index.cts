// `require` gives the xlsx-json function itself, with the other exports as its properties.
import type * as Library from './index.js' with { 'resolution-mode': 'import' };

const library = require('./index.js') as typeof Library;
const xlsx2json: typeof Library.default & typeof Library = Object.assign(library.default, library);

export = xlsx2json;
