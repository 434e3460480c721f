import { ensure } from '../model/json.js';
import type { Recipe } from '../model/project.js';
import { openWorkbook } from '../read/open.js';
import type { Workbook } from '../read/workbook.js';
import { asBuffer } from '../write/formats.js';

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
}
