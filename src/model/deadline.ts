import { m } from '../words/message.js';
import { ReasonError } from './diagnostic.js';
import type { Limits } from './limits.js';

/** Waits for a user's function until its limit runs out, or `closing` says to give up. `signal` tells it of either. */
export async function withinLimit<T>(
  limits: Limits,
  name: 'transformTime' | 'afterBuildTime',
  work: (signal: AbortSignal) => T,
  closing?: AbortSignal,
): Promise<Awaited<T>> {
  const stop = new AbortController();
  const stopped = new Promise<never>((_, reject) =>
    stop.signal.addEventListener('abort', () => reject(stop.signal.reason as Error)),
  );
  const onClose = (): void => stop.abort(new ReasonError(m('common.stoppedWithDaemon')));
  const timer = setTimeout(
    () => stop.abort(new ReasonError(m('common.timedOut', { limit: limits[name], name }))),
    limits[name],
  );
  closing?.addEventListener('abort', onClose);
  try {
    return await Promise.race([stopped, work(stop.signal)]);
  } finally {
    clearTimeout(timer);
    closing?.removeEventListener('abort', onClose);
  }
}
