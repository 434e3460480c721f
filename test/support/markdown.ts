import { cellName } from '../../src/model/address.js';

/** A Markdown table, in the notation of docs/layouts.md, as a sheet. */
export function sheetOf(table: string) {
  const [head, , ...lines] = table
    .trim()
    .split('\n')
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  const texts = lines.map((cells) => cells.slice(1));
  const merges = texts.flatMap((row, y) =>
    row.flatMap((_, x) =>
      row[x + 1] === '←'
        ? `${cellName(y, x)}:${cellName(y, x + 1)}`
        : texts[y + 1]?.[x] === '↑'
          ? `${cellName(y, x)}:${cellName(y + 1, x)}`
          : [],
    ),
  );
  const valueOf = (text: string) =>
    /^[←↑]?$/.test(text) ? null : /^[\d.]+$/.test(text) ? Number(text) : text === 'TRUE' || text.replace(/^'/, '');
  return [head![0]!, { rows: texts.map((row) => row.map(valueOf)), merges }] as const;
}
