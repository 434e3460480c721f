// The interface of a kind of project. It is declared here because this is the lowest layer that knows all of its types.
import type { TableSpec } from '../convert/job.js';
import type { BookSource } from '../convert/open-books.js';
import type { Converted } from '../convert/result.js';
import type { ValidatorCache } from '../convert/validator-cache.js';
import type { Folders } from '../files/folders.js';
import type { Exclusions } from '../files/patterns.js';
import type { Diagnostic, Refuse } from '../model/diagnostic.js';
import type { Project, Recipe, Section } from '../model/project.js';
import type { Report } from '../model/report.js';
import type { Text } from '../words/message.js';
import type { Codec } from '../write/formats.js';
import type { Books, BookView, Survey } from './books.js';
import type { Inputs } from './inputs.js';
import type { Plan, PlannedCode } from './planned.js';

/** A kind of project: it says which tables there are, converts each, and encodes and decodes their files. */
export interface FrontEnd extends Codec {
  /** The key of its section in the config, and the `name` in the `frontEnd` of its recipes and outputs. */
  name: string;
  /** A planner is kept from build to build, so it can remember what has not changed. */
  createPlanner(): Planner;
  /** This may run in a worker, so it can use nothing but its arguments. */
  convert(spec: TableSpec, books: BookSource, validators: ValidatorCache): Converted | Promise<Converted>;
}

/** A front end for the projects of another tool, which has its own section in the config. */
export interface ExternalFrontEnd<Config = unknown> extends FrontEnd {
  /** The paths that its section names, for the checks that apply to every path in a config. */
  pathsIn(config: Config): string[];
  /** Fills in the section's defaults. `recipe` has the defaults of the whole config. */
  resolve(config: Config, root: string, recipe: Recipe, refuse: Refuse): Section;
  /** Proposes a section for the project below `folder`, or nothing if there is no project of this kind. */
  propose(root: string, folder: string, dryRun: DryRun<Config>): Promise<Proposal<Config> | undefined>;
}

/** What the planners of one build share. */
export interface Scan {
  project: Project;
  survey: Survey;
  folders: Folders;
  books: Books;
  inputs: Inputs;
  ignored: Exclusions;
  /** The current state of a file. All planners see the same version of it. */
  look: (path: string, isWorkbook?: boolean) => BookView;
  /** Whether any planner has looked at a file. */
  wasLookedAt: (path: string) => boolean;
}

export interface Planner {
  /** Adds the front end's tables and diagnostics to the plan. */
  addTables(plan: Plan, scan: Scan): Planned;
}

export interface Planned {
  /** The absolute paths of the files that its tables read. No output may overwrite one. */
  inputs: string[];
  /** Runs when every front end has added its tables. `reserved` has the `pathKey` of every input and output. */
  finish?: (reserved: Set<string>) => void;
}

export type DryRunResult = Pick<Report, 'outputs'> & {
  diagnostics: Diagnostic[];
  code: GeneratedCode[];
};

export interface GeneratedCode extends Pick<PlannedCode, 'gameTypes'> {
  /** The texts of a folder of code by their paths in it. It has none if errors keep it from being generated. */
  files: ReadonlyMap<string, string>;
}

/** Tells what a build with a section would do, and writes nothing. */
export type DryRun<Config> = (config: Config) => Promise<DryRunResult>;

/** A program with its arguments, for which no shell is needed. */
export interface ProgramCall {
  program: string;
  args: string[];
  /** Where it runs, relative to the config. */
  folder: string;
}

export interface Proposal<Config = unknown> {
  config: Config;
  /** The comment that goes above the section in the config file. */
  comment: string;
  /** The lines that `init` prints. */
  said: Text[];
  /** The other tool's code generators, which `afterBuild` is to run when the types have changed. */
  generators?: ProgramCall[];
}
