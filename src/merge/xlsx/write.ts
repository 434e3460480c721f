// Applies a merge to our package.
import { m } from '../../words/message.js';
import { isDeleted } from '../axis.js';
import { three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import type { Result } from '../stale.js';
import { checkDeletedSheet, mergeAttached, moveAttached } from './attached.js';
import { mergeComments } from './comments.js';
import {
  adopt,
  attribute,
  childOf,
  childrenOf,
  clone,
  create,
  type Element,
  insert,
  linkOf,
  remove,
  signatureOf,
  xmlOf,
} from './dom.js';
import { mergeDrawing } from './drawings.js';
import { mergeFeatures } from './features.js';
import { type Context, pageOf } from './moving.js';
import { mergeNames, WORKBOOK_ORDER } from './names.js';
import { partName } from './part-names.js';
import { sheetXml } from './rows.js';
import { type Follow, followerOf, followInCells } from './structured.js';
import { mergeTables } from './tables.js';

const WORKSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml';

/** An empty worksheet in our package, for one of theirs. */
function addSheet(context: Context, sheet: SheetPlan): { entry: Element; part: string; frame: Element } {
  const { parts, main, root, pages } = context.books.ours;
  const theirs = pageOf(context, sheet, 'theirs')!;
  const part = parts.add('xl/worksheets/sheet#.xml', WORKSHEET);
  const list = childOf(root, 'sheets')!;
  const sheetId = Math.max(...childrenOf(list).map((entry) => Number(attribute(entry, 'sheetId')))) + 1;
  const entry = list.appendChild(create(list, 'sheet', { name: sheet.name, sheetId })) as Element;
  const { namespaceURI, name } = linkOf(pages[0]!.entry)!;
  entry.setAttributeNS(namespaceURI, name, parts.link(main, attribute(theirs.link.element, 'Type')!, part));
  const frame = clone(theirs.frame!);
  for (const child of childrenOf(frame))
    if (!/^(dimension|sheetFormatPr|sheetData)$/.test(child.localName!)) remove(child);
  return { entry, part, frame };
}

function writeSheet(
  context: Context,
  sheet: SheetPlan,
  result: Result,
  follow: Follow,
): { entry?: Element; isWritten: boolean } {
  const ours = pageOf(context, sheet, 'ours');
  mergeAttached(context, sheet);
  if (ours) moveAttached(context, sheet);
  if (!(ours ?? pageOf(context, sheet, 'theirs'))!.frame) {
    // A chart sheet has nothing but its drawing.
    if (ours) mergeDrawing(context, sheet, context.books.ours.parts.root(ours.link.target), ours.link.target);
    return { entry: ours?.entry, isWritten: false };
  }
  const { entry, part, frame } = ours
    ? { entry: ours.entry, part: ours.link.target, frame: clone(ours.frame!) }
    : addSheet(context, sheet);
  const before = ours ? xmlOf(frame) : '';
  mergeFeatures(context, sheet, result.get(sheet)!, frame, part, follow);
  mergeComments(context, sheet, frame, part);
  mergeDrawing(context, sheet, frame, part);
  mergeTables(context, sheet, result.get(sheet)!, frame, part, follow);
  const xml = sheetXml(context, sheet, result.get(sheet)!, frame, before);
  if (xml !== undefined) context.books.ours.parts.write(part, xml);
  if (sheet.name !== ours?.name) entry.setAttribute('name', sheet.name);
  return { entry, isWritten: xml !== undefined };
}

/** Hides and shows sheets. Excel needs one that is visible, and opens the workbook at a visible one. */
function mergeVisibility(context: Context, entries: readonly (Element | undefined)[]): void {
  const { plan, books, conflicts } = context;
  const stateOf = (entry: Element | undefined): string => attribute(entry, 'state') ?? 'visible';
  const all = plan.kept.map((sheet) =>
    three((side) => stateOf((pageOf(context, sheet, side) ?? pageOf(context, sheet, 'base'))?.entry)),
  );
  let states = all.map((own) => own[winnerOf(own) ?? 'ours']);
  if (!states.includes('visible') && books.ours.pages.some(({ entry }) => stateOf(entry) === 'visible')) {
    const side = conflicts.choose(m('merge.noVisibleSheet'), {});
    states = all.map((own) => own[side]);
    if (!states.includes('visible')) states[0] = 'visible';
  }
  const changed = entries.filter((entry, at) => entry && stateOf(entry) !== states[at]);
  for (const entry of changed) entry!.setAttribute('state', states[entries.indexOf(entry)]!);
  for (const view of childrenOf(childOf(books.ours.root, 'bookViews')))
    if (states.includes('visible') && states[Number(attribute(view, 'activeTab') ?? 0)] !== 'visible')
      view.setAttribute('activeTab', String(states.indexOf('visible')));
}

function mergeProtection({ books, conflicts }: Context): void {
  const locks = three((side) => childOf(books[side].root, 'workbookProtection'));
  const said = three((side) =>
    signatureOf(locks[side])
      .replaceAll(/ (\w+=0)?(?=[ >])/g, '')
      .replace(/^<\w+><\/>$/, ''),
  );
  const from =
    winnerOf(said) ??
    conflicts.choose(m('merge.workbookPartChangedTwice', { part: partName('workbookProtection') }), {});
  if (from === 'ours') return;
  remove(locks.ours);
  if (locks.theirs) insert(books.ours.root, adopt(books.ours.root, locks.theirs), WORKBOOK_ORDER);
}

/** The merged workbook. Nothing, if it is ours as it is. */
export function writeXlsx(context: Context, result: Result, hasStale: boolean): Buffer | undefined {
  const { plan, books, conflicts } = context;
  const { parts, main, root, pages } = books.ours;
  const epochs = three((side) =>
    /^(1|true)$/.test(attribute(childOf(books[side].root, 'workbookPr'), 'date1904') ?? ''),
  );
  if (epochs.ours !== epochs.theirs) conflicts.refuse(m('merge.dateSystemsDiffer'));
  mergeProtection(context);
  mergeAttached(context);
  for (const sheet of plan.all) if (isDeleted(sheet.line) && !result.has(sheet)) checkDeletedSheet(context, sheet);
  moveAttached(context);

  const follow = followerOf(context, result);
  followInCells(result, follow);
  const written = plan.kept.map((sheet) => writeSheet(context, sheet, result, follow));
  mergeNames(context, follow);
  const entries = written.flatMap(({ entry }) => entry ?? []);
  const list = childOf(root, 'sheets')!;
  const isRelisted = entries.length !== pages.length || entries.some((entry, at) => entry !== pages[at]!.entry);
  if (isRelisted) {
    childrenOf(list).forEach(remove);
    for (const entry of entries) list.appendChild(entry);
    for (const { entry, link } of pages) if (!entries.includes(entry)) parts.unlink(link);
    for (const view of childrenOf(childOf(root, 'bookViews'))) {
      view.setAttribute('activeTab', String(plan.sheets.place('ours', Number(attribute(view, 'activeTab') ?? 0)) ?? 0));
      view.removeAttribute('firstSheet');
    }
  }
  mergeVisibility(
    context,
    written.map(({ entry }) => entry),
  );
  // Excel makes its list of formulas again if there is none, and repairs a workbook in which it is wrong.
  if (isRelisted || written.some(({ isWritten }) => isWritten))
    for (const link of parts.links(main)) if (link.kind === 'calcChain') parts.unlink(link);
  if (hasStale)
    (childOf(root, 'calcPr') ?? insert(root, create(root, 'calcPr'), WORKBOOK_ORDER)).setAttribute(
      'fullCalcOnLoad',
      '1',
    );
  return parts.save();
}
