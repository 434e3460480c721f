export interface RecordRoute {
  table: string;
  key: string;
  target?: string;
}

/**
 * The address of a record's view. `key` is a row's key, such as `1003` or `[4]`, or any path into that row.
 * The positions in a list differ from target to target, so a row that is shown for a `target` names it.
 */
export const recordHref = (table: string, key: string, target?: string): string =>
  `#/record/${[table, key, ...(target ? [target] : [])].map((part) => encodeURIComponent(part)).join('/')}`;

/** The record that the page's address names, if it names one. */
export function recordRoute(): RecordRoute | undefined {
  if (!location.hash.startsWith('#/record/')) return undefined;
  try {
    const [table = '', key = '', target] = location.hash
      .split('/')
      .slice(2)
      .map((part) => decodeURIComponent(part));
    return { table, key, target };
  } catch {
    // The address was cut off or mistyped.
    return undefined;
  }
}
