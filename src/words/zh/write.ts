import type { Translation } from '../catalogue.js';

export const write: Translation<'write'> = {};
