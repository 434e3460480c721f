import type { Problem } from '../model/diagnostic.js';
import type { Recipe } from '../model/project.js';
import { suggestion } from '../model/suggest.js';
import { fold, show } from '../model/text.js';
import type { SheetInfo } from '../read/workbook.js';
import { matcherOf } from '../files/patterns.js';
import { listOf, m, sentences } from '../words/message.js';

export const isSheetGlob = (pattern: string): boolean => /[*?[{]/.test(pattern);

export const isNoteSheet = (name: string): boolean => /^[#!]/.test(name.trim());

export interface Selection {
  /** In the workbook's order, each with its `child@parent` sheets. */
  chosen: { sheet: string; children: string[]; isNamed: boolean }[];
  /** The names that were asked for outright and are not there. */
  missing: string[];
}

function parentOf(name: string, names: readonly string[]): string | undefined {
  const at = name.lastIndexOf('@');
  return at < 1 || /^[#!]/.test(name) ? undefined : names.find((other) => fold(other) === fold(name.slice(at + 1)));
}

/** The sheets of a workbook that a task reads. It passes over one that `isIgnored`, unless it names it outright. */
export function selectSheets(
  {
    sheets: patterns,
    recipe,
  }: { sheets?: readonly string[]; recipe: Pick<Recipe, 'layout' | 'convention' | 'children'> },
  sheets: readonly Pick<SheetInfo, 'name' | 'isBlank'>[],
  isIgnored: (sheet: string) => boolean = () => false,
): Selection {
  const { convention } = recipe;
  const names = sheets.map(({ name }) => name);
  const isChild = (name: string): boolean => recipe.children?.some(({ sheet }) => fold(sheet) === fold(name)) === true;
  const open = sheets.flatMap(({ name, isBlank }) =>
    isIgnored(name) || isChild(name) || (isBlank && convention) ? [] : name,
  );
  const byDefault = open.filter((name) => !isNoteSheet(name)).slice(0, convention?.sheets === 'first' ? 1 : undefined);
  const wanted = new Set(patterns ? [] : byDefault);
  const named = new Set<string>();
  const missing: string[] = [];
  for (const pattern of patterns ?? []) {
    const exact = names.find((name) => name === pattern) ?? names.find((name) => fold(name) === fold(pattern));
    if (exact !== undefined) for (const set of [wanted, named]) set.add(exact);
    else if (!isSheetGlob(pattern)) missing.push(pattern);
    else {
      // A leading ! is a letter of a sheet's name here, and not a negation.
      const matches = matcherOf(pattern.replace(/^!/, '\\!'));
      for (const name of open) if (matches(name.trim()) && isNoteSheet(name) === isNoteSheet(pattern)) wanted.add(name);
    }
  }
  const parents = new Map(recipe.layout === 'table' ? names.map((name) => [name, parentOf(name, names)]) : []);
  const chosen = names
    .filter((name) => wanted.has(name) && !wanted.has(parents.get(name) ?? ''))
    .map((sheet) => ({
      sheet,
      children: names.filter((name) => parents.get(name) === sheet || (isChild(name) && name !== sheet)),
      isNamed: named.has(sheet),
    }));
  return { chosen, missing };
}

export function missingSheet(wanted: string, names: readonly string[]): Problem {
  const message = isSheetGlob(wanted)
    ? m('plan.noSheetMatches', { pattern: show(wanted) })
    : m('plan.sheetMissing', { name: show(wanted) });
  return {
    code: 'missing-sheet',
    message,
    hint: sentences(
      suggestion(wanted, names),
      m('plan.sheetsAre', {
        names: listOf(
          names.map((name) => show(name)),
          50,
        ),
      }),
    ),
  };
}
