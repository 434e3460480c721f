import { join } from 'node:path';
import type { Refuse } from '../model/diagnostic.js';
import { resolvePath } from '../model/paths.js';
import type { Recipe, Section } from '../model/project.js';
import { show } from '../model/text.js';
import { m } from '../words/message.js';
import type { LubanConfig } from './config.js';
import { clockOf } from './data/time.js';
import type { LubanSettings } from './model.js';

export function resolveLuban(config: LubanConfig, root: string, recipe: Recipe, say: Refuse): Section<LubanSettings> {
  const { conf, timeZone = 'Asia/Shanghai', options = {}, variants = {}, strict = false } = config;
  const [includeTags = [], excludeTags = []] = [config.includeTags, config.excludeTags].map((tags) =>
    tags?.map((tag) => tag.trim().toLowerCase()),
  );
  if (includeTags.length > 0 && excludeTags.length > 0) say(m('luban.bothTagLists'), m('luban.bothTagListsHint'));
  const passes = (check: () => unknown): boolean => {
    try {
      return check() !== undefined;
    } catch {
      return false;
    }
  };
  if (config.timeZone !== undefined && !passes(() => clockOf(timeZone)))
    say(m('luban.unknownTimeZone', { zone: show(timeZone) }), m('luban.unknownTimeZoneHint'));
  if (!passes(() => new RegExp(options['tableImporter.filePattern'] ?? ''))) say(m('luban.invalidFilePattern'));
  const outputs = config.outputs.map((output) => ({
    ...output,
    folder: resolvePath(root, output.folder),
    extension: output.extension?.replace(/^\./, ''),
  }));
  return {
    settings: { conf, outputs, timeZone, options, includeTags, excludeTags, variants, isStrict: strict },
    task: {
      inputs: [],
      recipe: { ...recipe, layout: 'table', encoding: 'auto' },
      outputs: outputs.map(({ folder, format, target }) => ({
        path: join(folder, `{sheet}.${format}`),
        format,
        target,
      })),
    },
  };
}
