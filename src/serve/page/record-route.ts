/** The address of a record's view. `key` is a row's key, such as `1003` or `[4]`, or any path into that row. */
export const recordHref = (table: string, key: string): string =>
  `#/record/${encodeURIComponent(table)}/${encodeURIComponent(key)}`;

/** The record that the page's address names, if it names one. */
export function recordRoute(): { table: string; key: string } | undefined {
  const [, table, key] = /^#\/record\/([^/]+)\/(.*)$/.exec(location.hash) ?? [];
  try {
    return table === undefined ? undefined : { table: decodeURIComponent(table), key: decodeURIComponent(key!) };
  } catch {
    // The address was cut off or mistyped.
    return undefined;
  }
}
