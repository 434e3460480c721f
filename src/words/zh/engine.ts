import type { Translation } from '../catalogue.js';

export const engine: Translation<'engine'> = {};
