// Adds up how much of all tables is translated into each language.
import { type Diagnostic, notice, warning } from '../model/diagnostic.js';
import { resolveTargets } from '../model/link.js';
import type { Coverage, Locales } from '../model/locales.js';
import { m } from '../words/message.js';
import type { Ledger } from './ledger.js';
import type { Subject } from './model.js';

/** A table whose workbook has errors counts as it was last written. */
export function coverageOf(
  { languages }: Locales,
  tables: readonly Subject[],
  ledger: Ledger,
): Record<string, Coverage> {
  const parts = tables.map(
    ({ id, artifact }) => artifact?.facts.coverage ?? ledger.entries.get(id)?.artifact.facts.coverage ?? {},
  );
  const totalOf = (language: string): Coverage => {
    const sum = (state: keyof Coverage): number =>
      parts.reduce((total, part) => total + (part[language]?.[state] ?? 0), 0);
    return { translated: sum('translated'), missing: sum('missing'), stale: sum('stale'), broken: sum('broken') };
  };
  return Object.fromEntries(languages.map((language) => [language, totalOf(language)]));
}

/** One notice for each language that has missing or stale texts. A release build has errors at the texts instead. */
export function noticesOf(coverage: Record<string, Coverage>, { requireComplete, catalog }: Locales): Diagnostic[] {
  const hint = catalog === undefined ? m('locales.fillColumnsHint') : m('locales.extractHint');
  return Object.entries(requireComplete ? {} : coverage).flatMap(([language, { missing, stale }]) =>
    missing + stale === 0
      ? []
      : notice(
          missing > 0 ? 'missing-translation' : 'stale-translation',
          m('locales.incomplete', { language, missing, stale }),
          hint,
        ),
  );
}

/** A link keeps the source text, so in another language it would not find a value that has been translated. */
export function warnOfTranslatedLinks(tables: readonly Subject[]): Diagnostic[] {
  const byName = new Map(tables.map((table) => [table.name, table]));
  return tables.flatMap(({ name, artifact }) =>
    (artifact?.facts.links ?? []).flatMap((link) =>
      resolveTargets(link, byName).flatMap(({ table, column }) => {
        if (column === '' || !table.artifact?.facts.translatedFields?.includes(column)) return [];
        const message = m('locales.linkToTranslated', { table: table.name, column });
        const place = { ...link.places[link.sheets[0] ?? 0], ...(link.cells[0] && { cell: link.cells[0] }) };
        return { ...warning('link-lost', message, m('locales.linkToTranslatedHint'), place), table: name };
      }),
    ),
  );
}
