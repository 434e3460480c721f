import { ensure, getOwn, isScalar, type Json, type Scalar } from '../model/json.js';
import { shorten } from '../model/text.js';
import { m, type Text } from '../words/message.js';
import type { ProposedTable } from './draft.js';

const MOST_ENUM_VALUES = 8;
/** So many different texts are not all another table's keys by chance. */
const FEWEST_LINK_TEXTS = 3;

function columnsOf(records: readonly Json[]): Map<string, Scalar[]> {
  const columns = new Map<string, Scalar[]>();
  const visit = (value: Json, path: string): void => {
    if (isScalar(value)) ensure(columns, path, () => []).push(value);
    else if (Array.isArray(value)) for (const item of value) visit(item, `${path}[]`);
    else if (value) for (const [key, member] of Object.entries(value)) visit(member, path ? `${path}.${key}` : key);
  };
  for (const record of records) visit(record, '');
  return columns;
}

/** What a name is about: `DropItemIds` and `item_config@c` both end in `item`. */
function subjectOf(name: string): string {
  const words =
    name
      .replace(/@.*/, '')
      .replaceAll(/([a-z\d])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? [];
  const meaningful = words.filter((word) => !/^(ids?|keys?|list|config|cfg|table|tb|data)$/.test(word));
  return ` ${meaningful.map((word) => word.replace(/ies$/, 'y').replace(/s$/, '')).join(' ')}`;
}

/** Likely links and enums. They are only suggested: a wrong one in a schema would refuse good data. */
export function suggestKeywords(tables: readonly ProposedTable[]): Text[] {
  const recordsOf = ({ trials }: ProposedTable): Json[] => trials.flatMap(({ records }) => records);
  const keyed = tables.flatMap((table) => {
    const { name, key, trials } = table;
    const subjects = [name, trials[0]!.sheet.name].map(subjectOf).filter((subject) => subject.trim() !== '');
    return key === undefined
      ? []
      : {
          name,
          subjects,
          keys: new Set(
            recordsOf(table)
              .map((record) => getOwn(record, key))
              .filter(isScalar)
              .map(String),
          ),
        };
  });
  const links: Text[] = [];
  const enums: Text[] = [];
  for (const table of tables) {
    for (const [column, values] of columnsOf(recordsOf(table))) {
      const distinct = [...new Set(values)];
      if (column === table.key || /^id$/i.test(column) || distinct.some((value) => typeof value === 'boolean'))
        continue;
      const holders = keyed.filter(
        ({ name, keys }) => name !== table.name && distinct.every((value) => keys.has(String(value))),
      );
      // Numbers are in some table's keys by chance, so for them the column has to be named after the table.
      const isDistinctive =
        distinct.length >= FEWEST_LINK_TEXTS &&
        distinct.every((value) => typeof value === 'string' && /\p{L}/u.test(value));
      const named = holders.filter(({ subjects }) => subjects.some((subject) => subjectOf(column).endsWith(subject)));
      const [target, rival] = named.length > 0 || !isDistinctive ? named : holders;
      const isWords = distinct.every((value) => typeof value === 'string' && /^\p{L}[^,;|]{0,23}$/u.test(value));
      if (target && !rival)
        links.push(
          m('init.suggestLink', { table: table.name, column, target: target.name, value: JSON.stringify(target.name) }),
        );
      else if (
        isWords &&
        distinct.length > 1 &&
        distinct.length <= MOST_ENUM_VALUES &&
        values.length >= distinct.length * 2
      )
        enums.push(m('init.suggestEnum', { table: table.name, column, value: shorten(JSON.stringify(distinct), 80) }));
    }
  }
  return [...links, ...enums];
}
