// A JSON file that several tables share. Each table's part is a JSON object with one member, and the file is their union.
import { compareText } from '../model/text.js';

const [QUOTE, BACKSLASH, COMMA, NEWLINE] = Buffer.from('"\\,\n');
const OPENERS = new Set(Buffer.from('{['));
const CLOSERS = new Set(Buffer.from('}]'));

const isSpace = (byte: number | undefined): boolean => byte !== undefined && byte <= 32;

function trimEnd(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (isSpace(bytes[end - 1])) end--;
  return bytes.subarray(0, end);
}

/** An indented member starts on a new line, and so does the brace after the last one. */
function braced(members: readonly Buffer[]): Buffer {
  const close = members[0]?.subarray(0, 2).includes(NEWLINE!) ? '\n}\n' : '}\n';
  return Buffer.concat([
    ...members.flatMap((member, i) => [Buffer.from(i === 0 ? '{' : ','), member]),
    Buffer.from(close),
  ]);
}

/** The text of each top-level member, with the white space before it. None, if the file is no whole JSON object. */
function membersOf(file: Buffer): Buffer[] {
  const members: Buffer[] = [];
  let start = file.indexOf('{') + 1;
  if (file.toString('utf8', 0, start).trim() !== '{') return [];
  for (let at = start, depth = 1; at < file.length; at++) {
    const byte = file[at]!;
    if (byte === QUOTE) {
      for (at++; at < file.length && file[at] !== QUOTE; at++) if (file[at] === BACKSLASH) at++;
    } else if (OPENERS.has(byte)) depth++;
    else if (CLOSERS.has(byte) ? --depth === 0 : byte === COMMA && depth === 1) {
      members.push(trimEnd(file.subarray(start, at)));
      if (depth === 0) return trimEnd(file).length === at + 1 ? members : [];
      start = at + 1;
    }
  }
  return [];
}

/** The parts of a shared file, by their names. A part that is not valid JSON is left out. */
export function splitParts(file: Buffer): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  for (const member of membersOf(file)) {
    const part = braced([member]);
    try {
      const [name] = Object.keys(JSON.parse(part.toString()) as object);
      if (name !== undefined) parts.set(name, part);
    } catch {
      // It counts as missing, and is written again.
    }
  }
  return parts;
}

/** The parts are sorted by name, so that the file does not depend on the order in which they were written. */
export function joinParts(parts: ReadonlyMap<string, Buffer>): Buffer {
  const sorted = [...parts].toSorted(([a], [b]) => compareText(a, b));
  return braced(sorted.map(([, part]) => trimEnd(trimEnd(part).subarray(1, -1))));
}
