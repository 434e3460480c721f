import { diff } from '../diff/diff.js';
import { Engine, type EngineOptions, type TableView } from '../engine/engine.js';
import type { PlannedTable } from '../plan/planned.js';
import { Scanner } from '../front-ends/scanner.js';
import type { FileSystem } from '../files/file-system.js';
import { Folders } from '../files/folders.js';
import { type Diagnostic, error, isError } from '../model/diagnostic.js';
import { resolveTargets } from '../model/link.js';
import type { Project } from '../model/project.js';
import { noDifference, type OutputReport, type Report, verdictOn } from '../model/report.js';
import { totalOf } from '../report/changes.js';
import { decode } from '../write/formats.js';
import { m } from '../words/message.js';
import { Revision } from './revision.js';
import { withTranslations } from './translations.js';

/** What a build says of the files on disk, which a comparison is not about. */
const OF_OUTPUTS = new Set<string>(['output-stale', 'output-held', 'write-failed']);

export interface Side {
  project: Project;
  files?: FileSystem;
  /** The file of the project that another stands in for, and that other, as reports name them. */
  standIn?: [string, string];
}

export interface Comparison {
  old: Side;
  next: Side;
  /** The tables to compare, if not all. The others are only there for their links. */
  subject?: (table: PlannedTable) => boolean;
  /** A text file has one table, which is the first of its task on the other side if none has its name. */
  pairsLoosely?: boolean;
  /** Why the old side cannot speak for a table. */
  doubt?: (table: PlannedTable) => Diagnostic | undefined;
}

const renamed = <T extends { file?: string }>(found: T, { standIn }: Side): T =>
  standIn && found.file === standIn[0] ? { ...found, file: standIn[1] } : found;

const keyOf = ({ outputs, id, name }: PlannedTable): string => (outputs.length > 0 ? id.split('\n', 1)[0]! : name);

async function check(
  { project, files }: Side,
  options: Partial<EngineOptions>,
): Promise<{ tables: readonly TableView[]; findings: Diagnostic[] }> {
  const engine = new Engine(project, { mode: 'check', mostChanges: 0, files, ...options });
  try {
    const { state } = await engine.build();
    return {
      tables: engine.tables,
      findings: [...state.diagnostics, ...(state.notices ?? [])].filter(({ code }) => !OF_OUTPUTS.has(code)),
    };
  } finally {
    await engine.close();
  }
}

function pair(
  olds: readonly TableView[],
  { next, subject = () => true, pairsLoosely }: Comparison,
): Map<string, TableView> {
  const partners = new Map(olds.map((view) => [keyOf(view.plan), view]));
  if (!pairsLoosely) return partners;
  const news = new Scanner(next.project, [], next.files)
    .plan(next.project, { isStarting: true, isLenient: true, busy: new Set() })
    .tables.filter(subject);
  for (const task of next.project.tasks) {
    const [mine, theirs] = [news.filter((table) => table.task === task), olds.filter(({ plan }) => plan.task === task)];
    if (mine[0] && theirs[0] && !mine.some((table) => partners.has(keyOf(table))))
      partners.set(keyOf(mine[0]), theirs[0]);
  }
  return partners;
}

