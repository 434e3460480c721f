import type { CodeTable } from '../codegen/describe.js';
import { type Diagnostic, error, messageOf } from '../model/diagnostic.js';
import { digest } from '../model/digest.js';
import type { CodeSpec, Project } from '../model/project.js';
import type { Disk } from './disk.js';
import { isValid, type TableState } from './state.js';

export interface CodeFile {
  spec: CodeSpec;
  hash?: string;
  /** Only if the file on disk may differ. */
  bytes?: Uint8Array;
  fault?: Diagnostic;
}

/** Generates code when the types behind it, or the file on disk, have changed: the generator is slow to load. */
export class CodeMaker {
  readonly made: Map<string, { signature: string; hash: string }>;

  constructor(
    private readonly disk: Disk,
    made: Iterable<[string, { signature: string; hash: string }]>,
  ) {
    this.made = new Map(made);
  }

  /** With `isHeld`, no code is made: it only tells whether the code on disk is still the right one. */
  async make({ codegen, file }: Project, tables: readonly TableState[], isHeld: boolean): Promise<CodeFile[]> {
    const files: CodeFile[] = [];
    for (const spec of codegen) {
      const described = tables
        .filter((table) => reaches(table, spec.target))
        .map((table): CodeTable => {
          const { plan } = table;
          const { sheetSchema, inferred } = (isValid(table) ? table.current : table.good)?.facts ?? {};
          const { schema, layout } = plan.recipe;
          return {
            name: plan.name,
            schema,
            sheetSchema,
            inferred,
            isTable: layout === 'table',
            isTransformed: plan.task.transform !== undefined,
          };
        });
      const signature = digest(JSON.stringify([spec, described]));
      const known = this.made.get(spec.path);
      if (known?.signature === signature && known.hash === this.disk.hashOf(spec.path)) {
        files.push({ spec, hash: known.hash });
        continue;
      }
      if (isHeld) {
        files.push({ spec });
        continue;
      }
      try {
        const { generateCode } = await import('../codegen/generate.js');
        const bytes = Buffer.from(await generateCode(spec, described));
        this.made.set(spec.path, { signature, hash: digest(bytes) });
        files.push({ spec, bytes, hash: digest(bytes) });
      } catch (thrown) {
        const message = `No ${spec.language} could be generated: ${messageOf(thrown)}`;
        files.push({ spec, fault: error('codegen-failed', message, 'Simplify the schema that it names.', { file }) });
      }
    }
    return files;
  }
}

/** A table that is written only for other targets is no business of this one's code. */
function reaches({ plan: { outputs } }: TableState, target: string | undefined): boolean {
  return target === undefined || outputs.length === 0 || outputs.some((output) => (output.target ?? target) === target);
}
