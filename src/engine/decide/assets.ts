import { join } from 'node:path';
import { error, faultyPlaces, placeName, type Problem, warning } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import { placeOfUse } from '../../model/link.js';
import { pathKey, resolvePath } from '../../model/paths.js';
import { MOST_SUGGESTIONS, suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { m, sentences, type Text } from '../../words/message.js';
import type { Rule, World } from './decide.js';

const indexes = new WeakMap<readonly string[], Map<string, string>>();

/** Goes by folder listings, because asking the disk would forgive case on Windows and macOS. */
function findAsset(base: string, value: string, suggest: boolean, world: World): Problem | undefined {
  const refuse = (message: Text, hint: Text): Problem => ({ code: 'missing-asset', message, hint });
  const steps = value.split('/').filter((step) => step !== '.');
  if (value.includes('\\'))
    return refuse(m('engine.assetBackslash', { value: show(value) }), m('engine.assetBackslashHint'));
  if (steps.length === 0 || steps.includes('..') || steps.includes(''))
    return refuse(m('engine.assetOutside', { value: show(value), base }), m('engine.assetOutsideHint'));

  let folder = resolvePath(world.project.root, base);
  for (const [i, step] of steps.entries()) {
    const listing = world.list(folder);
    if (listing?.fault)
      return {
        code: 'unreadable-file',
        message: m('engine.assetFolderUnreadable', { value: show(value), base, reason: listing.fault }),
        hint: m('config.checkPermissions'),
      };
    const entries = listing?.[i === steps.length - 1 ? 'files' : 'folders'] ?? [];
    const found = ensure(indexes, entries, () => new Map(entries.map((name) => [name.normalize('NFC'), name]))).get(
      step.normalize('NFC'),
    );
    const twin = found === undefined ? entries.find((name) => pathKey(name) === pathKey(step)) : undefined;
    if (twin)
      return refuse(m('engine.assetCase', { value: show(value), name: show(twin), base }), m('engine.assetCaseHint'));
    if (found === undefined)
      return refuse(
        m('engine.assetMissing', { value: show(value), base }),
        sentences(suggest && suggestion(step, entries), m('engine.assetMissingHint')),
      );
    folder = join(folder, found);
  }
  return undefined;
}

/** Every `x-asset` value is a file. */
export const assetsExist: Rule = {
  check({ latest, diagnostics }, world) {
    let missing = 0;
    const found = latest!
      .links()
      .filter(({ kind }) => kind === 'asset')
      .flatMap((group) =>
        group.values.flatMap((value, i) => {
          const tries = [group.name, ...(group.or ?? [])].flatMap((folder) =>
            (group.endings ?? ['']).map((ending) =>
              findAsset(folder, value + ending, missing < MOST_SUGGESTIONS, world),
            ),
          );
          const problem = tries.includes(undefined) ? undefined : tries[0];
          if (problem) missing++;
          return problem
            ? (group.isSoft ? warning : error)(problem.code, problem.message, problem.hint, placeOfUse(group, i))
            : [];
        }),
      );
    const faulty = found.length > 0 ? faultyPlaces(diagnostics) : undefined;
    return found.filter((diagnostic) => !faulty!.has(placeName(diagnostic)));
  },
};
