import { crc32, deflateRawSync } from 'node:zlib';

const le = (...fields: [number, 2 | 4 | 8][]) =>
  Buffer.concat(
    fields.map(([value, width]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, width);
    }),
  );

export interface ZipOptions {
  stored?: boolean;
  zip64?: boolean;
  comment?: string;
}

/** Writes a zip with no library between a test and the bytes. */
export function zip(parts: Record<string, string | Buffer>, { stored, zip64, comment = '' }: ZipOptions = {}): Buffer {
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const packed = stored ? plain : deflateRawSync(plain);
    const wide = (value: number) => (zip64 ? 0xffffffff : value);
    const common = le(
      [45, 2],
      [0x800, 2],
      [stored ? 0 : 8, 2],
      [0, 2],
      [0x21, 2],
      [crc32(plain), 4],
      [wide(packed.length), 4],
      [wide(plain.length), 4],
      [name.length, 2],
    );
    const extra = zip64 ? le([1, 2], [24, 2], [plain.length, 8], [packed.length, 8], [offset, 8]) : Buffer.alloc(0);
    const local = Buffer.concat([le([0x04034b50, 4]), common, le([extra.length, 2]), name, extra, packed]);
    directory.push(
      le([0x02014b50, 4], [45, 2]),
      common,
      le([extra.length, 2], [0, 8], [0, 2], [wide(offset), 4]),
      name,
      extra,
    );
    body.push(local);
    offset += local.length;
  }
  const count = body.length;
  const size = Buffer.concat(directory).length;
  if (zip64) {
    directory.push(
      le([0x06064b50, 4], [44, 8], [45, 2], [45, 2], [0, 8], [count, 8], [count, 8], [size, 8], [offset, 8]),
    );
    directory.push(le([0x07064b50, 4], [0, 4], [offset + size, 8], [1, 4]));
  }
  const end = le(
    [0x06054b50, 4],
    [0, 4],
    [count, 2],
    [count, 2],
    [size, 4],
    [zip64 ? 0xffffffff : offset, 4],
    [comment.length, 2],
  );
  return Buffer.concat([...body, ...directory, end, Buffer.from(comment)]);
}
