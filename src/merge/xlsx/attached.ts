// The parts that are taken whole from one side or not at all: the theme, macros, pivot tables, links to other workbooks.
import { unescape } from 'node:querystring';
import { digest } from '../../model/digest.js';
import { m } from '../../words/message.js';
import { EDITORS, otherThan, type Side, three, type Three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { isSameProgram, programOf } from './book.js';
import { commentsOf } from './comments.js';
import { attribute, childOf, childrenOf, type Element, linkOf, signatureOf, within } from './dom.js';
import { drawnIn } from './drawings.js';
import { chooseOnly, type Context, moveElement, pageOf } from './moving.js';
import type { Relationship, Package } from './package.js';
import { partName } from './part-names.js';

/** Merged elsewhere, or written anew by every save. */
const HANDLED_ELSEWHERE = new RegExp(
  `^(${`officeDocument worksheet chartsheet styles sharedStrings calcChain table hyperlink printerSettings thumbnail
  (core|extended|custom)-properties person pivotCacheRecords sheetMetadata comments threadedComment vmlDrawing customProperty
  volatileDependencies revisionHeaders usernames classificationlabels webextensiontaskpanes stylesWithEffects customXmlProps`
    .split(/\s+/)
    .join('|')})$`,
);
/** The namespaces in which WPS and SharePoint keep records of their own. */
const BOOKKEEPING = /wps\.cn|\/sharepoint\/|\/office\/2006\/metadata\//;
/** The parts of WPS that do hold somebody's work: pictures in cells, and macros. */
const WPS_CONTENT = /^(cellImage|jde)/i;
/** What a program keeps of the cells, where it has measured a shape to be, and its own version. */
const DERIVED =
  /^((num|str|multiLvlStr)Cache|xfrm|refreshed(Date|DateIso|By)|(created|updated|refreshed|minRefreshable)Version|extLst)$/;

/** Of these parts only some attributes count. Programs differ in which of the others they write. */
const ESSENTIALS = new Map([
  ['connections', ['name', 'url', 'connection', 'command', 'sourceFile']],
  ['queryTable', ['name']],
  ['ctrlProp', ['objectType', 'checked', 'fmlaLink', 'fmlaRange', 'sel', 'val']],
]);

const isXml = (part: string): boolean => /\.xml$/i.test(part);

function isBookkeeping(parts: Package, { kind, target, element }: Relationship): boolean {
  if (HANDLED_ELSEWHERE.test(kind)) return true;
  if (kind === 'customXml') return BOOKKEEPING.test(parts.text(target) ?? '');
  return BOOKKEEPING.test(attribute(element, 'Type') ?? '') && !WPS_CONTENT.test(kind);
}

/** The colours and the two fonts are all that cells take from a theme. */
function meaningOfTheme(root: Element): string {
  const elements = childOf(root, 'themeElements');
  const colours = childrenOf(childOf(elements, 'clrScheme')).flatMap((slot) =>
    childrenOf(slot).map((colour) => attribute(colour, 'lastClr') ?? attribute(colour, 'val') ?? []),
  );
  const fonts = ['majorFont', 'minorFont'].map((name) =>
    attribute(childOf(childOf(childOf(elements, 'fontScheme'), name), 'latin'), 'typeface'),
  );
  return [...colours.flat(), ...fonts].join().toUpperCase();
}

/** Tells apart what some links lead to, once it is moved to the places of the result. */
function signatureOfLinks(
  context: Context,
  side: Side,
  sheet: SheetPlan | undefined,
  links: readonly Relationship[],
  seen = new Set<string>(),
): string {
  const { parts } = context.books[side];
  const signatures = links.flatMap((link) => {
    const { kind, target, isExternal } = link;
    if (isExternal) return target;
    if (seen.has(target) || isBookkeeping(parts, link) || !parts.has(target)) return [];
    seen.add(target);
    if (!isXml(target)) return digest(parts.bytes(target)!);
    const root = parts.original(target);
    if (kind === 'theme') return meaningOfTheme(root);
    const essentials = ESSENTIALS.get(kind);
    if (essentials)
      return within(root)
        .flatMap((inner) => essentials.flatMap((name) => attribute(inner, name) ?? []))
        .join();
    if (kind !== 'customXml') moveElement(context.plan, side, sheet, root);
    return digest(signatureOf(root, DERIVED), signatureOfLinks(context, side, sheet, parts.links(target), seen));
  });
  return signatures.toSorted().join();
}

/** What hangs on a sheet, or else on the workbook itself, by kind. */
function attachedTo(
  context: Context,
  sheet?: SheetPlan,
): Map<string, { links: Three<Relationship[]>; said: Three<string> }> {
  const { books } = context;
  const all = three((side) => {
    const { parts, main, pages } = books[side];
    const page = sheet && pageOf(context, sheet, side);
    if (sheet ? !page : pages.length === 0) return [];
    const links = page ? parts.links(page.link.target) : [...parts.links(''), ...parts.links(main)];
    return links.filter((link) => !isBookkeeping(parts, link) && link.kind !== 'drawing');
  });
  const kinds = new Set(Object.values(all).flatMap((own) => own.map(({ kind }) => kind)));
  kinds.delete('externalLink');
  return new Map(
    [...kinds].map((kind) => {
      const links = three((side) => all[side].filter((link) => link.kind === kind));
      return [kind, { links, said: three((side) => signatureOfLinks(context, side, sheet, links[side])) }];
    }),
  );
}

/** Formulas name other workbooks by their numbers in a list. Each save rewrites the folders, so only file names count. */
function checkOtherWorkbooks({ books, conflicts }: Context): void {
  const names = three((side) => {
    const { parts, main, root } = books[side];
    return childrenOf(childOf(root, 'externalReferences'))
      .map((entry) => {
        const link = parts.links(main).find(({ id }) => id === linkOf(entry)?.value);
        const used = link && parts.has(link.target) ? childrenOf(parts.root(link.target))[0] : undefined;
        const path = used && parts.links(link!.target).find(({ id }) => id === linkOf(used)?.value)?.target;
        return `${unescape(path ?? '').replace(/.*[/\\]/s, '')}\n`;
      })
      .join('');
  });
  if (names.theirs !== names.base && !names.ours.startsWith(names.theirs))
    conflicts.refuse(m('merge.cannotCarryOver', { part: partName('externalLink') }));
}

/** A program that adds a theme, drops it or replaces it with its own has made no change on anybody's behalf. */
function withoutSavedThemes({ books }: Context, said: Three<string>): Three<string> {
  if (said.base === '') return { ...said, theirs: said.ours || said.theirs };
  const isReplaced = (side: Side): boolean =>
    programOf(books[side]) !== programOf(books.base) &&
    [books[side], books.base].some((book) => programOf(book) === 'LibreOffice');
  return three((side) => (said[side] === '' || isReplaced(side) ? said.base : said[side]));
}

/** For a sheet, or else for the workbook itself. */
export function mergeAttached(context: Context, sheet?: SheetPlan): void {
  if (sheet && sheet.line.theirs === undefined) return;
  const { books, conflicts, plan } = context;
  const { parts, main } = books.ours;
  if (!sheet) checkOtherWorkbooks(context);
  else if (sheet.line.ours === undefined && !pageOf(context, sheet, 'theirs')!.frame)
    conflicts.refuse(m('merge.cannotCarryOver', { part: m('merge.chartsOrPictures') }), {
      sheet: sheet.name,
    });
  for (const [kind, { links, said }] of attachedTo(context, sheet)) {
    const winner = winnerOf(kind === 'theme' ? withoutSavedThemes(context, said) : said);
    // A program drops the parts that it does not support, which is no change of anybody's.
    if (winner === 'ours' || (said.theirs === '' && !isSameProgram(books.base, books.theirs))) continue;
    const what = partName(kind);
    // Macros have a module for each sheet, and make the workbook one of another type.
    const isPortable =
      kind === 'vbaProject'
        ? said.ours !== '' && said.theirs !== '' && plan.kept.every(({ line }) => line.theirs !== undefined)
        : !sheet && /^(theme|customXml)$/.test(kind);
    const refusal = m('merge.cannotCarryOver', { part: what });
    const isOwnSheet = !sheet || sheet.line.ours !== undefined;
    if (!isOwnSheet) conflicts.refuse(refusal, { sheet: sheet.name });
    else if (!isPortable) chooseOnly(context, 'ours', refusal, { sheet: sheet?.name });
    else if ((winner ?? conflicts.choose(m('merge.workbookPartChangedTwice', { part: what }), {})) === 'theirs') {
      for (const link of links.ours) parts.unlink(link);
      for (const link of links.theirs) parts.copy(main, books.theirs.parts, link);
    }
  }
}

/** Reports what the other side has changed on a sheet that is deleted. */
export function checkDeletedSheet(context: Context, sheet: SheetPlan): void {
  const changes = new Map([...attachedTo(context, sheet)].map(([kind, { said }]) => [kind, said]));
  const signatures = (texts: (side: Side) => string[]): Three<string> => three((side) => texts(side).toSorted().join());
  changes.set(
    'comments',
    signatures((side) => [...commentsOf(context, sheet, side).values()].map(({ text }) => text)),
  );
  changes.set(
    'drawing',
    signatures((side) => [...drawnIn(context, sheet, side).values()].map(({ content }) => content)),
  );
  for (const [kind, said] of changes)
    for (const side of EDITORS.filter((own) => said[own] !== '' && said[own] !== said.base))
      chooseOnly(context, otherThan(side), m('merge.deletedSheetChanged', { part: partName(kind) }), {
        sheet: sheet.name,
      });
}

/** Moves what hangs on one of our sheets, or else on the workbook. */
export function moveAttached(context: Context, sheet?: SheetPlan): void {
  const { parts, main } = context.books.ours;
  const seen = new Set<string>();
  const visit = (from: string): void => {
    for (const link of parts.links(from)) {
      const { kind, target, isExternal } = link;
      const isStill = /theme|customXml|externalLink/.test(kind) || (sheet && kind === 'pivotCacheDefinition');
      if (isExternal || isStill || isBookkeeping(parts, link) || !isXml(target)) continue;
      if (seen.has(target) || !parts.has(target)) continue;
      seen.add(target);
      if (!moveElement(context.plan, 'ours', sheet, parts.root(target)))
        context.conflicts.refuse(m('merge.partLostCells', { part: partName(kind) }), {
          sheet: sheet?.name,
        });
      visit(target);
    }
  };
  visit(sheet ? pageOf(context, sheet, 'ours')!.link.target : main);
}
