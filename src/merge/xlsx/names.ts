// Defined names, which include print areas.
import { ensure } from '../../model/json.js';
import { m } from '../../words/message.js';
import { type Side, three, winnerOf } from '../model.js';
import { isHarmed, type SheetPlan, TORN } from '../plan.js';
import { joinRanges, rewrite, spell } from '../references.js';
import type { Names } from '../stale.js';
import { adopt, attribute, childOf, childrenOf, create, type Element, insert, remove } from './dom.js';
import { areasIn, type Context, tablesOf } from './moving.js';
import type { Follow } from './structured.js';

export const WORKBOOK_ORDER = `fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
  externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing
  fileRecoveryPr webPublishObjects extLst`.split(/\s+/);

const definedIn = ({ books }: Context, side: Side): Element[] => childrenOf(childOf(books[side].root, 'definedNames'));

export function namesOf(context: Context): Names {
  const of = (side: Side): Map<string, string[]> => {
    const names = new Map<string, string[]>();
    const add = (name: string, meaning: string): number => ensure(names, name.toUpperCase(), () => []).push(meaning);
    for (const defined of definedIn(context, side)) add(attribute(defined, 'name')!, defined.textContent!);
    for (const sheet of context.plan.kept)
      for (const [name, table] of tablesOf(context, sheet, side))
        add(
          name,
          spell({ sheet: sheet.pages[side].name, area: areasIn(attribute(table, 'ref'))[0]!, corners: ['A1', 'A1'] }),
        );
    return names;
  };
  return three(of);
}

export function mergeNames(context: Context, follow: Follow): void {
  const { plan, books, conflicts } = context;
  const { kept } = plan;
  const all = three((side) => {
    const named = new Map<string, { element: Element; scope: number; text: string }>();
    for (const element of definedIn(context, side)) {
      const local = attribute(element, 'localSheetId');
      const scope = local === undefined ? -1 : plan.sheets.place(side, Number(local));
      const home: SheetPlan | undefined = kept[scope ?? -1];
      if (scope !== undefined)
        named.set(`${attribute(element, 'name')!.toUpperCase()} ${scope}`, {
          element,
          scope,
          text: follow(side, plan.move(side, element.textContent!, home)),
        });
    }
    return named;
  });
  const { root } = books.ours;
  const old = definedIn(context, 'ours');
  const merged = [...new Set([...all.ours.keys(), ...all.theirs.keys()])].flatMap((id) => {
    const versions = three((side) => all[side].get(id));
    const texts = three((side) => versions[side]?.text);
    const name = attribute((versions.ours ?? versions.theirs)!.element, 'name')!;
    const joined = joinRanges(texts);
    // Excel keeps this hidden name for the range that was last filtered, and nobody edits it.
    const isAutomatic = name.endsWith('_FilterDatabase');
    const from =
      winnerOf(texts) ??
      (joined === undefined && !isAutomatic
        ? conflicts.choose(
            m('merge.nameChangedTwice', {
              name,
              base: texts.base ?? '-',
              ours: texts.ours ?? '-',
              theirs: texts.theirs ?? '-',
            }),
            {},
          )
        : 'ours');
    const version = versions[from];
    if (!version) return [];
    const text = joined ?? version.text;
    if (isAutomatic && isHarmed(version.element.textContent!, text)) return [];
    // This reports the columns of Tables that it has lost.
    follow(from, version.element.textContent!, {});
    if (isHarmed(version.element.textContent!, text) && (texts.ours !== texts.theirs || text.includes(TORN)))
      conflicts.refuse(m('merge.nameBroken', { name }));
    const element = from === 'ours' ? version.element : adopt(root, version.element);
    if (rewrite(element.textContent!, spell) !== text) element.textContent = text;
    if (version.scope >= 0) element.setAttribute('localSheetId', String(version.scope));
    return element;
  });
  if (merged.length === old.length && merged.every((element, i) => element === old[i])) return;
  const holder = childOf(root, 'definedNames') ?? insert(root, create(root, 'definedNames'), WORKBOOK_ORDER);
  old.forEach(remove);
  for (const element of merged) holder.appendChild(element);
  if (merged.length === 0) remove(holder);
}
