import { ReasonError } from '../model/diagnostic.js';
import type { Ajv, ErrorObject, Options, ValidateFunction } from 'ajv';
import { inDecimal } from '../model/decimal.js';
import { ensure, type Json, leavesOf } from '../model/json.js';
import { load } from '../model/package.js';
import { draftOf, eachSchema, type Schema, type SchemaObject } from '../model/schema.js';
import { m } from '../words/message.js';
import { explain, explainSchemaError } from './explain.js';
import { branchFor } from './branches.js';
import { Pattern, SlowPattern, withPatternTimeout } from './patterns.js';
import { type Proof, proofFor } from './plain.js';
import { checkReach } from './reach.js';
import { type Fits, Shape } from './shape.js';
import type { Finding } from './typing.js';

const OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  strict: false,
  logger: false,
  ownProperties: true,
  validateSchema: false,
  code: {
    optimize: false,
    regExp: Object.assign((source: string, flags: string) => new Pattern(source, flags), { code: 'Pattern' }),
    // ajv copies all errors so far for each record that fails behind a $ref: ten seconds for a bad column of 50,000.
    process: (code) =>
      code.replaceAll(/vErrors\.concat\(([\w.]+\.errors)\)/g, '$1.reduce((all, one) => (all.push(one), all), vErrors)'),
  },
};

const MODULES = new Map([
  [2018, 'ajv'],
  [2019, 'ajv/dist/2019.js'],
  [2020, 'ajv/dist/2020.js'],
]);

/** In decimal, as the numbers were typed: in binary, 0.07 is no multiple of 0.01. */
function isMultiple(step: number, value: number): boolean {
  if (Number.isInteger(step) && Number.isInteger(value)) return value % step === 0;
  const [a = 0n, b = 1n] = inDecimal([value, step]).units;
  return a % b === 0n;
}

function createAjv(schema: SchemaObject): Ajv {
  const module = MODULES.get(draftOf(schema) ?? 0);
  if (!module) throw new ReasonError(m('schema.unsupportedDraft', { draft: schema.$schema ?? '' }));
  const ajv = new (load<{ default: typeof Ajv }>(module).default)(OPTIONS);
  ajv
    .removeKeyword('multipleOf')
    .addKeyword({ keyword: 'multipleOf', type: 'number', schemaType: 'number', validate: isMultiple, errors: false });
  const formats = load<typeof import('ajv-formats')>('ajv-formats').default;
  formats(ajv);
  // A cell has no time zone, so none is asked for.
  ajv.addFormat('date-time', formats.get('iso-date-time'));
  ajv.addFormat('time', formats.get('iso-time'));
  return ajv;
}

/** One for each draft, as compiling a draft's own schema takes longer than most others. */
const schemaCheckers = new Map<unknown, Ajv>();

function checkSchema(schema: SchemaObject, body: SchemaObject): void {
  const ajv = ensure(schemaCheckers, draftOf(schema), () => createAjv(schema));
  if (!ajv.validateSchema(body)) throw new ReasonError(explainSchemaError(ajv.errors![0]!));
  checkReach(schema);
}

/** Validates data against a schema. The constructor throws if the schema is not valid. A plain one is compiled only when data breaks it. */
export class Validator {
  private readonly proof?: Proof;
  private compiled?: { ajv: Ajv; check: ValidateFunction; hasPatterns: boolean };
  private fragments?: Map<Schema, string>;
  private readonly shapes = new Map<unknown, Shape>();

  constructor(
    readonly schema: SchemaObject,
    isTrusted = false,
  ) {
    this.proof = proofFor(schema);
    if (!this.proof && !isTrusted) this.compile(true);
  }

  private compile(checksSchema = false): NonNullable<Validator['compiled']> {
    if (this.compiled) return this.compiled;
    const { schema } = this;
    const ajv = createAjv(schema);
    const { $schema: _draft, ...body } = schema;
    if (checksSchema) checkSchema(schema, body);
    const hasPatterns = /"pattern(Properties)?":/.test(JSON.stringify(schema));
    return (this.compiled = { ajv, check: ajv.addSchema(body, 'root').getSchema('root')!, hasPatterns });
  }

  /** `shape` words the advice; it may know more than this schema. */
  run(data: Json, shape: Shape): Finding[] {
    if (this.proof?.(data)) return [];
    const { check, hasPatterns } = this.compile();
    const work = (): Finding[] =>
      check(data) ? [] : this.relevant(check.errors!).flatMap((error) => explain(error, data, shape) ?? []);
    try {
      return hasPatterns ? withPatternTimeout(work) : work();
    } catch (thrown) {
      if (!(thrown instanceof SlowPattern)) throw thrown;
      const { problem, text } = thrown;
      return [
        {
          ...problem,
          path: [...leavesOf(data)].find(([path, value]) => value === text || path.includes(text))?.[0] ?? [],
        },
      ];
    }
  }

  readonly fits: Fits = (schema, value) => this.checkOf(schema)?.(value);

  /** ajv lists why every branch of a `oneOf` fails. A designer needs only the errors of the branch that was meant. */
  private relevant(errors: readonly ErrorObject[]): ErrorObject[] {
    const kept: ErrorObject[] = [];
    for (let at = errors.length - 1; at >= 0; at--) {
      const error = errors[at]!;
      // The items that are not the one asked for are not at fault.
      if (/(?<!\/properties|\$defs|\/definitions)\/contains\//.test(error.schemaPath)) continue;
      if (error.keyword !== 'oneOf' && error.keyword !== 'anyOf') {
        kept.push(error);
        continue;
      }
      const branches = error.schema as Schema[];
      const tried = branches.slice(0, ((error.params.passingSchemas as number[] | null)?.[1] ?? Infinity) + 1);
      const failures = tried.map((branch) => this.errorsOf(branch, error));
      // The errors of the branches come right before the union's own.
      at -= failures.flat().length;
      const union = ensure(this.shapes, branches, () => new Shape(this.schema, [{ oneOf: branches }]));
      const meant = failures[branchFor(union, error.data as Json)] ?? [];
      for (const found of meant.length > 0 ? this.relevant(meant).toReversed() : [error]) kept.push(found);
    }
    return kept.toReversed();
  }

  private checkOf(part: Schema): ValidateFunction | undefined {
    if (typeof part === 'boolean') return this.compile().ajv.compile(part);
    if (!this.fragments) {
      const fragments = (this.fragments = new Map<Schema, string>());
      eachSchema(this.schema, (schema, fragment) => fragments.set(schema, fragment));
    }
    const fragment = this.fragments.get(part);
    return fragment === undefined ? undefined : this.compile().ajv.getSchema(`root${fragment}`);
  }

  private errorsOf(branch: Schema, { data, instancePath }: ErrorObject): ErrorObject[] {
    const check = this.checkOf(branch)!;
    return check(data)
      ? []
      : check.errors!.map((error) => ({ ...error, instancePath: instancePath + error.instancePath }));
  }
}
