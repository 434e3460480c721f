// Merges a workbook, and asks a person about each conflict.
import { isError, notice, placeName } from '../model/diagnostic.js';
import { listOf, m, type Text } from '../words/message.js';
import type { Outcome } from './merge.js';
import { type Choice, type Editor, EDITORS } from './model.js';
import { newUsesOf, nextFreeId, renumber, type Renumbering } from './renumber.js';
import type { MergeSession, Versions } from './session.js';

export interface Question {
  /** The conflicts that one answer settles: one, or those of a record that both sides have added. */
  choices: Choice[];
  /** The id that one of two such records could take. */
  freeId?: string;
  /** Counted from 1. */
  number: number;
  total: number;
}

/** The side to take, or with `renumbers` the side whose record gets the free id. */
export interface Answer {
  side: Editor;
  renumbers?: boolean;
}

const subjectOf = ({ isSameNewId, record, place, message }: Choice): string =>
  JSON.stringify(isSameNewId ? [place.sheet, record] : [place, message]);

/** Nothing, if the person gives up. */
export async function interview(
  session: MergeSession,
  names: Record<Editor, Text>,
  ask: (question: Question) => Promise<Answer | undefined>,
): Promise<Outcome | undefined> {
  const answers = new Map<string, Editor>();
  const renumberings: Renumbering[] = [];
  const load = (): Versions => {
    const versions = session.load();
    for (const renumbering of renumberings) renumber(versions, renumbering);
    return versions;
  };
  // An answer may bring up new conflicts, such as those in the cells of a row that stays.
  for (let asked = 0; ;) {
    const outcome = session.merge((choice) => answers.get(subjectOf(choice)), load());
    const { choices = [], findings } = outcome;
    if (choices.length === 0)
      return {
        ...outcome,
        findings: [...findings, ...renumberings.map((found) => explain(session.load(), found, names))],
      };
    // Nobody should answer questions for a merge that no answers can save.
    const hasRefusals = findings.filter(isError).length > choices.length;
    if (asked === 0 && hasRefusals && EDITORS.every((side) => session.merge(side).findings.some(isError)))
      return outcome;

    const groups = new Map<string, Choice[]>();
    for (const choice of choices) groups.set(subjectOf(choice), [...(groups.get(subjectOf(choice)) ?? []), choice]);
    const total = asked + groups.size;
    const versions = choices.some(({ idCells }) => idCells) ? load() : undefined;
    for (const [subject, group] of groups) {
      const { idCells, record } = group[0]!;
      const freeId =
        idCells &&
        nextFreeId(
          versions!,
          idCells,
          renumberings.map(({ to }) => to),
        );
      const answer = await ask({ choices: group, freeId, number: ++asked, total });
      if (!answer) return undefined;
      if (answer.renumbers) renumberings.push({ side: answer.side, cells: idCells!, from: record!, to: freeId! });
      else answers.set(subject, answer.side);
    }
  }
}

/** A link to the old id now leads to the other side's record, and only its author knows which was meant. */
function explain(
  versions: Versions,
  renumbering: Renumbering,
  names: Record<Editor, Text>,
): Outcome['findings'][number] {
  const { side, cells, from, to } = renumbering;
  const uses = newUsesOf(versions, renumbering).map((place) => placeName(place));
  const hint = uses.length > 0 ? m('merge.oldIdUsedHint', { places: listOf(uses) }) : m('merge.oldIdMayBeUsedHint');
  return notice('merge-conflict', m('merge.renumbered', { from, side: names[side], to }), hint, {
    sheet: cells[side].sheet,
  });
}
