import type { Translation } from '../catalogue.js';

export const lubanData: Translation<'lubanData'> = {};
