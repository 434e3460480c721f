import { parseColumn } from '../model/address.js';
import { parseColumnType } from '../model/column-type.js';
import type { Convention } from '../model/convention.js';
import type { Refuse } from '../model/diagnostic.js';
import { suggestion } from '../model/suggest.js';
import { show, squash } from '../model/text.js';
import { listOf, m, sentences } from '../words/message.js';
import { PRESETS } from './presets.js';
import type { ConventionConfig } from './types.js';

/** Resolves a preset's name, or an object that may extend a preset. `where` names the option in messages. */
export function resolveConvention(
  given: ConventionConfig,
  refuse: Refuse,
  where = 'convention',
): Convention | undefined {
  const { preset: name, ...own }: Partial<Convention> & { preset?: string } =
    typeof given === 'string' ? { preset: given } : given;
  const presets = new Map<string, Convention>(Object.entries(PRESETS));
  const preset = name === undefined ? undefined : presets.get(squash(name));
  if (name !== undefined && !preset) {
    const names = [...presets.keys()];
    refuse(
      m('config.unknownPreset', { where, name: show(name) }),
      sentences(suggestion(name, names), m('config.presetsAre', { names: listOf(names) })),
    );
    return undefined;
  }
  const stated = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)) as typeof own;
  const convention: Convention = { rows: [], ...preset, ...stated };
  if (preset && 'marks' in stated) convention.marks = { ...preset.marks, ...stated.marks };
  if (preset && 'types' in stated) convention.types = { ...preset.types, ...stated.types };
  check(convention, refuse, where);
  return convention;
}

function check(
  { rows, names, firstColumn, markColumn, types = {}, marks }: Convention,
  refuse: Refuse,
  where: string,
): void {
  const [first, last] = [rows.indexOf('names'), rows.lastIndexOf('names')];
  if (first < 0 === (names === undefined)) refuse(m('config.needsNames', { where }), m('config.needsNamesHint'));
  if (last > first + 1) refuse(m('config.tooManyNameRows', { where }), m('config.tooManyNameRowsHint'));
  if (rows.indexOf('types') !== rows.lastIndexOf('types'))
    refuse(m('config.twoTypeRows', { where }), m('config.twoTypeRowsHint'));
  if (marks?.columns && !rows.includes('targets')) refuse(m('config.noTargetsRow', { where }));
  for (const [option, letters] of Object.entries({ firstColumn, markColumn })) {
    if (letters !== undefined && parseColumn(letters) === undefined)
      refuse(m('config.notAColumn', { where, option, value: show(letters) }), m('config.notAColumnHint'));
  }
  for (const [word, type] of Object.entries(types)) {
    if (type !== 'note' && !parseColumnType(type))
      refuse(m('config.notAType', { where, word: show(word), type: show(type) }), m('config.notATypeHint'));
  }
}
