import type { Translation } from '../catalogue.js';

export const init: Translation<'init'> = {};
