import type { Translation } from '../catalogue.js';

export const luban: Translation<'luban'> = {};
