import { ensure } from '../model/json.js';
import type { Recipe } from '../model/project.js';
import { isZip, openWorkbook } from '../read/open.js';
import type { Workbook } from '../read/workbook.js';
import { asBuffer } from '../write/formats.js';
import type { TableSpec } from './job.js';

/** The workbooks and other files that a table is converted from. */
export type BookSource = Pick<OpenBooks, 'open' | 'bytesOf'>;

/** Opens each of some files once, however many tables read it. */
export class OpenBooks {
  private readonly opened = new Map<string, Workbook>();

  constructor(private readonly files: ReadonlyMap<string, Uint8Array>) {}

  bytesOf(file: string): Buffer {
    return asBuffer(this.files.get(file)!);
  }

  open(file: string, { limits, encoding, legacy }: Recipe, isText?: boolean): Workbook {
    const options = { limits, encoding, keepLineEnds: legacy, isText };
    return ensure(this.opened, `${encoding}:${file}`, () => openWorkbook(this.bytesOf(file), file, options));
  }

  /** Gets a table's first sheet ready to be read. A workbook that does not open is reported when it is read. */
  async prepare({ sources: [first], recipe }: TableSpec): Promise<void> {
    if (!first || !this.files.has(first.file) || !isZip(this.bytesOf(first.file))) return;
    try {
      await this.open(first.file, recipe, first.isText).prepare?.(first.sheet);
    } catch {
      // The conversion opens it again, and knows where to report the error.
    }
  }
}