/** The report of a build that would lead from one side to the other. A table that differs is `stale`. */
export async function compare(comparison: Comparison): Promise<Report> {
  const { subject = () => true, doubt } = comparison;
  // With a baseline, even an empty one, a table lists what its language columns have.
  const old = await check(comparison.old, { only: subject, isLenient: true, baseline: () => null });
  const partners = pair(old.tables, comparison);
  const baseline: EngineOptions['baseline'] = (table) =>
    subject(table) ? (partners.get(keyOf(table))?.newest?.json ?? null) : undefined;
  const next = await check(comparison.next, { baseline, isLenient: comparison.subject !== undefined });
  const news = next.tables.filter(({ plan }) => subject(plan));

  // The mistakes of the past are not the reviewer's concern, unless they leave nothing to compare with.
  const unread = new Set(old.tables.flatMap(({ plan, newest }) => (newest?.json ? [] : plan.name)));
  const faults = old.findings.filter(
    (found) => isError(found) && (found.table === undefined || unread.has(found.table)),
  );
  const doubts: Diagnostic[] = [];
  const outputs = news.map(({ plan, newest }): OutputReport => {
    const [partner, named] = [partners.get(keyOf(plan)), { table: plan.name, path: keyOf(plan) }];
    const why = doubt?.(plan);
    if (why) doubts.push(why);
    const isUnread = partner
      ? !partner.newest?.json
      : faults.some(({ file }) => file !== undefined && plan.files.has(file));
    if (!newest?.difference || isUnread || why) return { ...named, status: 'failed', ...noDifference() };
    const whole = withTranslations(newest.difference, partner?.newest?.facts.columnTexts, newest.facts.columnTexts);
    const difference = {
      ...whole,
      changes: whole.changes.map((change) => renamed(change, comparison.next)),
    };
    return {
      ...named,
      status: partner && totalOf(difference) === 0 && !difference.reordered ? 'unchanged' : 'stale',
      ...difference,
    };
  });
  const paired = new Set(news.map(({ plan }) => partners.get(keyOf(plan))));
  for (const { plan, newest } of old.tables.filter((view) => !paired.has(view))) {
    const data = newest?.json && decode(newest.json, { format: 'json' });
    const isUnread =
      data === undefined ||
      next.findings.some(
        (found) =>
          found.table === undefined &&
          isError(found) &&
          found.code !== 'missing-input' &&
          plan.files.has(found.file ?? ''),
      );
    const difference = isUnread ? noDifference() : diff(data, Array.isArray(data) ? [] : {}, () => undefined);
    outputs.push({ table: plan.name, path: keyOf(plan), status: isUnread ? 'failed' : 'removed', ...difference });
  }

  const ofOld = faults.map((found) => ({
    ...renamed(found, comparison.old),
    message: m('compare.inOldVersion', { message: found.message }),
  }));
  return {
    ...verdictOn([
      ...ofOld,
      ...doubts,
      ...(comparison.subject ? concerning(news, next.tables, next.findings) : next.findings).map((found) =>
        renamed(found, comparison.next),
      ),
    ]),
    durationMs: 0,
    outputs,
  };
}

/** The diagnostics about the given tables, and about links into them. */
function concerning(
  tables: readonly TableView[],
  all: readonly TableView[],
  findings: readonly Diagnostic[],
): Diagnostic[] {
  const byName = new Map(tables.map(({ plan }) => [plan.name, plan]));
  const users = new Set(
    all.flatMap(({ plan, newest }) =>
      newest?.facts.links.some((link) => resolveTargets(link, byName).length > 0) ? plan.name : [],
    ),
  );
  return findings.filter(({ table, code, file = '' }) =>
    table === undefined
      ? tables.some(({ plan }) => plan.files.has(file))
      : byName.has(table) || (code === 'unknown-reference' && users.has(table)),
  );
}

/** The project's workbooks now against those of a commit, both read by today's config. */
export function compareWithRevision(project: Project, name: string): Promise<Report> {
  const revision = new Revision(project.root, name);
  const folders = new Folders(revision);
  const doubt = ({ files, faults, name: table }: PlannedTable): Diagnostic | undefined => {
    for (const [file, path] of faults.length > 0 ? [] : files) {
      const why = folders.find(path) === undefined ? revision.whyUnknown(path) : undefined;
      if (why)
        return {
          ...error('git-failed', m('compare.noOldVersion', { reason: why }), m('compare.noOldVersionHint'), { file }),
          table,
        };
    }
    return undefined;
  };
  return compare({ old: { project, files: revision }, next: { project }, doubt });
}
