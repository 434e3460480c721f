import { generateLoader } from '../../codegen/loader/generate.js';
import { loaderModelOf } from '../../codegen/loader/model.js';
import { failedResult } from '../../convert/job.js';
import { error, isError, reasonOf } from '../../model/diagnostic.js';
import { digest } from '../../model/digest.js';
import { allLanguagesOf } from '../../model/locales.js';
import { routeOf } from '../../model/paths.js';
import type { CodeSpec, Project } from '../../model/project.js';
import { noDifference } from '../../model/report.js';
import type { Ledger } from '../ledger.js';
import type { Artifact } from '../model.js';
import type { Offer } from '../subjects.js';
import { type ModelSource, schemasOfTables, typeModelOf } from '../type-model.js';
import { m } from '../../words/message.js';
import type { Derivation } from './derivation.js';
import { glyphFiles } from './glyphs.js';

type Code = Pick<Derivation, 'inputs' | 'sourceWith' | 'make'>;

function typesOnly(spec: CodeSpec, tables: readonly ModelSource[]): Code {
  const options = { target: spec.target, schemasOnly: true, renamesCaselessTitles: spec.language === 'python' };
  return {
    // These are much cheaper to collect on every build than the model that is made from them.
    inputs: [spec, schemasOfTables(tables, spec.target)],
    make: async () => {
      const { generateCode } = await import('../../codegen/generate.js');
      return Buffer.from(await generateCode(spec, typeModelOf(tables, options)));
    },
  };
}

function loader(project: Project, spec: CodeSpec, tables: readonly ModelSource[]): Code {
  const model = typeModelOf(tables, { target: spec.target });
  const languages = allLanguagesOf(project.locales);
  return {
    inputs: [spec, model, languages],
    sourceWith: (table) =>
      typeModelOf(
        tables.map((other) => (other.plan === table.plan ? table : other)),
        { target: spec.target },
      ),
    make: async () =>
      Buffer.from(await generateLoader(spec, loaderModelOf(model, languages), routeOf(project.root, spec.path))),
  };
}

function codeFiles(project: Project, tables: readonly ModelSource[]): Derivation[] {
  return project.codegen.map((spec) => ({
    name: spec.language,
    path: spec.path,
    ...(spec.loader ? loader(project, spec, tables) : typesOnly(spec, tables)),
    explain: (why) => ({
      code: 'codegen-failed',
      message: m('engine.codegenFailed', { language: spec.language, reason: why }),
      hint: spec.loader ? m('engine.loaderFailedHint') : m('engine.codegenFailedHint'),
    }),
  }));
}

const DERIVERS = [codeFiles, glyphFiles];

const isValid = ({ diagnostics, artifact }: Offer): boolean => artifact !== undefined && !diagnostics.some(isError);

/** Whether a derived file would be the same if it were made from the last good build of a table. */
function fitsLastGood({ sourceWith }: Derivation, offer: Offer, ledger: Ledger): boolean {
  const lastGood = ledger.entries.get(offer.id)?.artifact;
  // Other options, such as a changed schema, may describe other data than the files have.
  if (!sourceWith || !lastGood?.signature || lastGood.signature.options !== offer.artifact?.signature?.options)
    return false;
  const textWith = ({ facts }: Artifact): string => JSON.stringify(sourceWith({ plan: offer.table!, facts }));
  return !isValid(offer) || textWith(lastGood) === textWith(offer.artifact);
}

/** Makes a derived file only when what it is made from, or the file on disk, has changed: a generator is slow to load. */
export async function deriveFiles(project: Project, offers: readonly Offer[], ledger: Ledger): Promise<Offer[]> {
  const tables = offers.map((offer): ModelSource => ({
    plan: offer.table!,
    facts: (isValid(offer) ? offer : ledger.entries.get(offer.id))?.artifact?.facts,
  }));
  const derived: Offer[] = [];
  for (const derivation of DERIVERS.flatMap((derive) => derive(project, tables))) {
    const { name, path } = derivation;
    const [id, output] = [`\0${path}`, { path, format: 'text' as const }];
    const signature = { options: digest(JSON.stringify(derivation.inputs)), cells: '', strings: '' };
    const [previous, found] = [ledger.entries.get(id)?.artifact, ledger.look(path)];
    const offer: Offer = { id, name, kind: 'derived', outputs: [output], diagnostics: [], isPending: false };
    const fits = (table: Offer): boolean => fitsLastGood(derivation, table, ledger);
    offer.fitsLastGood = (tableId) => offers.some((table) => table.id === tableId && fits(table));
    try {
      if (previous?.signature?.options === signature.options && previous.files[0]!.hash === found.hash)
        offer.artifact = previous;
      else if (offers.every((table) => isValid(table) || fits(table))) {
        const bytes = await derivation.make();
        const artifact: Artifact = {
          signature,
          facts: failedResult([]).facts,
          files: [{ ...output, hash: digest(bytes), fresh: { bytes, found, difference: noDifference() } }],
        };
        offer.artifact = artifact;
      }
    } catch (thrown) {
      if (!derivation.explain) throw thrown;
      const { code, message, hint } = derivation.explain(reasonOf(thrown));
      offer.diagnostics = [error(code, message, hint, { file: project.file })];
    }
    derived.push(offer);
  }
  return derived;
}
