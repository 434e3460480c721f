import { parseColumn } from '../model/address.js';
import { parseColumnType } from '../model/column-type.js';
import type { Convention } from '../model/convention.js';
import { didYouMean } from '../model/suggest.js';
import { listed, show, squash } from '../model/text.js';
import { t } from '../words/phrase.js';
import { PRESETS } from './presets.js';
import type { ConventionConfig } from './types.js';

type Say = (message: string, hint?: string) => void;

/** A preset's name, or an object that may start from one, as a whole convention. Nothing, if it is wrong. */
export function resolveConvention(given: ConventionConfig, say: Say): Convention | undefined {
  const { preset: name, ...own }: Partial<Convention> & { preset?: string } =
    typeof given === 'string' ? { preset: given } : given;
  const presets = new Map<string, Convention>(Object.entries(PRESETS));
  const preset = name === undefined ? undefined : presets.get(squash(name));
  if (name !== undefined && !preset) {
    const names = [...presets.keys()];
    say(`has the unknown preset ${show(name)}`, t('{0}The presets are {1}.', didYouMean(name, names), listed(names)));
    return undefined;
  }
  const stated = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)) as typeof own;
  const convention: Convention = { rows: [], ...preset, ...stated };
  if (preset && 'marks' in stated) convention.marks = { ...preset.marks, ...stated.marks };
  if (preset && 'types' in stated) convention.types = { ...preset.types, ...stated.types };
  check(convention, say);
  return convention;
}

function check({ rows, names, firstColumn, markColumn, types = {}, marks }: Convention, say: Say): void {
  const [first, last] = [rows.indexOf('names'), rows.lastIndexOf('names')];
  if (first < 0 === (names === undefined))
    say("needs either a 'names' row in `rows`, or a list of `names`", t("For example: rows: ['names', 'types']."));
  if (last > first + 1)
    say("has more 'names' rows than one, or two that follow each other", t("Give the others the role 'skip'."));
  if (rows.indexOf('types') !== rows.lastIndexOf('types')) say("has two 'types' rows", t("Give one the role 'skip'."));
  if (marks?.columns && !rows.includes('targets'))
    say("has `marks.columns`, but no 'targets' row for them to stand in");
  for (const [option, letters] of Object.entries({ firstColumn, markColumn })) {
    if (letters !== undefined && parseColumn(letters) === undefined)
      say(`has the ${option} ${show(letters)}, which is no column`, t("Write its letter, such as 'B'."));
  }
  for (const [word, type] of Object.entries(types)) {
    if (type !== 'note' && !parseColumnType(type))
      say(
        `says that ${show(word)} is ${show(type)}, which is no type`,
        t('Use int, float, string, bool, date, any, a list such as int[], or note.'),
      );
  }
}
