import type { Translation } from '../catalogue.js';

export const read: Translation<'read'> = {};
