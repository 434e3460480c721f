import { isNotice } from '../../model/diagnostic.js';
import { valuesOfKeyword } from '../../model/schema.js';
import { count, listed, numeral, printable, show } from '../../model/text.js';
import { causes, picture, placeOfSheet, section } from '../summary.js';
import type { Surveyed } from '../survey.js';
import { byFrequency } from './candidates.js';
import { type Attempt, isReproduced } from './model.js';
import type { Switch } from './switch.js';

/** Every file that is not reproduced exactly is named, but only this many with their first difference. */
const MOST_EXPLAINED = 12;

const sizeOf = ({ sample }: Surveyed): number => sample.sheet.grid.rows.length;

/** What `init` has to say about the exported files. `out` is the folder of the tables that are not written to them. */
export function summarizeSwitch({ verdicts, attempts, unexported, draft }: Switch, out: string): string[] {
  const files = (kind: string): string[] => {
    const found = [...verdicts].filter(([, verdict]) => verdict.kind === kind);
    const rest = found.slice(MOST_EXPLAINED).map(([path]) => path);
    return [
      ...found.slice(0, MOST_EXPLAINED).map(([path, { why }]) => `${path}: ${why}`),
      ...(rest.length > 0 ? [`Also ${rest.join(', ')}`] : []),
    ];
  };
  const exact = [...verdicts.values()].filter(({ kind }) => kind === 'exact').length;
  const reproduced = attempts.filter(({ outputs }) => outputs.some(isReproduced));
  const dropped = reproduced.flatMap(({ schema }) => valuesOfKeyword(schema, 'x-ignore-columns').flat());
  const labelled = [...(draft?.schemas ?? [])].flatMap(([file, schema]) =>
    valuesOfKeyword(schema, 'x-labels').length > 0 ? file : [],
  );
  const hasEnums = reproduced.some(({ reading }) =>
    Object.values(reading.convention?.types ?? {}).some((type) => type.startsWith('enum(')),
  );
  const places = [...(hasEnums ? ["the convention's `types`"] : []), ...labelled];
  const largest = unexported.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  return [
    ...usualHeader(reproduced),
    `${numeral(exact)} of ${count(verdicts.size, 'file')} ${verdicts.size === 1 ? 'is' : 'are'} reproduced exactly${exact > 0 ? ', and will be written at the same paths' : ''}.`,
    ...section('These look out of date, and the first build will update them:', files('stale'), Infinity),
    ...section(
      `These cannot be reproduced, so they are left alone and their tables go to ${out}/:`,
      files('different'),
      Infinity,
    ),
    ...(largest.length > 0
      ? [
          `${count(largest.length, 'sheet has', 'sheets have')} no exported file and will not be built: ${listed(largest.map(placeOfSheet), 5)}`,
        ]
      : []),
    ...(dropped.length > 0
      ? [
          `Columns that your exporter leaves out are listed in the schemas: ${listed([...new Set(dropped)].map(show), 6)}`,
        ]
      : []),
    ...(places.length > 0
      ? [
          `Names that stand for other values are listed in ${listed(places, 3)}. Add a new name there before you use it.`,
        ]
      : []),
    ...section(
      'The build will point out:',
      causes(reproduced.flatMap(({ diagnostics }) => diagnostics).filter((found) => !isNotice(found))),
      3,
    ),
  ].map(printable);
}

/** The top of a sheet in the convention that most tables have. */
function usualHeader(attempts: readonly Attempt[]): string[] {
  const [convention] = byFrequency(attempts.flatMap(({ reading }) => reading.convention ?? []));
  if (!convention || convention.vertical) return [];
  const own = attempts.filter(({ reading }) => JSON.stringify(reading.convention) === JSON.stringify(convention));
  return [...picture({ convention, sheets: own.flatMap(({ source }) => source.views.map((view) => view.source)) }), ''];
}
