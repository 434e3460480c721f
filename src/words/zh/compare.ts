import type { Translation } from '../catalogue.js';

export const compare: Translation<'compare'> = {};
