import type { LocalesConfig } from '../../config/types.js';
import { isNotice } from '../../model/diagnostic.js';
import { valuesOfKeyword } from '../../model/schema.js';
import { show } from '../../model/text.js';
import { listOf, m, type Text } from '../../words/message.js';
import { describeLocales, suggestLocales } from '../languages/summary.js';
import { labelled, section, linesByCode } from '../lines.js';
import { picture, placeOfSheet } from '../summary.js';
import type { Surveyed } from '../survey.js';
import { byFrequency } from './candidates.js';
import { filesByLanguage, textColumnsIn } from './languages.js';
import { type Attempt, isReproduced } from './model.js';
import type { Switch } from './switch.js';

/** Every file that is not reproduced exactly is named, but only this many with their first difference. */
const MOST_EXPLAINED = 12;

const sizeOf = ({ sample }: Surveyed): number => sample.sheet.grid.rows.length;

/** What `init` has to say about the exported files. `out` is the folder of the tables that are not written to them. */
export function summarizeSwitch({ verdicts, attempts, unexported, draft }: Switch, out: string): Text[] {
  const files = (kind: string): Text[] => {
    const found = [...verdicts].filter(([, verdict]) => verdict.kind === kind);
    const rest = found.slice(MOST_EXPLAINED).map(([path]) => path);
    return [
      ...found.slice(0, MOST_EXPLAINED).map(([path, { why }]) => labelled(path, why!)),
      ...(rest.length > 0 ? [m('init.moreFiles', { files: listOf(rest, Infinity) })] : []),
    ];
  };
  const exact = [...verdicts.values()].filter(({ kind }) => kind === 'exact').length;
  const reproduced = attempts.filter(({ outputs }) => outputs.some(isReproduced));
  const dropped = reproduced.flatMap(({ schema }) => valuesOfKeyword(schema, 'x-ignore-columns').flat());
  const schemasWithLabels = [...(draft?.schemas ?? [])].flatMap(([file, schema]) =>
    valuesOfKeyword(schema, 'x-labels').length > 0 ? file : [],
  );
  const hasEnums = reproduced.some(({ reading }) =>
    Object.values(reading.convention?.types ?? {}).some((type) => type.startsWith('enum(')),
  );
  const places = [...(hasEnums ? [m('init.conventionTypes')] : []), ...schemasWithLabels];
  const largest = unexported.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  return [
    ...usualHeader(reproduced),
    exact > 0
      ? m('init.reproduced', { exact, count: verdicts.size })
      : m('init.noneReproduced', { count: verdicts.size }),
    ...section(m('init.staleTitle'), files('stale'), Infinity),
    ...section(m('init.differentTitle', { folder: out }), files('different'), Infinity),
    ...(largest.length > 0
      ? [m('init.unexportedSheets', { count: largest.length, places: listOf(largest.map(placeOfSheet), 5) })]
      : []),
    ...languagesOf(reproduced, draft?.locales),
    ...(dropped.length > 0 ? [m('init.droppedColumns', { names: listOf([...new Set(dropped)].map(show), 6) })] : []),
    ...(places.length > 0 ? [m('init.labelsListed', { places: listOf(places, 3) })] : []),
    ...section(
      m('init.buildFindingsTitle'),
      linesByCode(reproduced.flatMap(({ diagnostics }) => diagnostics).filter((found) => !isNotice(found))),
      3,
    ),
  ];
}

function languagesOf(attempts: readonly Attempt[], locales: LocalesConfig | undefined): Text[] {
  const whole = attempts.filter(({ source }) => !source.split);
  const withTexts = whole.filter((attempt) => textColumnsIn(attempt).length > 0);
  const [listed] = withTexts.flatMap(filesByLanguage);
  const kept = withTexts
    .filter((attempt) => filesByLanguage(attempt).length === 0)
    .flatMap((attempt) => {
      const columns = attempt.columns.filter(({ exports }) => exports.length > 0);
      return textColumnsIn({ ...attempt, columns });
    });
  const translations = attempts.flatMap(({ source }) => [...(source.split?.translations ?? [])]);
  return [
    ...(locales ? [describeLocales(locales, translations)] : []),
    ...(listed ? [m('init.languageFilesListed', { path: listed.files[0]!.item.file.path })] : []),
    ...suggestLocales(kept, locales !== undefined),
  ];
}

/** The top of a sheet in the convention that most tables have. */
function usualHeader(attempts: readonly Attempt[]): Text[] {
  const [convention] = byFrequency(attempts.flatMap(({ reading }) => reading.convention ?? []));
  if (!convention || convention.vertical) return [];
  const own = attempts.filter(({ reading }) => JSON.stringify(reading.convention) === JSON.stringify(convention));
  return [...picture({ convention, sheets: own.flatMap(({ source }) => source.views.map((view) => view.source)) }), ''];
}
