// The parts that are not merged: charts, pictures, comments, pivot tables, macros. Ours move; a change to theirs is a conflict.
import { digest } from '../../model/digest.js';
import { t } from '../../words/phrase.js';
import { type Side, three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { attribute, childrenOf, clone, parseXml, signatureOf, within } from './dom.js';
import { pageOf } from './features.js';
import { type Context, countOf, moveElement } from './moving.js';
import type { Link } from './package.js';

/** Merged elsewhere, or written anew by every save. */
const APART =
  /^(officeDocument|(work|chart)sheet|styles|sharedStrings|calcChain|table|hyperlink|printerSettings|thumbnail|(core|extended|custom)-properties|person|pivotCacheRecords|sheetMetadata)$/;
const WORDS = new Map([
  ['drawing', t('charts or pictures')],
  ['comments', t('comments')],
  ['threadedComment', t('comments')],
  ['vbaProject', t('macros')],
  ['pivotTable', t('pivot tables')],
]);
/** What a program keeps of the cells, and where it has measured a shape to be. */
const DERIVED = /^((num|str|multiLvlStr)Cache|xfrm|refreshedDate|refreshedBy|sheetDataSet)$/;
const COMMENT = /^(comment|threadedComment)$/;

const isXml = (part: string): boolean => /\.(xml|vml)$/i.test(part);

/** Tells apart what some links lead to, once it is moved to the places of the result. */
function signatureOfLinks(
  context: Context,
  side: Side,
  sheet: SheetPlan | undefined,
  links: readonly Link[],
  seen = new Set<string>(),
): string {
  const { parts } = context.books[side];
  const signatures = links.map(({ kind, target, isExternal }) => {
    if (isExternal) return target;
    const bytes = seen.has(target) || APART.test(kind) ? undefined : parts.bytes(target);
    seen.add(target);
    if (!bytes || !isXml(target)) return bytes ? digest(bytes) : '';
    const root = parseXml(bytes.toString(), target);
    if (kind === 'comments') {
      const comments = within(root)
        .filter(({ localName }) => localName === 'comment')
        .map(clone);
      const textOf = (comment: (typeof comments)[number]): string => childrenOf(comment, 'text')[0]?.textContent ?? '';
      return comments
        .map(
          (comment) =>
            (moveElement(context.plan, side, sheet, comment) ? attribute(comment, 'ref') : '') + textOf(comment),
        )
        .toSorted()
        .join();
    }
    moveElement(context.plan, side, sheet, root);
    return digest(signatureOf(root, DERIVED), signatureOfLinks(context, side, sheet, parts.links(target), seen));
  });
  return signatures.toSorted().join();
}

/** For a sheet, or else for the workbook itself. With `isDeleting`, it is our changes that would be lost. */
export function checkAttached(context: Context, sheet?: SheetPlan, isDeleting = false): void {
  const { books, conflicts } = context;
  const links = three((side) => {
    const { parts, main } = books[side];
    const page = sheet && pageOf(context, sheet, side);
    if (sheet && !page) return [];
    // A chart sheet is all attachment.
    if (page) return [...parts.links(page.link.target), ...(page.frame ? [] : [{ ...page.link, kind: 'sheet' }])];
    return [...parts.links(''), ...parts.links(main)];
  });
  const programOf = (side: Side): string | undefined =>
    /<Application>(\w*)/.exec(books[side].parts.bytes('docProps/app.xml')?.toString() ?? '')?.[1];
  const isResaved = programOf('base') !== programOf('theirs');
  for (const kind of new Set(Object.values(links).flatMap((own) => own.map((link) => link.kind)))) {
    // The boxes of comments are drawn anew at each save, and another program brings its own theme.
    if (APART.test(kind) || kind === 'vmlDrawing' || (kind === 'theme' && isResaved)) continue;
    const said = three((side) =>
      signatureOfLinks(
        context,
        side,
        sheet,
        links[side].filter((link) => link.kind === kind),
      ),
    );
    const isLost = isDeleting
      ? [said.ours, said.theirs].some((own) => own !== '' && own !== said.base)
      : sheet?.line.theirs === undefined && sheet
        ? false
        : winnerOf(said) !== 'ours';
    const what = WORDS.get(kind) ?? kind;
    if (isLost)
      conflicts.refuse(
        isDeleting
          ? t('One side has deleted the sheet, and the other has changed its {0}', what)
          : t('Their change to the {0} cannot be carried over', what),
        { sheet: sheet?.name },
      );
  }
}

/** Moves what hangs on one of our sheets, or else on the workbook. */
export function moveAttached(context: Context, sheet?: SheetPlan): void {
  const { parts, main } = context.books.ours;
  const seen = new Set<string>();
  const visit = (from: string): void => {
    for (const { kind, target, isExternal } of parts.links(from)) {
      const isOthers = sheet ? kind === 'pivotCacheDefinition' : false;
      if (
        isExternal ||
        isOthers ||
        APART.test(kind) ||
        /theme|customXml|externalLink/.test(kind) ||
        !isXml(target) ||
        seen.has(target) ||
        !parts.bytes(target)
      )
        continue;
      seen.add(target);
      const root = parts.root(target);
      const comments = countOf(root, COMMENT);
      const isWhole = moveElement(context.plan, 'ours', sheet, root);
      if (!isWhole || countOf(root, COMMENT) < comments)
        context.conflicts.refuse(t('They have deleted cells that our {0} need', WORDS.get(kind) ?? kind), {
          sheet: sheet?.name,
        });
      visit(target);
    }
  };
  visit(sheet ? pageOf(context, sheet, 'ours')!.link.target : main);
}
