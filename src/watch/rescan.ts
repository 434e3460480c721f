import type { Watched } from '../files/file-memo.js';

export interface Pace {
  /** Milliseconds between two looks. */
  interval: number;
  /** Milliseconds that one look may take. A large project is covered over several. */
  budget: number;
}

/** Beside events: under half a percent of a core, however many files there are. */
export const SAFETY_NET: Pace = { interval: 1000, budget: 2 };
export const POLLING: Pace = { interval: 200, budget: 20 };

/** Compares files with their stamps in turn, for all that events miss: swapped folders, shares, hand-edited outputs. */
export function startRescan(memos: readonly Watched[], pace: Pace, onChange: (path: string) => void): NodeJS.Timeout {
  function* inTurn(): Generator<[Watched, string]> {
    for (const memo of memos) for (const path of Array.from(memo.paths())) yield [memo, path];
  }
  let turn = inTurn();
  return setInterval(() => {
    const deadline = performance.now() + pace.budget;
    // However slow the disk, some files get their turn.
    for (let looked = 0; looked < 50 || performance.now() < deadline; looked++) {
      const next = turn.next();
      if (next.done) {
        turn = inTurn();
        return;
      }
      const [memo, path] = next.value;
      if (memo.mayHaveChanged(path)) onChange(path);
    }
  }, pace.interval);
}
