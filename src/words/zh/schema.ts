import type { Translation } from '../catalogue.js';

export const schema: Translation<'schema'> = {};
