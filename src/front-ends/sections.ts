// These types are public. They are apart from the registry so that users' type checkers never read our internal ones.
import type { LubanConfig } from '../luban/config.js';

export type { LubanConfig };

/** The sections that the external front ends add to the config. */
export interface SectionConfigs {
  /** A Luban project, to be built as it is. */
  luban?: LubanConfig;
}
