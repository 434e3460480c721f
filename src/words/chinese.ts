import { CELLS } from './chinese/cells.js';
import { FILES } from './chinese/files.js';
import { HEADERS } from './chinese/headers.js';
import { LUBAN } from './chinese/luban.js';
import { MERGE } from './chinese/merge.js';
import { RESOLVE } from './chinese/resolve.js';
import { SCREEN } from './chinese/screen.js';
import { SETUP } from './chinese/setup.js';
import { SHAPES } from './chinese/shapes.js';

/** Each English phrase in Simplified Chinese. A phrase that is not here fails the type check where it is used. */
export const CHINESE = {
  ...CELLS,
  ...FILES,
  ...HEADERS,
  ...LUBAN,
  ...MERGE,
  ...RESOLVE,
  ...SCREEN,
  ...SETUP,
  ...SHAPES,
};
