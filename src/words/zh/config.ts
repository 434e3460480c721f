import type { Translation } from '../catalogue.js';

export const config: Translation<'config'> = {};
