import { readFileSync } from 'node:fs';
import { messageOf, ReasonError } from '../model/diagnostic.js';
import { load } from '../model/package.js';
import { m } from '../words/message.js';

/** Reads text the way Notepad and PowerShell may have saved it. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8').replace(/^\ufeff/, '');
}

export function parseYaml(text: string): unknown {
  try {
    return load<typeof import('yaml')>('yaml').parse(text, { logLevel: 'error', merge: true });
  } catch (thrown) {
    throw new Error(messageOf(thrown).replace(/:\n[^]*/, ''), { cause: thrown });
  }
}

/** JSON, or failing that JSON5, which forgives comments and trailing commas and says on which line it gives up. */
export function parseLenientJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    try {
      return load<typeof import('json5')>('json5').parse(text);
    } catch (thrown) {
      const [, reason, line, column] = /^JSON5: (.*) at (\d+):(\d+)$/s.exec(messageOf(thrown)) ?? [];
      if (reason === undefined) throw thrown;
      throw new ReasonError(m('config.syntaxErrorAt', { reason, line: line!, column: column! }));
    }
  }
}
