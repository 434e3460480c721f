import { constants } from 'node:buffer';
import { crc32, inflateRaw, inflateRawSync, type ZlibOptions } from 'node:zlib';
import { InputError } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import { ensure } from '../model/json.js';
import { type Limits, overLimit } from '../model/limits.js';
import { m } from '../words/message.js';
import { damaged } from './workbook.js';

const LOCAL_HEADER = 0x04034b50;
const DIRECTORY_ENTRY = 0x02014b50;
const END_RECORD = 0x06054b50;
const ZIP64_END_RECORD = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
const IN_ZIP64_FIELD = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;
/** Deflate cannot pack tighter, so a larger claim is refused before memory is set aside for it. */
const BEST_RATIO = 1040;

export interface ZipEntry {
  name: string;
  method: number;
  encrypted: boolean;
  crc: number;
  packedSize: number;
  size: number;
  offset: number;
}

export function passwordProtected(): InputError {
  const hint = m('read.passwordHint');
  return new InputError('password-protected', m('read.password'), hint);
}

/** Part names ignore case, and some writers use backslashes or a leading slash. */
const partKey = (name: string): string => name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();

/** A zip file, read through its central directory. Entries are unpacked only when asked for. */
export class Zip {
  readonly entries = new Map<string, ZipEntry>();
  /** What `inflateAhead` has inflated, until `unpack` takes it. */
  private readonly inflated = new Map<ZipEntry, Buffer>();

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
  ) {
    let { at, count } = this.findDirectory();
    for (; count > 0; count--) at = this.readEntry(at);
  }

  find(name: string): ZipEntry | undefined {
    return this.entries.get(partKey(name));
  }

  /** Identifies an entry's content without unpacking it. */
  signature(entry: ZipEntry): string {
    return digest(`${entry.crc} ${entry.size} ${entry.method}`, this.packed(entry));
  }

  unpack(entry: ZipEntry): Buffer {
    const { name, size, method } = entry;
    const packed = this.checkedBytes(entry);
    const content = method === STORED ? packed : (this.inflated.get(entry) ?? inflateOrReuse(packed, entry));
    this.inflated.delete(entry);
    if (content.length !== size || crc32(content) !== entry.crc) throw damaged(m('read.badChecksum', { part: name }));
    return content;
  }

  /** Inflates an entry on another thread, for the next `unpack`. It never fails: `unpack` reports what is wrong. */
  inflateAhead(entry: ZipEntry): Promise<void> {
    return new Promise((resolve) => {
      try {
        inflateRaw(this.checkedBytes(entry), inOneChunk(entry), (failure, content) => {
          if (!failure) this.inflated.set(entry, content);
          resolve();
        });
      } catch {
        resolve();
      }
    });
  }

  /** The packed bytes of an entry, unless it cannot or must not be unpacked. */
  private checkedBytes(entry: ZipEntry): Buffer {
    const { name, size, method } = entry;
    if (entry.encrypted) throw passwordProtected();
    if (size > Math.min(this.limits.inflatedSize, constants.MAX_LENGTH - 64)) {
      throw overLimit(this.limits, 'inflatedSize', m('read.unpackedSize', { part: name, size }));
    }
    if (method !== STORED && method !== DEFLATED) throw damaged(m('read.unknownCompression', { part: name, method }));
    const packed = this.packed(entry);
    if (method === DEFLATED && size > (packed.length + 1) * BEST_RATIO)
      throw damaged(m('read.impossibleSize', { part: name }));
    return packed;
  }

  private packed({ name, offset, packedSize }: ZipEntry): Buffer {
    if (this.uint(offset, 4) !== LOCAL_HEADER) throw damaged(m('read.misplacedPart', { part: name }));
    const start = offset + 30 + this.uint(offset + 26, 2) + this.uint(offset + 28, 2);
    if (start + packedSize > this.bytes.length) throw damaged(m('read.partTruncated', { part: name }));
    return this.bytes.subarray(start, start + packedSize);
  }

  private findDirectory(): { at: number; count: number } {
    const earliest = Math.max(0, this.bytes.length - 22 - 0xffff);
    for (let end = this.bytes.length - 22; end >= earliest; end--) {
      if (this.uint(end, 4) !== END_RECORD || end + 22 + this.uint(end + 20, 2) > this.bytes.length) continue;
      if (end < 20 || this.uint(end - 20, 4) !== ZIP64_LOCATOR) {
        return { count: this.uint(end + 10, 2), at: this.uint(end + 16, 4) };
      }
      const record = this.uint(end - 12, 8);
      if (this.uint(record, 4) !== ZIP64_END_RECORD) throw damaged(m('read.noZip64Directory'));
      return { count: this.uint(record + 32, 8), at: this.uint(record + 48, 8) };
    }
    throw damaged(m('read.noZipDirectory'));
  }

  private readEntry(at: number): number {
    if (this.uint(at, 4) !== DIRECTORY_ENTRY) throw damaged(m('read.corruptZipDirectory'));
    const extraStart = at + 46 + this.uint(at + 28, 2);
    const extraEnd = extraStart + this.uint(at + 30, 2);
    const entry: ZipEntry = {
      name: this.bytes.toString('utf8', at + 46, extraStart).replaceAll('\\', '/'),
      encrypted: (this.uint(at + 8, 2) & 1) === 1,
      method: this.uint(at + 10, 2),
      crc: this.uint(at + 16, 4),
      packedSize: this.uint(at + 20, 4),
      size: this.uint(at + 24, 4),
      offset: this.uint(at + 42, 4),
    };
    for (let extra = extraStart; extra + 4 <= extraEnd; extra += 4 + this.uint(extra + 2, 2)) {
      if (this.uint(extra, 2) !== 1) continue;
      const wide = (['size', 'packedSize', 'offset'] as const).filter((field) => entry[field] === IN_ZIP64_FIELD);
      for (const [i, field] of wide.entries()) entry[field] = this.uint(extra + 4 + i * 8, 8);
    }
    const twin = this.find(entry.name);
    if (twin && twin.crc !== entry.crc) throw damaged(m('read.duplicatePart', { part: entry.name }));
    this.entries.set(partKey(entry.name), entry);
    return extraEnd + this.uint(at + 32, 2);
  }

  private uint(at: number, width: 2 | 4 | 8): number {
    if (at + width > this.bytes.length) throw damaged(m('read.directoryPastEnd'));
    return width === 8 ? Number(this.bytes.readBigUInt64LE(at)) : this.bytes.readUIntLE(at, width);
  }
}

/** One chunk of the whole size spares zlib from gathering pieces and copying them together. */
const inOneChunk = ({ size }: ZipEntry): ZlibOptions => ({ chunkSize: size + 64, maxOutputLength: size + 1 });

/**
 * Small parts, such as the relationships, are the same in most workbooks, and each workbook is opened twice: to plan
 * and to convert. Setting up zlib takes much longer than inflating one, so they are kept by their packed bytes.
 */
const smallParts = new Map<string, Buffer>();
const [LARGEST_KEPT, MOST_KEPT] = [2000, 200];

function inflateOrReuse(packed: Buffer, entry: ZipEntry): Buffer {
  if (Math.max(entry.size, packed.length) > LARGEST_KEPT) return inflate(packed, entry);
  if (smallParts.size > MOST_KEPT) smallParts.clear();
  // The caller gets a copy, which it may change.
  return Buffer.from(ensure(smallParts, `${entry.size} ${packed.toString('latin1')}`, () => inflate(packed, entry)));
}

function inflate(packed: Buffer, entry: ZipEntry): Buffer {
  const { name } = entry;
  try {
    return inflateRawSync(packed, inOneChunk(entry));
  } catch {
    throw damaged(m('read.wrongUnpackedContent', { part: name }));
  }
}
