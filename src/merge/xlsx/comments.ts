// Merges comments cell by cell. A comment has up to three pieces: its text, the box that shows it, and its thread of replies.
import { cellName, parseCell } from '../../model/address.js';
import { show } from '../../model/text.js';
import { unescapeText } from '../../read/strings.js';
import { m } from '../../words/message.js';
import { type Editor, EDITORS, placeAt, type Side, three, winnerOf } from '../model.js';
import type { SheetPlan } from '../plan.js';
import { addBox, boxesOf, moveBoxes } from './comment-boxes.js';
import { adopt, attribute, childOf, childrenOf, create, type Element, remove, within } from './dom.js';
import { chooseOnly, type Context, pageOf } from './moving.js';

interface Comment {
  /** Its cell in its own version. */
  row: number;
  column: number;
  /** Its cell in the result, unless that cell is deleted. */
  target?: { row: number; column: number };
  text: string;
  element: Element;
  replies: Element[];
  box?: Element;
}

function rootOf(context: Context, sheet: SheetPlan, side: Side, kind: string): Element | undefined {
  const { parts } = context.books[side];
  const page = pageOf(context, sheet, side);
  const link = page && parts.linkTo(page.link.target, kind);
  return link && parts.root(link.target);
}

/** Each program chooses its own fonts, runs and line ends, so only the words count. */
function wordsOf(comment: Element): string {
  const pieces = within(comment).filter(
    ({ localName, parentNode }) => localName === 't' && parentNode!.localName !== 'rPh',
  );
  return unescapeText(pieces.map(({ textContent }) => textContent).join(''))
    .replaceAll(/\r+\n?/g, '\n')
    .trim();
}

/** The comments of one version, under keys that are equal for the same cell in every version. */
export function commentsOf(context: Context, sheet: SheetPlan, side: Side): Map<string, Comment> {
  const threads = childrenOf(rootOf(context, sheet, side, 'threadedComment'), 'threadedComment');
  const boxes = boxesOf(context, sheet, side);
  const comments = new Map<string, Comment>();
  for (const element of childrenOf(childOf(rootOf(context, sheet, side, 'comments'), 'commentList'), 'comment')) {
    const ref = attribute(element, 'ref') ?? '';
    const cell = parseCell(ref.split(':')[0]!);
    if (!cell) continue;
    const [row, column] = [sheet.rows.place(side, cell.row), sheet.columns.place(side, cell.column)];
    const replies = threads.filter((reply) => attribute(reply, 'ref') === ref);
    // The comment of a thread repeats the replies, behind a preamble in the language of whoever saved it.
    const said = replies.map((reply) => childOf(reply, 'text')?.textContent?.replaceAll('\r', '') ?? '');
    const key = [
      row ?? `deleted ${sheet.rows.of[side][cell.row]?.base ?? side + cell.row}`,
      column ?? `deleted ${sheet.columns.of[side][cell.column]?.base ?? side + cell.column}`,
    ].join();
    comments.set(key, {
      ...cell,
      target: row === undefined || column === undefined ? undefined : { row, column },
      text: said.length > 0 ? said.join('\n') : wordsOf(element),
      element,
      replies,
      box: boxes.get(cellName(cell.row, cell.column)),
    });
  }
  return comments;
}

/** The root of our part of this kind. If we have none, it is made after the model of theirs. */
function ownRoot({ books }: Context, from: Record<Editor, string>, kind: string, lists: string[] = []): Element {
  const { parts } = books.ours;
  const known = parts.linkTo(from.ours, kind);
  if (known) return parts.root(known.target);
  const root = parts.root(parts.addEmpty(from.ours, books.theirs.parts, books.theirs.parts.linkTo(from.theirs, kind)!));
  for (const name of lists) root.appendChild(create(root, name));
  return root;
}

function addReply(context: Context, from: Record<Editor, string>, reply: Element, ref: string): void {
  const { ours, theirs } = context.books;
  const root = ownRoot(context, from, 'threadedComment');
  const copy = adopt(root, reply);
  copy.setAttribute('ref', ref);
  root.insertBefore(copy, childOf(root, 'extLst') ?? null);
  const link = theirs.parts.linkTo(theirs.main, 'person');
  if (!link) return;
  const people = ownRoot(context, { ours: ours.main, theirs: theirs.main }, 'person');
  const known = new Set(childrenOf(people).map((person) => attribute(person, 'id')));
  for (const person of childrenOf(theirs.parts.root(link.target), 'person'))
    if (!known.has(attribute(person, 'id'))) people.insertBefore(adopt(people, person), people.firstChild);
}

