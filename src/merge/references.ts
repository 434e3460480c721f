// The references in a formula, found and rewritten as text. Nothing is evaluated.
import { type Area, columnName, MAX_COLUMNS, MAX_ROWS, parseArea } from '../model/address.js';
import { type Three, winnerOf } from './model.js';

export interface Reference {
  sheet?: string;
  area: Area;
  /** Its one or two corners as they are written, such as `$A1`, `B` or `3`. */
  corners: string[];
}

export const BROKEN = '#REF!';
const LETTER = String.raw`[\p{L}\p{N}\p{M}_.\\]`;
const CELL = String.raw`\$?[A-Za-z]{1,3}\$?\d+`;
const TOKEN = new RegExp(
  [
    '"(?:[^"]|"")*"',
    // Another workbook's cells, and those of a run of sheets, stay as they are.
    String.raw`(?<foreign>(?:\[\d+\]${LETTER}*|'[^']*[\[:][^']*'|(?<![$\d:])(?!${CELL}:)${LETTER}+:${LETTER}+)![$\w:]*)`,
    String.raw`(?:(?<sheet>'(?:[^']|'')+'|${LETTER}+)!)?(?<range>${CELL}(?::${CELL})?|\$?[A-Za-z]{1,3}:\$?[A-Za-z]{1,3}|\$?\d+:\$?\d+)(?!${LETTER}|[(\[!])`,
    String.raw`\[(?:[^\[\]']|'.|\[(?:[^\]']|'.)*\])*\]`,
    String.raw`(?<word>${LETTER}+)`,
  ].join('|'),
  'gu',
);

function referenceOf({ sheet, range }: Record<string, string | undefined> = {}): Reference | undefined {
  const area =
    range === undefined ? undefined : (parseArea(range) ?? parseArea(range.split(':').toReversed().join(':')));
  const name = sheet?.startsWith("'") ? sheet.slice(1, -1).replaceAll("''", "'") : sheet;
  return area && { sheet: name, area, corners: range!.split(':') };
}

export function spell({ sheet, area, corners }: Reference): string {
  const written = corners.map((corner, i) =>
    corner
      .replace(/[A-Za-z]+/, columnName(i === 0 ? area.left : area.right))
      .replace(/\d+/, String((i === 0 ? area.top : area.bottom) + 1)),
  );
  const isBare =
    /^[\p{L}_][\p{L}\d_]*$/u.test(sheet ?? '') && !/^([A-Z]{1,3}\d+|R\d*C?\d*|C\d*|TRUE|FALSE)$/i.test(sheet!);
  return (sheet === undefined ? '' : `${isBare ? sheet : `'${sheet.replaceAll("'", "''")}'`}!`) + written.join(':');
}

export function rewrite(formula: string, change: (reference: Reference) => string): string {
  return formula.replaceAll(TOKEN, (whole, ...rest: unknown[]) => {
    const reference = referenceOf(rest.at(-1) as Record<string, string>);
    return reference ? change(reference) : whole;
  });
}

/** Its references, and its names of functions, ranges and Tables. A run of sheets counts as the name `:`. */
export function partsOf(formula: string): { references: Reference[]; words: string[] } {
  const all = [...formula.matchAll(TOKEN)].map(({ groups }) => groups!);
  return {
    references: all.flatMap((groups) => referenceOf(groups) ?? []),
    words: all.flatMap((groups) =>
      groups.foreign?.includes('[') === false
        ? ':'
        : ((groups.word ?? (referenceOf(groups) ? undefined : groups.range))?.toUpperCase() ?? []),
    ),
  };
}

/** The formula as it is when copied so many rows down and columns to the right. */
export function copied(formula: string, down: number, across: number): string {
  return rewrite(formula, (reference) => {
    const { area, corners } = reference;
    const [first, last] = [corners[0]!, corners.at(-1)!];
    const row = (at: number, corner: string): number =>
      /(^|[A-Za-z])\d/.test(corner) ? (at + down + MAX_ROWS) % MAX_ROWS : at;
    const column = (at: number, corner: string): number =>
      /^[A-Za-z]/.test(corner) ? (at + across + MAX_COLUMNS) % MAX_COLUMNS : at;
    return spell({
      ...reference,
      area: {
        top: row(area.top, first),
        left: column(area.left, first),
        bottom: row(area.bottom, last),
        right: column(area.right, last),
      },
    });
  });
}

/** Of texts that differ only in how far their ranges reach, the one that reaches as far as each side wants. */
export function joinRanges(texts: Three<string | undefined>): string | undefined {
  const winner = winnerOf(texts);
  const { ours, theirs, base = ours } = texts;
  if (winner || ours === undefined || theirs === undefined) return winner && texts[winner];
  const frameOf = (text: string): string =>
    rewrite(text, (found) => (found.corners.length > 1 ? `${found.sheet}!:` : spell(found)));
  if (frameOf(ours) !== frameOf(theirs) || frameOf(ours) !== frameOf(base!)) return undefined;
  const [was, other] = [partsOf(base!).references, partsOf(theirs).references];
  let [at, isSound] = [-1, true];
  const joined = rewrite(ours, (own) => {
    at++;
    const edge = (name: keyof Area, outer: (a: number, b: number) => number): number => {
      const edges = {
        base: texts.base === undefined ? -1 : was[at]!.area[name],
        ours: own.area[name],
        theirs: other[at]!.area[name],
      };
      return edges[winnerOf(edges) ?? (outer(edges.ours, edges.theirs) === edges.ours ? 'ours' : 'theirs')];
    };
    const area = {
      top: edge('top', Math.min),
      left: edge('left', Math.min),
      bottom: edge('bottom', Math.max),
      right: edge('right', Math.max),
    };
    // A range that one side has pointed elsewhere has not just grown.
    isSound &&= overlap(own.area, other[at]!.area);
    return spell({ ...own, area });
  });
  return isSound ? joined : undefined;
}

export const overlap = (a: Area, b: Area): boolean =>
  a.top <= b.bottom && b.top <= a.bottom && a.left <= b.right && b.left <= a.right;
