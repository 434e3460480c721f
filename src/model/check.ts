/** Whatever JSON.parse gives, so that a check needs no types to start with. */
type Untyped = ReturnType<JSON['parse']>;

/** A place in a table's data: `[1003, 'price']`, or `'1003.price'`. */
export type CheckPath = string | readonly (string | number)[];

/** `Tables` may be the type of that name in generated TypeScript. */
export interface CheckContext<Tables = Record<string, Untyped>> {
  tables: Tables;
  /** The table keeps its last good output. */
  error(this: void, table: keyof Tables & string, path: CheckPath, message: string): void;
  warn(this: void, table: keyof Tables & string, path: CheckPath, message: string): void;
}

/** A rule over any of a project's tables. It may be async. */
export type Check<Tables = Untyped> = (context: CheckContext<Tables>) => unknown;
