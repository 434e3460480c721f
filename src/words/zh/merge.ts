import type { Translation } from '../catalogue.js';

export const merge: Translation<'merge'> = {};
