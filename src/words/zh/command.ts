import type { Translation } from '../catalogue.js';

export const command: Translation<'command'> = {};
