import type { TableFacts } from '../convert/job.js';
import type { Diagnostic } from '../model/diagnostic.js';
import type { Json } from '../model/json.js';
import type { LinkGroup } from '../model/link.js';
import type { SourceText } from '../model/locales.js';
import type { Difference } from '../model/report.js';
import type { PlannedCode, PlannedOutput, PlannedTable } from '../plan/planned.js';

/** What is at an output's path: a hash, nothing if there is no file, or why that cannot be told. */
export type Found = { hash?: string; fault?: undefined } | { hash?: undefined; fault: string };

export interface MadeFile extends PlannedOutput {
  hash: string;
  /** Until it is on disk: its content, and how that differs from what was `found` there. */
  fresh?: { bytes: Uint8Array; found: Found; difference: Difference; hasNewLayout?: boolean };
}

/** What a producer has made of one table, or of several. It is never changed. */
export interface Artifact {
  /** Of all that went into it. Nothing, if the same inputs may give another result the next time. */
  signature?: { options: string; cells: string; strings: string };
  facts: TableFacts;
  /** One with errors has none. */
  files: readonly MadeFile[];
  /** The whole data, also if it has errors. It is kept only while the files cannot stand in for it. */
  json?: Uint8Array;
  /** With the engine's `listsTexts`, if the table is written for each language and has no errors. */
  texts?: SourceText[];
  /** In a comparison: how the whole data differs from its baseline. */
  difference?: Difference;
}

/** One state of a table, as far as others depend on it. */
export interface Version {
  links(): readonly LinkGroup[];
  /** The values in a column ('' for the keys), of the whole table or of what one target gets. Nothing, if they are not known. */
  values(column: string, target?: string): ReadonlySet<string> | undefined;
  /** A copy of the whole data, as far as it is to be had, and something that differs whenever that does. */
  data(): Json | undefined;
  stamp(): string;
  /** Its files cannot be read, so `links` only says which tables it may use. */
  isUnknown?: boolean;
}

/** What the code that is in a folder now says of itself. */
export interface CodeOnDisk {
  /** The layout in which it reads a data file. */
  layoutOf(file: string): string | undefined;
  /** There is no code of ours: the folder is empty, or another tool has filled it. */
  isForeign: boolean;
  isEmpty: boolean;
}

export type Verdict = 'good' | 'failed' | 'held';

/** All that the decision has to know of one owner of files. */
export interface Subject {
  id: string;
  name: string;
  /** A `gone` one has only files: its sheet or workbook is no longer there. */
  kind: 'table' | 'derived' | 'code' | 'gone';
  table?: PlannedTable;
  /** For a folder of `code`. What is on disk is read on first use. */
  code?: { plan: PlannedCode; onDisk: () => CodeOnDisk };
  /** For the `gone` files of a folder of code: the id of that code. They stay until it is written. */
  goesWith?: string;
  /** Each with what is there now, and the hash and the layout that we last left in it. */
  outputs: (PlannedOutput & { found: Found; left?: string; leftLayout?: string })[];
  artifact?: Artifact;
  /** What is wrong with it by itself. */
  diagnostics: readonly Diagnostic[];
  /** It is being saved or converted, or has only just gone. Nothing happens to it. */
  isPending: boolean;
  /** Whether a `derived` file also fits a table's last good files, so that it need not wait for that table. */
  fitsLastGood?: (tableId: string) => boolean;
  /** As its workbooks have it, errors and all, and as the game finds it. */
  latest?: Version;
  onDisk: Version;
  /** Its last good files, if they are no longer on disk and can be put back. */
  backup?: { files: readonly MadeFile[]; version: Version };
}
