import { join } from 'node:path';
import type { Exclusions } from '../../files/patterns.js';
import { type Diagnostic, error, isError, notice } from '../../model/diagnostic.js';
import { digest } from '../../model/digest.js';
import { ensure } from '../../model/json.js';
import { resolvePath, shownPath } from '../../model/paths.js';
import type { Project, Recipe, Section, Task } from '../../model/project.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import type { Planned, Planner, Scan } from '../../plan/front-end.js';
import { safeName } from '../../plan/naming.js';
import type { Plan, PlannedCode, PlannedOutput, PlannedTable } from '../../plan/planned.js';
import { DOCUMENT } from '../data/documents.js';
import { type Attributes, encodingOf, LUBAN, type LubanTable, sectionOf, type LubanSettings } from '../model.js';
import { listOf, m, sentences } from '../../words/message.js';
import { Catalog } from './catalog.js';
import { planCode, readersOf } from './code-folders.js';
import { type Conf, parseConf } from './conf.js';
import { type Definition, isOn } from './definitions.js';
import { ProjectFiles, type Source } from './files.js';
import { gather, type Gathered } from './gather.js';
import { LubanTypes } from './lower.js';
import { outputOf, schemaOf } from './outputs.js';
import { unknownGroup } from './rules.js';
import { checkForTarget, getsTable } from './targets.js';

type Luban = Section<LubanSettings>;

/** All of a table that follows from the definitions. */
interface Defined {
  recipe: Recipe;
  outputs: PlannedOutput[];
  diagnostics: Diagnostic[];
  /** Those of the diagnostics that the catalog does not have. */
  ofTargets: Diagnostic[];
  /** The beans that it is made of. */
  beans: string[];
}

function define(
  table: Definition,
  catalog: Catalog,
  { root }: Project,
  { task, settings }: Luban,
  conf: Conf,
  options: Attributes,
  texts: LubanTable['texts'],
): Defined {
  const { resolved, faults } = catalog.resolve(table);
  const targets = new Map(
    settings.outputs.map(({ target }) => [target, conf.targets.find(({ name }) => name === target)!.groups]),
  );
  const file = table.says.output || table.name.replaceAll('.', '_').toLowerCase();
  const stem = file.split(/[\\/]/).map(safeName);
  const outputs = settings.outputs.flatMap(({ target, format, folder, extension }, i): PlannedOutput[] => {
    if (!getsTable(table, conf, targets.get(target)!)) return [];
    const path = `${join(folder, ...stem)}.${extension ?? (format === 'bin' ? (options['bin.fileExt'] ?? options['bin.outputDataExtension'] ?? 'bytes') : 'json')}`;
    return [
      {
        path,
        format,
        target,
        template: task.outputs[i]!.path,
        readBy: readersOf(settings, { target, format }, file, resolved, targets.get(target)!),
        frontEnd: resolved && { name: LUBAN, data: outputOf(resolved, targets.get(target)!, format, options) },
      },
    ];
  });
  if (!resolved) return { recipe: task.recipe, outputs, diagnostics: faults, ofTargets: [], beans: [] };
  const layouts = new Map(outputs.map((output) => [output.target!, encodingOf(output)]));
  const receivers = [...layouts.keys()].map((name) => ({ name, groups: targets.get(name)! }));
  const ofTargets = receivers.flatMap((target) =>
    checkForTarget(table, layouts.get(target.name)!, target, catalog, conf),
  );
  const { timeZone, includeTags, excludeTags, isStrict } = settings;
  const rootDir = options['pathValidator.rootDir'];
  const assetFolder = rootDir === undefined ? undefined : shownPath(root, resolvePath(root, rootDir));
  const hasText = JSON.stringify(resolved.beans).includes('"kind":"text"');
  const luban: LubanTable = {
    ...resolved,
    timeZone,
    includeTags,
    excludeTags,
    isStrict,
    isFromHeader: isOn(table.says.readSchemaFromFile),
    groups: conf.groups,
    targets: receivers,
    assetFolder,
    texts: hasText ? texts : undefined,
  };
  const [key, ...moreKeys] = luban.indexes[0] ?? [];
  const pairing = { isGrid: luban.mode === 'one', key: moreKeys.length === 0 ? key : undefined };
  return {
    recipe: {
      ...task.recipe,
      frontEnd: { name: LUBAN, data: luban },
      pairing,
      schema: schemaOf(resolved, targets, isStrict),
    },
    outputs,
    diagnostics: [...faults, ...ofTargets],
    ofTargets,
    beans: Object.keys(resolved.beans),
  };
}

