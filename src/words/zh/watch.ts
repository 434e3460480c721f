import type { Translation } from '../catalogue.js';

export const watch: Translation<'watch'> = {};
