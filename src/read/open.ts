import { parse } from 'node:path';
import { InputError } from '../model/diagnostic.js';
import { type Limits, overLimit } from '../model/limits.js';
import { m, type Text } from '../words/message.js';
import { openCsv } from './csv.js';
import { markedEncoding } from './decode.js';
import { openOds } from './ods.js';
import { openWithSheetJs } from './sheetjs.js';
import { damaged, type ReadOptions, type Workbook } from './workbook.js';
import { mainPart, openXlsx } from './xlsx.js';
import { passwordProtected, Zip } from './zip.js';

const COMPOUND_FILE = Buffer.from('d0cf11e0a1b11ae1', 'hex');
const TEXT_EXTENSION = /^\.(csv|tsv|txt)$/i;

function notAWorkbook(reason: Text): InputError {
  const hint = m('read.notAWorkbookHint');
  return new InputError('not-a-workbook', m('read.notAWorkbook', { reason }), hint);
}

/** The second name is that of an .xls's stream. */
const isRightsManaged = (bytes: Buffer): boolean =>
  ['DRMEncryptedDataSpace', '\tDRMContent'].some((stream) => bytes.includes(stream, 0, 'utf16le'));

function rightsManaged(): InputError {
  const hint = m('read.rightsManagedHint');
  return new InputError('password-protected', m('read.rightsManaged'), hint);
}

export const isZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 2) === 'PK' && bytes[2]! < 8;

export function checkFileSize(size: number, limits: Limits): void {
  if (size > limits.fileSize) throw overLimit(limits, 'fileSize', m('read.fileSize', { size }));
}

/** Many tools write comma- or tab-separated text and name it .xls, which Excel opens. They also write HTML and XML so. */
export function isTextNamedXls(bytes: Buffer, file: string): boolean {
  if (!/\.xls$/i.test(file)) return false;
  const start = bytes.subarray(0, 4096);
  const text = new TextDecoder(markedEncoding(start) ?? 'utf-8').decode(start);
  return /^[^<\s].*[,;\t].*[\r\n]/.test(text) && !/[^\P{Cc}\t\r\n\u007f-\u009f]/u.test(text);
}

/** Tells the format by content. Only text has no mark of its own, and is taken on the word of its extension. */
export function openWorkbook(bytes: Buffer, file: string, options: ReadOptions): Workbook {
  const { name, ext } = parse(file);
  const start = bytes.toString('latin1', 0, 64);
  checkFileSize(bytes.length, options.limits);
  if (bytes.length === 0) {
    throw new InputError('empty-file', m('read.emptyFile'), m('read.emptyFileHint'));
  }
  if (start.startsWith('version https://git-lfs')) {
    const message = m('read.lfsPointer');
    throw new InputError('lfs-pointer', message, m('read.lfsPointerHint'));
  }
  if (isZip(bytes)) return openZip(bytes, options);
  if (bytes.subarray(0, 8).equals(COMPOUND_FILE)) {
    if (isRightsManaged(bytes)) throw rightsManaged();
    if (bytes.includes('EncryptedPackage', 0, 'utf16le')) throw passwordProtected();
    checkCompoundLength(bytes);
    return openWithSheetJs(bytes, options.limits);
  }
  if (options.isText ?? TEXT_EXTENSION.test(ext))
    return openCsv(bytes, name.normalize('NFC'), ext.toLowerCase() === '.tsv', options);
  if (isTextNamedXls(bytes, file)) return openCsv(bytes, name.normalize('NFC'), false, options);
  throw notAWorkbook(m('read.unknownFormat'));
}

function openZip(bytes: Buffer, options: ReadOptions): Workbook {
  const zip = new Zip(bytes, options.limits);
  const main = mainPart(zip);
  const content = zip.find('content.xml');
  const isBinary = main?.name.toLowerCase().endsWith('.bin');
  const workbook = main && !isBinary ? openXlsx(zip, main, options) : undefined;
  if (workbook) return workbook;
  if (!isBinary && !content) throw notAWorkbook(m('read.otherZip'));
  if (zip.find('META-INF/manifest.xml') && isEncryptedOds(zip)) throw passwordProtected();
  if (content) return openOds(zip, content, options.limits);
  // SheetJS checks neither sizes nor checksums.
  for (const entry of zip.entries.values()) zip.unpack(entry);
  return openWithSheetJs(bytes, options.limits);
}

function isEncryptedOds(zip: Zip): boolean {
  return zip.unpack(zip.find('META-INF/manifest.xml')!).includes('encryption-data');
}

/** SheetJS silently reads what is left of a truncated .xls, so look for sectors in use past the file's end. */
function checkCompoundLength(bytes: Buffer): void {
  const cut = damaged(m('read.fileTruncated'));
  if (bytes.length < 512) throw cut;
  const size = 2 ** bytes.readUInt16LE(30);
  const sectors = Math.ceil(bytes.length / size) - 1;
  const perSector = size / 4;
  // The header lists the first 109 sectors of the allocation table, which cover 7 MB.
  for (let i = 0; i < Math.min(109, bytes.readUInt32LE(44)); i++) {
    const start = (bytes.readUInt32LE(76 + i * 4) + 1) * size;
    if (start + size > bytes.length) throw cut;
    for (let entry = Math.max(0, sectors - i * perSector); entry < perSector; entry++) {
      const next = bytes.readInt32LE(start + entry * 4);
      if (next > sectors) throw cut;
    }
  }
}
