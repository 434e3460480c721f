import type { Translation } from '../catalogue.js';

export const convert: Translation<'convert'> = {};
