import { type Diagnostic, error, isError, type Place, placeName } from '../model/diagnostic.js';
import { type Locate, type Origin, placeOf } from '../model/draft.js';
import { formatPath, type Path } from '../model/key-path.js';
import { shorten } from '../model/text.js';
import type { Finding } from '../schema/typing.js';
import { t } from '../words/phrase.js';
import { identityOf } from '../words/message.js';
import { render } from '../words/render.js';

/** How to say where a path is, in one stage's view of the data. */
export interface Whereabouts {
  locate: Locate;
  /** The place of the table, for a path that has no cell. */
  fallback: Place;
  /** The schema files that have a rule for a path. */
  ruleFiles?: (path: Path) => string[];
  /** The column of a sheet that has most likely been renamed from a missing one. */
  renamed?: (column: string, place: Place) => { name: string; place: Place } | undefined;
  /** The key of the record that a path is in, and the rest of the path. Only in a table layout. */
  split?: (path: Path) => { record?: string; inside: Path };
}

const idOf = ({ file, sheet, cell }: Place): string => `${file}\n${sheet}\n${cell}`;

/** Puts findings at their cells. A cell that an earlier stage found at fault is not reported again. */
export function report(diagnostics: Diagnostic[], findings: readonly Finding[], where: Whereabouts): void {
  if (findings.length === 0) return;
  const faulty = new Set(diagnostics.filter(isError).map(idOf));
  const said = new Set<string>();
  for (const found of findings) {
    let finding = found;
    while (finding.within && where.locate(finding.path)?.match === 'group') finding = finding.within;
    const origin = where.locate(finding.path);
    const place = origin ? placeOf(origin) : where.fallback;
    const { record, inside } = where.split?.(finding.path) ?? { inside: finding.path };
    const column = formatPath(inside.map((step) => (typeof step === 'number' ? -1 : step)));

    // A column that is missing, or one too many, is one fault and not one for each row.
    const lacksColumn = where.split && finding.code === 'missing-value' && origin?.match === 'near';
    const isColumnFault =
      lacksColumn || (where.split && finding.code === 'unknown-property' && origin?.match !== 'inside');
    const key = isColumnFault
      ? idOf({ ...place, cell: column })
      : idOf(place) + formatPath(finding.path) + identityOf(finding.message);
    if (said.has(key) || (origin?.match !== 'near' && place.cell !== undefined && faulty.has(idOf(place)))) continue;
    said.add(key);

    const isOfParent = /^(missing-value|unknown-property|wrong-sum)$/.test(finding.code);
    const files = where.ruleFiles?.(isOfParent ? finding.path.slice(0, -1) : finding.path) ?? [];
    const rule = files.length > 0 ? t(' The rule is in {0}.', files.join(', ')) : '';
    if (lacksColumn) {
      const renamed = where.renamed?.(column, place);
      diagnostics.push(
        renamed
          ? error(
              finding.code,
              t('The required column {0} is missing, and {1} is not in the schema', column, renamed.name),
              t('If it was renamed, name it {0} again, or change the schema too.{1}', column, rule),
              renamed.place,
            )
          : error(
              finding.code,
              t('The required column {0} is missing', column),
              t('Add the column, or give it a default in the schema.{0}', rule),
              place,
            ),
      );
      continue;
    }
    const other =
      finding.other && (placeName(placeOf(where.locate(finding.other)), place) || formatPath(finding.other));
    const message = other === undefined ? finding.message : render(finding.message).replace(/\{other\}$/, () => other);
    const context = describe(origin, inside, isColumnFault ? undefined : record, where.split !== undefined);
    diagnostics.push(
      error(finding.code, render(message) + context, `${render(finding.hint ?? '')}${rule}`.trim() || undefined, place),
    );
  }
}

function describe(origin: Origin | undefined, inside: Path, record: string | undefined, isTable: boolean): string {
  const path = shorten(formatPath(inside), 120);
  const subject = isTable && origin?.match === 'cell' ? t('column {0}', origin.head ?? path) : path;
  const parts = [subject, record === undefined ? '' : t('record {0}', shorten(record))].filter(Boolean);
  return parts.length > 0 ? ` (${parts.join(', ')})` : '';
}
