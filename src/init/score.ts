import { type Diagnostic, isError } from '../model/diagnostic.js';
import type { Surveyed } from './survey.js';
import type { Outcome } from './trial.js';

/** What the real converter makes of some sheets under one convention. */
export interface Score {
  sheetsThatFit: number;
  cellsLost: number;
  typeErrors: number;
}

export const isMismatch = ({ code }: Diagnostic): boolean => code === 'convention-mismatch';

export function scoreOf(trials: readonly Outcome[]): Score {
  const fitting = trials.filter(({ diagnostics }) => !diagnostics.some(isMismatch));
  return {
    sheetsThatFit: fitting.length,
    cellsLost: fitting.reduce((sum, { cellsLost }) => sum + cellsLost, 0),
    typeErrors: fitting.reduce((sum, { diagnostics }) => sum + diagnostics.filter(isError).length, 0),
  };
}

const faultsOf = ({ cellsLost, typeErrors }: Score): number => cellsLost + typeErrors;

/** A sheet that does not fit loses all its cells, so that counts first. An error stops a table, so it breaks a tie. */
const isBetter = (a: Score, b: Score): boolean =>
  (b.sheetsThatFit - a.sheetsThatFit || faultsOf(a) - faultsOf(b) || a.typeErrors - b.typeErrors) < 0;

const isFlawless = (score: Score): boolean => score.sheetsThatFit > 0 && faultsOf(score) === 0;

/** The candidate with the best score, and its trial of each sheet. Of equals, the first wins. */
export async function chooseByTrial<C, T extends Outcome>(
  [first, ...rivals]: readonly C[],
  sheets: readonly Surveyed[],
  attempt: (sheet: Surveyed, candidate: C) => T | Promise<T>,
): Promise<{ winner: C; trials: T[] }> {
  const run = async (candidate: C, some: readonly Surveyed[], known: readonly T[] = []): Promise<T[]> => {
    const trials: T[] = [];
    for (const sheet of some)
      trials.push(known.find((trial) => trial.sheet === sheet) ?? (await attempt(sheet, candidate)));
    return trials;
  };
  let best: { winner: C; trials: T[] } = { winner: first!, trials: await run(first!, sheets) };
  for (const rival of rivals) {
    // A rival can only gain where the best so far has a fault, so those sheets are tried before all the others.
    const flawed = best.trials.filter((trial) => !isFlawless(scoreOf([trial])));
    const retried = await run(
      rival,
      flawed.map(({ sheet }) => sheet),
    );
    if (!isBetter(scoreOf(retried), scoreOf(flawed))) continue;
    const trials = await run(rival, sheets, retried);
    if (isBetter(scoreOf(trials), scoreOf(best.trials))) best = { winner: rival, trials };
  }
  return best;
}