function tableOf(
  root: string,
  task: Task,
  name: string,
  { recipe, outputs }: Defined,
  sources: readonly Source[],
): PlannedTable {
  const parts = sources.flatMap((source) => source.sheets.map((sheet) => ({ ...source, sheet })));
  return {
    // A table that leaves a target is another owner of files, so that the one it leaves behind is removed.
    id: outputs.map(({ path }) => shownPath(root, path)).join('\n') || `luban/${name}`,
    name,
    task,
    fill: { folder: '', book: name, sheet: name },
    recipe,
    outputs,
    sources: parts.map(({ file, part = '', sheet, view }) => ({
      file,
      sheet: DOCUMENT.test(file) ? part : sheet.name,
      children: [],
      isNamed: true,
      isText: view.isText,
    })),
    files: new Map(sources.map(({ file, path }) => [file, path])),
    contents: {
      cells: digest(
        JSON.stringify(
          parts.map(({ file, part, sheet }) => [file, part, sheet.name, sheet.bareSignature ?? sheet.signature]),
        ),
      ),
      strings: digest(parts.map(({ sheet }) => sheet.signature).join()),
    },
    weight: parts.reduce((weight, { sheet }) => weight + sheet.weight, 0),
    faults: [],
    unsettled: false,
  };
}

function checkTargets(
  { outputs, code }: LubanSettings,
  { targets, groups }: Conf,
  file: string | undefined,
  confFile: string,
): Diagnostic[] {
  const names = targets.map(({ name }) => name);
  return [...new Set([...outputs, ...code].map(({ target }) => target))].flatMap((target) =>
    names.includes(target)
      ? targets[names.indexOf(target)]!.groups.filter((group) => !groups.includes(group)).map((group) =>
          error('invalid-config', ...unknownGroup(group, groups), { file: confFile }),
        )
      : error(
          'invalid-config',
          m('luban.unknownTarget', { name: show(target) }),
          sentences(suggestion(target, names), m('luban.targetsHint', { names: listOf(names) })),
          { file },
        ),
  );
}

/** The notices for workbooks in a Luban project's data folder that no table reads. */
function unreadNotices(root: string, ignored: Exclusions, paths: readonly string[]): Diagnostic[] {
  const hint = m('luban.unreadWorkbookHint');
  return paths
    .map((path) => shownPath(root, path))
    .filter((file) => !ignored.hasFile(file))
    .map((file) => notice('unread-workbook', m('luban.unreadWorkbook'), hint, { file }));
}

/** Says which tables a Luban project has. Definitions are resolved again only when they have changed. */
export class LubanPlanner implements Planner {
  private known?: {
    key: string;
    project: Project;
    tables: Map<string, Defined>;
    catalog: Catalog;
    types: LubanTypes;
    code?: PlannedCode[];
  };

  addTables(plan: Plan, { project, folders, books, ignored, look, wasLookedAt }: Scan): Planned {
    const section = sectionOf(project);
    if (!section) return { inputs: [] };
    const files = new ProjectFiles(project.root, project.limits, folders, books, look);
    const { tables, code, diagnostics, complete, workbooks = [] } = this.plan(project, section, files);
    plan.tables = [...plan.tables, ...tables];
    plan.code = [...plan.code, ...code];
    plan.diagnostics = [...plan.diagnostics, ...diagnostics];
    for (const task of complete) plan.complete.add(task);
    return {
      inputs: tables.flatMap((table) => [...table.files.values()]),
      finish: () => {
        const unread = workbooks.filter((path) => !wasLookedAt(path));
        plan.diagnostics.push(...unreadNotices(project.root, ignored, unread));
      },
    };
  }

