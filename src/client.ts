// Hot reload for a running game, in a browser or in Node. It has no dependencies, and may be copied as it is.

const RETRY_DELAY = 1000;

export interface SubscribeOptions {
  /** Where the daemon serves. */
  url?: string;
  /** Takes the data of the output with this target. */
  target?: string;
  /** Takes the texts in this language of the config's `locales`. By default they are in the source language. */
  language?: string;
  /** Is told when the daemon cannot be reached or the callback throws. The subscription goes on.
   * Without it, all but the daemon's absence goes to the console. */
  onError?: (error: unknown) => void;
}

interface BuildEvent {
  outputs: { table: string; status: string }[];
}

// oxlint-disable-next-line no-console -- a misspelt table would otherwise just never call back
const tellConsole = (error: unknown): void => console.error(error);

/** Calls back with a table's data, now and whenever it changes, until the function that it returns is called. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- the caller names its table's type
export function subscribe<Data = unknown>(
  table: string,
  onData: (data: Data) => void,
  options: SubscribeOptions = {},
): () => void {
  const { url = 'http://127.0.0.1:4680', target, language, onError } = options;
  const base = url.replace(/\/$/, '');
  let stopped = false;
  let lastTag: string | null = null;
  let latest = Promise.resolve();

  const refresh = async (): Promise<void> => {
    const query = new URLSearchParams();
    if (target !== undefined) query.set('target', target);
    if (language !== undefined) query.set('lang', language);
    const response = await fetch(`${base}/tables/${encodeURIComponent(table)}?${query.toString()}`);
    const text = await response.text();
    if (!response.ok) throw new Error(`xlsx2json: ${table}: ${text.trim()}`);
    if (stopped || response.headers.get('ETag') === lastTag) return;
    lastTag = response.headers.get('ETag');
    onData(JSON.parse(text) as Data);
  };
  const leave = join(base, {
    onError,
    onBuild(event) {
      // One at a time, so that older data never arrives after newer.
      if (!event || event.outputs.some((output) => output.table === table) || lastTag === null)
        latest = latest.then(refresh).catch(onError ?? tellConsole);
    },
  });
  return () => {
    stopped = true;
    leave();
  };
}

interface Listener {
  onBuild(event?: BuildEvent): void;
  onError?: (error: unknown) => void;
}

/** A browser opens only six connections to a server, so all tables share one feed. */
const feeds = new Map<string, { listeners: Set<Listener>; stop: AbortController }>();

function join(base: string, listener: Listener): () => void {
  const feed = feeds.get(base) ?? { listeners: new Set<Listener>(), stop: new AbortController() };
  feed.listeners.add(listener);
  if (feeds.has(base)) listener.onBuild();
  else void follow(base, feed.listeners, feed.stop.signal);
  feeds.set(base, feed);
  return () => {
    if (!feed.listeners.delete(listener) || feed.listeners.size > 0) return;
    feeds.delete(base);
    feed.stop.abort();
  };
}

/** Reads the feed with fetch, as Node 20 has no EventSource. */
async function follow(base: string, listeners: ReadonlySet<Listener>, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      const response = await fetch(`${base}/events`, { signal });
      if (!response.ok) throw new Error(`xlsx2json: ${(await response.text()).trim()}`);
      const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
      let rest = '';
      let isFirst = true;
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        const lines = chunk.value.split('\n');
        lines[0] = rest + lines[0]!;
        rest = lines.pop()!;
        for (const line of lines.filter((found) => found.startsWith('data: '))) {
          const event = isFirst ? undefined : (JSON.parse(line.slice(6)) as BuildEvent);
          isFirst = false;
          for (const listener of listeners) listener.onBuild(event);
        }
      }
    } catch (error) {
      for (const listener of listeners) listener.onError?.(error);
    }
    if (!signal.aborted) await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
  }
}
