import { type Diagnostic, error, isError, type Place, placeName } from '../model/diagnostic.js';
import { type Locate, type Origin, placeOf } from '../model/draft.js';
import { formatPath, type Path } from '../model/key-path.js';
import { shorten } from '../model/text.js';
import type { Finding } from '../schema/typing.js';
import { identityOf, listOf, m, sentences, type Text, withContext } from '../words/message.js';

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
  const reported = new Set<string>();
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
    if (reported.has(key) || (origin?.match !== 'near' && place.cell !== undefined && faulty.has(idOf(place))))
      continue;
    reported.add(key);

    const isOfParent = /^(missing-value|unknown-property|wrong-sum)$/.test(finding.code);
    const files = where.ruleFiles?.(isOfParent ? finding.path.slice(0, -1) : finding.path) ?? [];
    const rule = files.length > 0 && m('convert.ruleIsIn', { files: listOf(files, Infinity) });
    if (lacksColumn) {
      const renamed = where.renamed?.(column, place);
      diagnostics.push(
        renamed
          ? error(
              finding.code,
              m('convert.requiredColumnRenamed', { column, found: renamed.name }),
              sentences(m('convert.renamedHint', { column }), rule),
              renamed.place,
            )
          : error(
              finding.code,
              m('convert.requiredColumnMissing', { column }),
              sentences(m('convert.requiredColumnMissingHint'), rule),
              place,
            ),
      );
      continue;
    }
    const otherCell = finding.other && placeName(placeOf(where.locate(finding.other)), place);
    const context = contextOf(origin, inside, isColumnFault ? undefined : record, where.split !== undefined);
    const message = withContext(withOtherCell(finding.message, otherCell), ...context);
    diagnostics.push(error(finding.code, message, sentences(finding.hint, rule) || undefined, place));
  }
}

/** Names the other value that a message mentions by its cell instead of its path. */
function withOtherCell(message: Text, cell: string | undefined): Text {
  if (!cell || typeof message === 'string' || !('id' in message)) return message;
  return { ...message, values: { ...message.values, other: cell } };
}

function contextOf(origin: Origin | undefined, inside: Path, record: string | undefined, isTable: boolean): Text[] {
  const path = shorten(formatPath(inside), 120);
  const subject = isTable && origin?.match === 'cell' ? m('convert.inColumn', { column: origin.head ?? path }) : path;
  return [subject, record === undefined ? '' : m('convert.inRecord', { record: shorten(record) })];
}
