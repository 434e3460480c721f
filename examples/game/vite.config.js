import { join } from 'node:path';

// In your own project the package is in node_modules, and no alias is needed.
export default { resolve: { alias: { 'xlsx2json-watch/client': join(import.meta.dirname, '../../dist/client.js') } } };
