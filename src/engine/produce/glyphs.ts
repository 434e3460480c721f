// The files that list the characters of each language, for font atlases.
import { allLanguagesOf, fillLanguage } from '../../model/locales.js';
import { distinctCharacters } from '../../locales/glyphs.js';
import type { Project } from '../../model/project.js';
import type { ModelSource } from '../type-model.js';
import type { Derivation } from './derivation.js';

/**
 * The characters of a table that a player may see: those of its `client` outputs, or else of those for all targets.
 * In a project that has no target called `client`, every target but `server` counts as one.
 */
function shownBy({ facts }: ModelSource, language: string, hasClient: boolean): string {
  const byTarget = new Map(Object.entries(facts?.glyphs?.[language] ?? {}));
  if (hasClient) return byTarget.get('client') ?? byTarget.get('') ?? '';
  byTarget.delete('server');
  return [...byTarget.values()].join('');
}

export function glyphFiles({ locales }: Project, tables: readonly ModelSource[]): Derivation[] {
  const template = locales?.glyphs;
  if (template === undefined) return [];
  const hasClient = tables.some(({ plan }) => plan.outputs.some(({ target }) => target === 'client'));
  return allLanguagesOf(locales).map((language) => {
    const texts = tables.map((table) => shownBy(table, language, hasClient));
    return {
      name: 'glyphs',
      path: fillLanguage(template, language),
      inputs: texts,
      sourceWith: (table) => shownBy(table, language, hasClient),
      make: () => Promise.resolve(Buffer.from(distinctCharacters(texts))),
    };
  });
}
