import { load } from '../model/package.js';

/** The encoding that a byte-order mark, or the zero bytes between ASCII letters, give away. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0 && c !== 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && c === 0 && d !== 0)) return 'utf-16be';
  return undefined;
}

/** The text without its byte-order mark, or nothing if the bytes are not in that encoding. */
export function decode(bytes: Buffer, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Node's decoder lacks the 8,822 syllables that Windows adds to EUC-KR, and passes their bytes on.
    if (decoder.encoding === 'euc-kr') {
      const text = load<{ decode(bytes: Buffer, encoding: string): string }>('iconv-lite').decode(bytes, 'cp949');
      return text.includes('\ufffd') ? undefined : text;
    }
    // Streamed, because Node 20's shortcut for whole buffers reads windows-1252 as Latin-1 and loses € and “ ”.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}
