import { join } from 'node:path';
import type { Refuse } from '../model/diagnostic.js';
import { pathKey, resolvePath } from '../model/paths.js';
import type { Recipe, Section } from '../model/project.js';
import { show } from '../model/text.js';
import { listOf, m } from '../words/message.js';
import type { LubanCodeOutput, LubanConfig, LubanDataOutput } from './config.js';
import { clockOf } from './data/time.js';
import type { LubanSettings } from './model.js';

type Output = LubanConfig['outputs'][number];

export const isCodeOutput = (output: Output): output is LubanCodeOutput => output.format.startsWith('cs-');
export const isDataOutput = (output: Output): output is LubanDataOutput => !isCodeOutput(output);

/** The options that only some formats have. */
const FORMATS_OF: Record<string, readonly Output['format'][]> = {
  extension: ['json', 'bin'],
  collections: ['cs-bin', 'cs-simple-json', 'cs-newtonsoft-json'],
  flatFiles: ['cs-bin', 'cs-simple-json', 'cs-newtonsoft-json'],
  simpleJsonNamespace: ['cs-simple-json'],
};

function checkOutputs(outputs: readonly Output[], root: string, say: Refuse): void {
  const codeFolders = new Set<string>();
  for (const output of outputs) {
    const { format, folder } = output;
    for (const [option, value] of Object.entries(output)) {
      const formats = FORMATS_OF[option];
      if (value !== undefined && formats && !formats.includes(format))
        say(
          m('luban.optionOfOtherFormat', { format, folder: show(folder), option }),
          m('luban.optionOfOtherFormatHint', { formats: listOf(formats) }),
        );
    }
    if (!isCodeOutput(output)) continue;
    const key = pathKey(resolvePath(root, folder));
    if (codeFolders.has(key))
      say(m('luban.sharedCodeFolder', { folder: show(folder) }), m('luban.sharedCodeFolderHint'));
    codeFolders.add(key);
  }
}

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
  checkOutputs(config.outputs, root, say);
  const code = config.outputs.filter(isCodeOutput).map((output) => ({
    target: output.target,
    format: output.format,
    folder: resolvePath(root, output.folder),
    collections: output.collections ?? 'readonly',
    simpleJsonNamespace: output.simpleJsonNamespace ?? 'Luban.SimpleJSON',
    flatFiles: output.flatFiles ?? false,
  }));
  const outputs = config.outputs.filter(isDataOutput).map((output) => ({
    ...output,
    folder: resolvePath(root, output.folder),
    extension: output.extension?.replace(/^\./, ''),
  }));
  return {
    settings: { conf, outputs, code, timeZone, options, includeTags, excludeTags, variants, isStrict: strict },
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
