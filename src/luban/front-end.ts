import { parseJson } from '../model/json.js';
import { onFirstUse } from '../model/on-first-use.js';
import type { ExternalFrontEnd } from '../plan/front-end.js';
import { asBuffer, textOf } from '../write/formats.js';
import { encodingOf, LUBAN } from './model.js';
import { decodeBin, encodeBin } from './output/bin.js';
import { encodeLubanJson, withLongsQuoted } from './output/json.js';
import { isSameLayout } from './output/layout.js';
import { LubanPlanner } from './project/planner.js';
import type { LubanConfig } from './config.js';
import { resolveLuban } from './settings.js';

const converter = onFirstUse(() => import('./convert.js'));

export const luban: ExternalFrontEnd<LubanConfig> = {
  name: LUBAN,
  pathsIn: ({ conf, outputs }) => [conf, ...outputs.map(({ folder }) => folder)],
  resolve: resolveLuban,
  createPlanner: () => new LubanPlanner(),
  convert: async (spec, books) => (await converter()).convertLuban(spec, books),
  encode: (data, output) => (output.format === 'bin' ? encodeBin : encodeLubanJson)(data, encodingOf(output)),
  parse(bytes, output) {
    try {
      return output.format === 'bin'
        ? decodeBin(asBuffer(bytes), encodingOf(output))
        : parseJson(withLongsQuoted(textOf(bytes)));
    } catch {
      return undefined;
    }
  },
  isSameLayout: (before, after) => isSameLayout(encodingOf(before), encodingOf(after)),
  // Only `init` needs this code, so a build does not load it.
  propose: async (root, folder, dryRun) => (await import('./init/propose.js')).proposeLuban(root, folder, dryRun),
};