  /** `workbooks` are those of the data folder. They are given only when it is known which of them the tables read. */
  private plan(project: Project, luban: Luban, files: ProjectFiles): Plan & { workbooks?: string[] } {
    const { root } = project;
    const { settings, task } = luban;
    const source = files.source(files.find(root, settings.conf));
    const conf = files.learn(source, 'conf', parseConf);
    const refusals = [
      ...source.faults.map((fault): Diagnostic => ({ ...fault, code: 'invalid-config' })),
      ...(conf ? checkTargets(settings, conf, project.file, source.file) : []),
    ];
    if (!conf || refusals.length > 0) return { tables: [], code: [], diagnostics: refusals, complete: new Set() };

    const options = { ...conf.options, ...settings.options };
    const found = gather(files, root, source.path, conf, options);
    const key = digest(JSON.stringify([conf, found.definitions, found.texts]));
    if (this.known?.key !== key || this.known.project !== project) {
      const catalog = new Catalog(found.definitions, settings, conf.groups);
      this.known = { key, project, tables: new Map(), catalog, types: new LubanTypes(catalog, conf) };
    }
    const { catalog, types, tables: defined } = this.known;

    const shared = [source, ...found.shared];
    const sharedFaults = [...shared.flatMap(({ faults }) => faults), ...files.faults];
    const seen = new Set<string>();
    const tables = [...found.inputs].flatMap(([table, inputs]) => {
      if (seen.has(table.name)) return [];
      seen.add(table.name);
      const own = ensure(defined, table.name, () => define(table, catalog, project, luban, conf, options, found.texts));
      return {
        ...tableOf(root, task, table.name, own, inputs),
        definedTypes: (target: string | undefined) => types.ofTable(table, target),
        ...problemsOf(own, [...inputs, ...shared], found, files.faults),
      };
    });
    // A bean that is missing only because its header cannot be read is no fault of its own.
    const isComplete =
      !sharedFaults.some(isError) &&
      [...shared, ...found.headers.values()].every(({ view, faults }) => !view.unsettled && !faults.some(isError));
    const ofDefinitions = [
      ...catalog.faults.values(),
      ...[...defined.values()].map(({ ofTargets }) => ofTargets),
    ].flat();
    const diagnostics = [...sharedFaults, ...(isComplete ? ofDefinitions : [])];
    const isSound = isComplete && !ofDefinitions.some(isError) && shared.every(({ view }) => !view.fault);
    // A wrong definition may be the reason that an output has lost its table, so nothing is removed until it is corrected.
    const mayRemove = isSound && !found.hasBlankList;
    const reported = new Set(tables.flatMap(({ faults }) => faults));
    this.known.code ??= planCode(root, settings, catalog, conf, options, tables);
    const unsettled = [...shared, ...found.headers.values()].some(({ view }) => view.unsettled);
    return {
      tables,
      // Code that was made from a part of the definitions would lack types that the game uses.
      code: this.known.code.map((code) => ({
        ...code,
        isReady: code.isReady && isSound,
        unsettled,
        diagnostics: isComplete ? code.diagnostics : [],
      })),
      diagnostics: diagnostics.filter((fault) => !reported.has(fault)),
      complete: new Set(mayRemove ? [task] : []),
      workbooks: isComplete ? found.workbooks : undefined,
    };
  }
}

function problemsOf(
  { diagnostics, beans }: Defined,
  sources: readonly Source[],
  { headers }: Gathered,
  ofFolders: readonly Diagnostic[],
): Pick<PlannedTable, 'faults' | 'unsettled'> {
  const all = [...sources, ...beans.flatMap((name) => headers.get(name) ?? [])];
  const ofFiles = [...all.flatMap(({ faults }) => faults), ...ofFolders].filter(isError);
  const unsettled = all.some(({ view }) => view.unsettled);
  return { faults: ofFiles.length > 0 || unsettled ? ofFiles : diagnostics.filter(isError), unsettled };
}
