import type { Translation } from '../catalogue.js';

export const report: Translation<'report'> = {};
