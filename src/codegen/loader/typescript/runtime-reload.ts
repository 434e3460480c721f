// The part of every TypeScript loader that follows the daemon's feed.

export const RELOAD = String.raw`
/** What a reload did to one table. Records without keys go by their positions, and settings by their fields. */
export interface TableChange {
  readonly table: TableName;
  readonly added: readonly (string | number)[];
  readonly changed: readonly (string | number)[];
  readonly removed: readonly (string | number)[];
}

export interface ConnectOptions {
  /** Where the daemon serves. By default it is http://127.0.0.1:4680. */
  url?: string | undefined;
  /** Is called when the new tables are in place. */
  onReload?: ((changes: readonly TableChange[]) => void) | undefined;
  /** Is called when new data cannot be used, and the old data stays. Without it, the error is logged. */
  onRefuse?: ((error: Error) => void) | undefined;
}

/** What browsers and Node both have. It is declared here so that this file needs the types of neither. */
interface $Host {
  fetch(url: string, options: object): Promise<{ status: number; text(): Promise<string> }>;
  AbortController: new () => { signal: { aborted: boolean }; abort(): void };
  setTimeout(callback: () => void, delay: number): unknown;
  clearTimeout(timer: unknown): void;
  console: { error(...values: unknown[]): void };
}

const RETRY_DELAY = 1000;

/** Each record's JSON by its key. A table that cannot be loaded has none. */
function contentOf(set: $TableSet, position: number): Map<string | number, string> {
  let loaded: $Loaded;
  try {
    loaded = set.table(position);
  } catch {
    return new Map();
  }
  const { view, rows, keys } = loaded;
  if ($TABLES[position]!.isSettings && isObject(view))
    return new Map(Object.entries(view).map(([name, value]) => [name, JSON.stringify(value)]));
  return new Map(keys.map((key, i) => [typeof key === 'number' ? key : textOf(key), JSON.stringify(rows[i])]));
}

function changesBetween(oldSet: $TableSet, newSet: $TableSet): TableChange[] {
  return $TABLES.flatMap(({ property }, position) => {
    const [before, after] = [contentOf(oldSet, position), contentOf(newSet, position)];
    const [oldKeys, keys] = [[...before.keys()], [...after.keys()]];
    const added = keys.filter((key) => !before.has(key));
    const changed = keys.filter((key) => before.has(key) && before.get(key) !== after.get(key));
    const removed = oldKeys.filter((key) => !after.has(key));
    const isSame = changed.length + removed.length === 0 && keys.every((key, i) => key === oldKeys[i]);
    return isSame ? [] : [{ table: property as TableName, added, changed, removed }];
  });
}

/** The tables of one answer, or an error if this code cannot read them. */
function setOfAnswer(fields: unknown, texts: ReadonlyMap<string, unknown>, tables: readonly $Table[]): $TableSet {
  for (const { name, fieldNames } of $TABLES) {
    const present = memberOf(fields, name);
    if (present === undefined) throw new TableError('the daemon no longer has this table.', name);
    const lost = Array.isArray(present) ? fieldNames.find((field) => !present.includes(field)) : undefined;
    if (lost !== undefined) throw new TableError('the table no longer has this field.', name, undefined, lost);
  }
  return new $TableSet((file) => {
    if (!texts.has(file)) throw new Error('the daemon does not have it.');
    return JSON.parse(String(texts.get(file)));
  }, tables).loadAll();
}

/** Follows the daemon until the function that it returns is called. */
function connect(current: { set: $TableSet }, route: string, { url = 'http://127.0.0.1:4680', onReload, onRefuse }: ConnectOptions): () => void {
  const host = globalThis as unknown as $Host;
  const ended = new host.AbortController();
  /** An answer has only the files that have changed, so these are kept even from one that is refused. */
  const texts = new Map<string, unknown>();
  let version: string | undefined;
  let timer: unknown;
  let lastFault: string | undefined;

  const tell = <Value>(handler: (value: Value) => void, value: Value): void => {
    try {
      handler(value);
    } catch (thrown) {
      host.console.error(thrown);
    }
  };
  const refuse = (error: Error): void =>
    tell(onRefuse ?? (({ message }) => host.console.error('xlsx2json: the old data stays. ' + message)), error);

  const apply = (fields: unknown): void => {
    let set: $TableSet;
    try {
      set = setOfAnswer(fields, texts, current.set.tables);
    } catch (thrown) {
      return refuse(thrown as Error);
    }
    const changes = changesBetween(current.set, set);
    if (changes.length === 0) return;
    current.set = set;
    if (onReload) tell(onReload, changes);
  };

  /** Whether it is an answer of the feed. Anything else is reported once, however often it comes. */
  const take = (status: number, text: string): boolean => {
    let answer: unknown;
    try {
      answer = JSON.parse(text);
    } catch {
      // It is reported below.
    }
    const [next, files] = [memberOf(answer, 'version'), memberOf(answer, 'files')];
    if (status !== 200 || typeof next !== 'string' || !isObject(files)) {
      const fault = 'The daemon answered with the status ' + status + ': ' + text.slice(0, 200).trim();
      if (fault !== lastFault) refuse(new Error(fault));
      lastFault = fault;
      return false;
    }
    [version, lastFault] = [next, undefined];
    for (const [name, content] of Object.entries(files)) texts.set(name, content);
    apply(memberOf(answer, 'fields'));
    return true;
  };

  const poll = async (): Promise<void> => {
    while (!ended.signal.aborted) {
      const query = version === undefined ? '' : (route.includes('?') ? '&' : '?') + 'after=' + encodeURIComponent(version);
      let answer: [status: number, text: string] | undefined;
      try {
        const response = await host.fetch(url.replace(/\/+$/, '') + route + query, { signal: ended.signal, cache: 'no-store' });
        answer = [response.status, await response.text()];
      } catch {
        // There is no daemon, and the game runs as usual.
      }
      if (ended.signal.aborted) return;
      if (answer && (answer[0] === 204 || take(...answer))) continue;
      if (!ended.signal.aborted) timer = host.setTimeout(() => void poll(), RETRY_DELAY);
      return;
    }
  };

  // A lazy table that was first read after a save would not agree with those that were read before it.
  $TABLES.forEach((_, position) => contentOf(current.set, position));
  void poll();
  return () => {
    ended.abort();
    host.clearTimeout(timer);
  };
}
`;
