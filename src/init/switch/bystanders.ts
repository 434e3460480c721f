// Some files hold a sheet's data although the exporter did not write them: backups, test fixtures, lists kept by hand.
import { posix } from 'node:path';
import { ensure } from '../../model/json.js';
import type { Surveyed } from '../survey.js';
import { BACKUP, likenessOf, type Pair } from './pairing.js';

const FIXTURE = /(^|\/)(_*tests?_*|fixtures?|mocks?|saves?|snapshots?)\//i;

const pathOf = ({ exported }: Pair): string => exported.file.path;
const sheetOf = ({ views }: Pair): Surveyed => views[0]!.source;

/** Leaves out the files that are unlikely to be exports, where their sheet has a likelier one. */
export function withoutBystanders(pairs: readonly Pair[]): Pair[] {
  const folderOf = (pair: Pair): string => posix.dirname(pathOf(pair));
  const [byFolder, bySheet] = [new Map<string, Pair[]>(), new Map<Surveyed, Pair[]>()];
  for (const pair of pairs) {
    ensure(byFolder, folderOf(pair), () => []).push(pair);
    ensure(bySheet, sheetOf(pair), () => []).push(pair);
  }
  const isNamedAfter = (pair: Pair): boolean =>
    likenessOf(pair.exported, sheetOf(pair)) >= 0.4 ||
    // A file for each language may be named after its column.
    [...pair.views[0]!.headers().values()].some((texts) =>
      texts.some(
        (text) => /^\p{L}/u.test(text) && pathOf(pair).toLowerCase().split(/[/.]/).includes(text.toLowerCase()),
      ),
    );
  const isDoubtful = (pair: Pair): boolean =>
    BACKUP.test(pathOf(pair)) ||
    FIXTURE.test(pathOf(pair)) ||
    (byFolder.get(folderOf(pair))!.length === 1 && !isNamedAfter(pair));
  return pairs.filter((pair) => !isDoubtful(pair) || bySheet.get(sheetOf(pair))!.every(isDoubtful));
}