function addComment(context: Context, sheet: SheetPlan, frame: Element, part: string, comment: Comment): void {
  const from = { ours: part, theirs: pageOf(context, sheet, 'theirs')!.link.target };
  const root = ownRoot(context, from, 'comments', ['authors', 'commentList']);
  const theirAuthors = childrenOf(childOf(rootOf(context, sheet, 'theirs', 'comments'), 'authors'));
  const author = theirAuthors[Number(attribute(comment.element, 'authorId'))]?.textContent ?? '';
  const authors = childOf(root, 'authors') ?? (root.insertBefore(create(root, 'authors'), root.firstChild) as Element);
  const names = childrenOf(authors).map(({ textContent }) => textContent);
  if (!names.includes(author)) authors.appendChild(create(root, 'author')).textContent = author;
  const ref = cellName(comment.target!.row, comment.target!.column);
  const copy = create(root, 'comment', { ref, authorId: [...names, author].indexOf(author) });
  const text = childOf(comment.element, 'text');
  copy.appendChild(text ? adopt(root, text) : create(root, 'text'));
  // This element names a font by its number in their workbook.
  remove(childOf(childOf(copy, 'text'), 'phoneticPr'));
  childOf(root, 'commentList')!.appendChild(copy);
  for (const reply of comment.replies) addReply(context, from, reply, ref);
  addBox(context, frame, part, comment.target!, comment.box);
}

/** Whose version of a cell's comment the result has. */
function sideFor(context: Context, sheet: SheetPlan, versions: Record<Side, Comment | undefined>): Editor | undefined {
  const texts = three((side) => versions[side]?.text);
  const { target, row, column } = (versions.ours ?? versions.theirs)!;
  const place = placeAt(sheet.name, row, column);
  if (!target) {
    for (const side of EDITORS)
      if (versions[side] && texts[side] !== texts.base)
        chooseOnly(
          context,
          side === 'ours' ? 'theirs' : 'ours',
          m('merge.deletedCellCommented', { comment: show(texts[side]!) }),
          place,
        );
    return undefined;
  }
  // A side that lacks the sheet, the row or the column has no say.
  const lines = [sheet.line, sheet.rows.lines[target.row], sheet.columns.lines[target.column]];
  const lacks = (side: Editor): boolean =>
    !versions[side] && lines.some((line) => line !== undefined && line[side] === undefined);
  if (lacks('ours') !== lacks('theirs')) return lacks('ours') ? 'theirs' : 'ours';
  const values = three((side) => (texts[side] === undefined ? '-' : show(texts[side])));
  return (
    winnerOf(texts) ??
    context.conflicts.choose(
      m('merge.commentChangedTwice', { base: values.base, ours: values.ours, theirs: values.theirs }),
      place,
      { values },
    )
  );
}

/** Rewrites the comments of `frame`, which is saved as `part`. */
export function mergeComments(context: Context, sheet: SheetPlan, frame: Element, part: string): void {
  const all = three((side) => commentsOf(context, sheet, side));
  const taken: Comment[] = [];
  for (const key of new Set([...all.ours.keys(), ...all.theirs.keys()])) {
    const versions = three((side) => all[side].get(key));
    const from = sideFor(context, sheet, versions);
    const { ours, theirs } = versions;
    if (from === 'theirs' && theirs) taken.push(theirs);
    if (!ours) continue;
    const pieces = [ours.element, ...ours.replies];
    if (from !== 'ours') [...pieces, ours.box].forEach(remove);
    else for (const piece of pieces) piece.setAttribute('ref', cellName(ours.target!.row, ours.target!.column));
  }
  moveBoxes(context, sheet);
  for (const comment of taken) addComment(context, sheet, frame, part, comment);
  const { parts } = context.books.ours;
  for (const kind of all.ours.size > 0 ? ['comments', 'threadedComment'] : []) {
    const link = parts.linkTo(part, kind);
    if (link && !within(parts.root(link.target)).some((inner) => inner.hasAttribute('ref'))) parts.unlink(link);
  }
}
