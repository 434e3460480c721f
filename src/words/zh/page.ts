import type { Translation } from '../catalogue.js';

export const page: Translation<'page'> = {};
