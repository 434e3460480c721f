import { join } from 'node:path';
import { error, faultyPlaces, placeName, type Problem, warning } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import { placeOfUse } from '../../model/link.js';
import { pathKey, resolvePath } from '../../model/paths.js';
import { didYouMean, MOST_SUGGESTIONS } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { t } from '../../words/phrase.js';
import type { Rule, World } from './decide.js';

const indexes = new WeakMap<readonly string[], Map<string, string>>();

/** Goes by folder listings, because asking the disk would forgive case on Windows and macOS. */
function findAsset(base: string, value: string, suggest: boolean, world: World): Problem | undefined {
  const refuse = (why: string, hint: string): Problem => ({
    code: 'missing-asset',
    message: `${show(value)} ${why}`,
    hint,
  });
  const steps = value.split('/').filter((step) => step !== '.');
  if (value.includes('\\'))
    return refuse('has a backslash, which only Windows reads as a folder mark', t('Use / in its place.'));
  if (steps.length === 0 || steps.includes('..') || steps.includes(''))
    return refuse(`is not a path inside ${base}`, t('Type the path from that folder on.'));

  let folder = resolvePath(world.project.root, base);
  for (const [i, step] of steps.entries()) {
    const listing = world.list(folder);
    if (listing?.fault)
      return {
        code: 'unreadable-file',
        message: t(
          '{0} cannot be looked for: a folder of {1} cannot be listed ({2})',
          show(value),
          base,
          listing.fault,
        ),
        hint: t('Check its permissions.'),
      };
    const entries = listing?.[i === steps.length - 1 ? 'files' : 'folders'] ?? [];
    const found = ensure(indexes, entries, () => new Map(entries.map((name) => [name.normalize('NFC'), name]))).get(
      step.normalize('NFC'),
    );
    const twin = found === undefined ? entries.find((name) => pathKey(name) === pathKey(step)) : undefined;
    if (twin)
      return refuse(
        `differs in letter case from ${show(twin)} in ${base}`,
        t('Type it in the same case: phones and consoles tell the two apart.'),
      );
    if (found === undefined)
      return refuse(
        `is not a file in ${base}`,
        t('{0}Add the file, or correct its name.', suggest ? didYouMean(step, entries) : ''),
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
