import type { Translation } from '../catalogue.js';

export const layout: Translation<'layout'> = {};
