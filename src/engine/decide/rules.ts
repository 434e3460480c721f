import { resolveTargets } from '../../model/link.js';
import { checkTableNames, checkTargets } from '../config-checks.js';
import { assetsExist } from './assets.js';
import { codeAndDataAgree } from './code.js';
import type { Rule } from './decide.js';
import { linksHold } from './links.js';

/** Code that ran ahead of the data on disk could not load it. */
const derivedFilesWait: Rule = {
  hold({ subjects }, outlook) {
    const late = subjects.filter(
      (subject) => subject.kind === 'table' && !subject.isPending && /hold|restore/.test(outlook.opOf(subject)),
    );
    return subjects
      .filter((subject) => subject.kind === 'derived' && outlook.opOf(subject) === 'write')
      .filter(({ fitsLastGood }) => late.some(({ id }) => !fitsLastGood?.(id)))
      .map((subject) => ({ subject }));
  },
};

/** The output of a sheet that has gone may be the only good data that the game has of a sheet that was renamed. */
const lastGoodDataStays: Rule = {
  hold({ subjects, tables }, outlook) {
    const leaving = subjects.filter((subject) => outlook.opOf(subject) === 'remove' && !subject.goesWith);
    const unwritten =
      leaving.length === 0
        ? []
        : [...tables.values()].filter(
            (subject) => outlook.opOf(subject) === 'hold' && subject.outputs.some(({ found }) => !found.hash),
          );
    return leaving
      .filter(({ name, outputs, artifact }) => {
        const isSought = [...tables.values()].some(({ latest }) =>
          latest
            ?.links()
            .some(
              (link) =>
                !link.isSoft &&
                resolveTargets(link, tables).length === 0 &&
                resolveTargets(link, new Map([[name, true]])).length > 0,
            ),
        );
        const mayBeRenamed = unwritten.some(
          (other) =>
            other.outputs[0]?.template === outputs[0]?.template ||
            artifact?.facts.sheets.some(({ file }) => other.table!.files.has(file)),
        );
        return isSought || mayBeRenamed;
      })
      .map((subject) => ({ subject }));
  },
};

const configFitsTables: Rule = {
  review: ({ project, plan, subjects }) => [
    ...project.advice,
    ...checkTableNames(project, plan),
    ...checkTargets(project, subjects),
  ],
};

export const RULES: readonly Rule[] = [
  linksHold,
  assetsExist,
  codeAndDataAgree,
  derivedFilesWait,
  lastGoodDataStays,
  configFitsTables,
];
