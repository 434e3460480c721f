import type { CodeTable } from '../../codegen/describe.js';
import { failedResult } from '../../convert/job.js';
import { targetsOfBook } from '../../layout/table/marks.js';
import { error, isError, messageOf, type Problem } from '../../model/diagnostic.js';
import { digest } from '../../model/digest.js';
import type { Project } from '../../model/project.js';
import { noDifference } from '../../model/report.js';
import type { Ledger } from '../ledger.js';
import type { Artifact } from '../model.js';
import type { Offer } from '../subjects.js';
import { t } from '../../words/phrase.js';

/** A file that is made from several tables. To add a kind, write a function like `codeFiles` and list it in `DERIVERS`. */
export interface Derivation {
  name: string;
  path: string;
  /** All that decides its content, as plain data. */
  inputs: unknown;
  make(): Promise<Uint8Array>;
  explain(why: string): Problem;
}

/** Whether a target gets a table: by one of its outputs, and from at least one of its workbooks. */
function reaches({ outputs, table }: Offer, target: string): boolean {
  if (outputs.length === 0 || outputs.some((output) => output.target === undefined)) return true;
  const { sources, recipe } = table!;
  const isAllowed = ({ file }: { file: string }): boolean =>
    targetsOfBook(recipe.convention, file)?.includes(target) ?? true;
  return outputs.some((output) => output.target === target) && (sources.length === 0 || sources.some(isAllowed));
}

function codeFiles({ codegen }: Project, tables: readonly Offer[]): Derivation[] {
  return codegen.map((spec) => {
    const reached = tables.filter((table) => spec.target === undefined || reaches(table, spec.target));
    const described = reached.map(({ name, table, artifact }): CodeTable => ({
      name,
      schema: table!.recipe.schema,
      sheetSchema: artifact?.facts.sheetSchema,
      targetSchema: artifact?.facts.targetSchemas?.[spec.target ?? ''],
      inferred: artifact?.facts.inferred?.[spec.target ?? ''] ?? artifact?.facts.inferred?.[''],
      isTable: table!.recipe.layout === 'table',
      isTransformed: table!.task.transform !== undefined,
    }));
    return {
      name: spec.language,
      path: spec.path,
      inputs: [spec, described],
      make: async () => Buffer.from(await (await import('../../codegen/generate.js')).generateCode(spec, described)),
      explain: (why) => ({
        code: 'codegen-failed',
        message: t('No {0} could be generated: {1}', spec.language, why),
        hint: t('Rename the column, or simplify the schema, that it names.'),
      }),
    };
  });
}

const DERIVERS = [codeFiles];

/** Makes a derived file only when what it is made from, or the file on disk, has changed: a generator is slow to load. */
export async function deriveFiles(project: Project, offers: readonly Offer[], ledger: Ledger): Promise<Offer[]> {
  const isSound = ({ diagnostics, artifact }: Offer): boolean => artifact !== undefined && !diagnostics.some(isError);
  const tables = offers.map((offer) =>
    isSound(offer) ? offer : { ...offer, artifact: ledger.entries.get(offer.id)?.artifact },
  );
  const derived: Offer[] = [];
  for (const derivation of DERIVERS.flatMap((derive) => derive(project, tables))) {
    const { name, path } = derivation;
    const [id, output] = [`\0${path}`, { path, format: 'text' as const }];
    const signature = { options: digest(JSON.stringify(derivation.inputs)), cells: '', strings: '' };
    const [left, found] = [ledger.entries.get(id)?.artifact, ledger.look(path)];
    const offer: Offer = { id, name, kind: 'derived', outputs: [output], diagnostics: [], isPending: false };
    try {
      if (left?.signature?.options === signature.options && left.files[0]!.hash === found.hash) offer.artifact = left;
      else if (offers.every(isSound)) {
        const bytes = await derivation.make();
        const artifact: Artifact = {
          signature,
          facts: failedResult([]).facts,
          files: [{ ...output, hash: digest(bytes), fresh: { bytes, found, difference: noDifference() } }],
        };
        offer.artifact = artifact;
      }
    } catch (thrown) {
      const { code, message, hint } = derivation.explain(messageOf(thrown));
      offer.diagnostics = [error(code, message, hint, { file: project.file })];
    }
    derived.push(offer);
  }
  return derived;
}
