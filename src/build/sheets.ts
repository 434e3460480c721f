import type { Problem } from '../model/diagnostic.js';
import type { Recipe } from '../model/project.js';
import { didYouMean } from '../model/suggest.js';
import { fold, listed, show } from '../model/text.js';
import { matcherOf } from './inputs.js';

export const isSheetGlob = (pattern: string): boolean => /[*?[{]/.test(pattern);

export interface Selection {
  /** In the workbook's order, each with its `child@parent` sheets. */
  chosen: { sheet: string; children: string[] }[];
  /** The names that were asked for outright and are not there. */
  missing: string[];
}

function parentOf(name: string, names: readonly string[]): string | undefined {
  const at = name.lastIndexOf('@');
  return at < 1 || /^[#!]/.test(name) ? undefined : names.find((other) => fold(other) === fold(name.slice(at + 1)));
}

/** The sheets of a workbook that a task reads. */
export function selectSheets(
  { sheets: patterns, recipe }: { sheets?: readonly string[]; recipe: Pick<Recipe, 'layout'> },
  names: readonly string[],
): Selection {
  const isNote = (name: string): boolean => /^[#!]/.test(name.trim());
  const wanted = new Set(patterns ? [] : names.filter((name) => !isNote(name)));
  const missing: string[] = [];
  for (const pattern of patterns ?? []) {
    const exact = names.find((name) => name === pattern) ?? names.find((name) => fold(name) === fold(pattern));
    if (exact !== undefined) wanted.add(exact);
    else if (!isSheetGlob(pattern)) missing.push(pattern);
    else {
      // A leading ! is a letter of a sheet's name here, and not a negation.
      const matches = matcherOf(pattern.replace(/^!/, '\\!'));
      for (const name of names) if (matches(name.trim()) && isNote(name) === isNote(pattern)) wanted.add(name);
    }
  }
  const parents = new Map(recipe.layout === 'table' ? names.map((name) => [name, parentOf(name, names)]) : []);
  const chosen = names
    .filter((name) => wanted.has(name) && !wanted.has(parents.get(name) ?? ''))
    .map((sheet) => ({ sheet, children: names.filter((name) => parents.get(name) === sheet) }));
  return { chosen, missing };
}

export function missingSheet(wanted: string, names: readonly string[]): Problem {
  const message = isSheetGlob(wanted) ? `No sheet matches ${show(wanted)}` : `There is no sheet ${show(wanted)}`;
  return {
    code: 'missing-sheet',
    message,
    hint: `${didYouMean(wanted, names)}The sheets are ${
      listed(
        names.map((name) => show(name)),
        50,
      ) || 'none'
    }.`,
  };
}
