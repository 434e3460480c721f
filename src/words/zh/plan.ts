import type { Translation } from '../catalogue.js';

export const plan: Translation<'plan'> = {};
