// The language columns of sheets that have been read without any exported file to go by.
import { getOwn, isObject } from '../../model/json.js';
import type { Trial } from '../trial.js';
import { findTextColumns, STANDARD_SPELLING, type TextColumns } from './columns.js';
import { type Proposal, proposalFor } from './spellings.js';

export const textColumnsOf = ({ columns, records }: Trial): TextColumns[] =>
  findTextColumns(
    columns.flatMap((name) => {
      const values = records.map((record) => getOwn(record, name));
      // `name.ko` has been read as a member of an object.
      const members = new Set(values.flatMap((value) => (isObject(value) ? Object.keys(value) : [])));
      return members.size === 0
        ? [{ name, values }]
        : [...members].map((member) => ({
            name: `${name}.${member}`,
            values: values.map((value) => getOwn(value, member)),
          }));
    }),
  );

/** Other spellings may be fields that the game reads, so only the standard one changes what is written. */
export function statedLanguages(trials: readonly Trial[]): (Proposal & { texts: TextColumns[] }) | undefined {
  const texts = trials.flatMap(textColumnsOf).flatMap((text) => {
    const columns = text.columns.filter(({ spelling }) => spelling === STANDARD_SPELLING);
    return columns.length > 0 ? { ...text, columns } : [];
  });
  return texts.length > 0 ? { ...proposalFor(texts), texts } : undefined;
}
