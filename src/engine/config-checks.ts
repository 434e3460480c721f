import { ConfigError, type Diagnostic, error, reasonOf, tidyDiagnostics, warning } from '../model/diagnostic.js';
import { hasPlaceholder } from '../model/placeholders.js';
import { allTasks, type Project, recipesOf } from '../model/project.js';
import { valuesOfKeyword } from '../model/schema.js';
import { suggestion } from '../model/suggest.js';
import { show } from '../model/text.js';
import type { ValidatorCache } from '../convert/validator-cache.js';
import { fansOut, nameOfOutput } from '../plan/naming.js';
import type { Plan } from '../plan/planned.js';
import type { Subject } from './model.js';
import { resolveTarget } from '../model/link.js';
import { listOf, m, sentences, type Text } from '../words/message.js';

/** Compiles every schema, so that a broken one stops the build before anything is written. */
export function checkSchemas({ tasks }: Project, validators: ValidatorCache): void {
  for (const [i, recipe] of tasks.flatMap((task, at) => recipesOf(task).map((found) => [at, found] as const))) {
    try {
      if (recipe.schema) validators.get(recipe.schema);
    } catch (thrown) {
      throw ConfigError.of(
        'invalid-schema',
        m('engine.invalidSchema', { index: i, reason: reasonOf(thrown) }),
        undefined,
        { file: recipe.schemaFile },
      );
    }
  }
}

/** The faults of a config that show only when the workbooks' sheets are known. */
export function checkPlan(project: Project, plan: Plan): void {
  const conflicts = plan.tables.flatMap(({ faults }) => faults.filter(({ code }) => code === 'output-conflict'));
  const faults = tidyDiagnostics([
    ...conflicts,
    ...plan.diagnostics.filter(({ code }) => code === 'invalid-config'),
    ...checkTableNames(project, plan),
  ]);
  if (faults.length > 0) throw new ConfigError(faults);
}

/** Each `x-ref` that names no table. While a fanned-out task's workbooks cannot all be read, its tables may yet come. */
export function checkTableNames(project: Project, { tables, complete }: Plan): Diagnostic[] {
  const tasks = allTasks(project);
  const byName = new Map(tables.map((table) => [table.name, table]));
  const awaited = tasks
    .filter((task) => !complete.has(task) && fansOut(task))
    .map((task) => task.name ?? nameOfOutput(task.outputs[0]!) ?? '');
  const mayCome = (name: string): boolean =>
    awaited.some((template) => hasPlaceholder(template) || template === name.split('.')[0]);
  return [...new Set([...tasks, ...tables].map(({ recipe }) => recipe))].flatMap(({ schema, schemaFile }) =>
    [...new Set(valuesOfKeyword(schema, 'x-ref'))]
      .filter((name) => !resolveTarget({ kind: 'ref', name }, byName) && !mayCome(name))
      .map((name) => {
        const hint = sentences(
          suggestion(name.split('.')[0]!, byName.keys()),
          m('engine.tablesAre', { names: listOf([...byName.keys()]) }),
        );
        return error('unknown-table', m('engine.refToUnknownTable', { table: show(name) }), hint, {
          file: schemaFile,
        });
      }),
  );
}

/** A misspelt target would send a column nowhere, or generate code for a file that no output is. */
export function checkTargets(project: Project, subjects: readonly Subject[]): Diagnostic[] {
  const [{ codegen, file }, tasks] = [project, allTasks(project)];
  const used = new Set(tasks.flatMap(({ outputs }) => outputs.flatMap(({ target }) => target ?? [])));
  const hint = (name: string): Text => sentences(suggestion(name, used), m('engine.unusedTargetHint'));
  const unused = (names: readonly string[], place: { file?: string; sheet?: string }): Diagnostic[] =>
    [...new Set(names)]
      .filter((name) => !used.has(name))
      .map((name) => warning('unused-target', m('engine.unusedTarget', { target: show(name) }), hint(name), place));
  return [
    ...tasks
      .flatMap(recipesOf)
      .flatMap(({ schema, schemaFile }) => unused(valuesOfKeyword(schema, 'x-targets').flat(), { file: schemaFile })),
    ...unused(
      codegen.flatMap(({ target }) => target ?? []),
      { file },
    ),
    // A sheet's groups have two spellings each, and matter only to a table that has targets.
    ...subjects.flatMap(({ table: plan, artifact }) => {
      if (!plan) return [];
      const lists = plan.outputs.some(({ target }) => target !== undefined)
        ? valuesOfKeyword(artifact?.facts.sheetSchema, 'x-targets')
        : [];
      const [{ file: book, sheet } = { file, sheet: undefined }] = plan.sources;
      return unused(
        lists.flatMap((list) => (list.some((name) => used.has(name)) ? [] : list.slice(0, 1))),
        { file: book, sheet },
      );
    }),
  ];
}
