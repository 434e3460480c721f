import { Sheet } from '../layout/sheet.js';
import { withinLimit } from '../model/deadline.js';
import { type Diagnostic, diagnosticOf, error, isError, type Place } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import type { SchemaObject } from '../model/schema.js';
import { openWorkbook } from '../read/open.js';
import { displayNumber } from '../read/sheetjs.js';
import type { Workbook } from '../read/workbook.js';
import { type Link, surveyLinks } from '../schema/keywords.js';
import { Shape } from '../schema/shape.js';
import type { Finding } from '../schema/typing.js';
import { Validator } from '../schema/validator.js';
import { asBuffer } from '../write/formats.js';
import { assemble, type Assembled, type SheetFamily } from './assemble.js';
import { report } from './findings.js';
import { failedResult, type Job, type TableFacts, type TableResult, type TableSpec } from './job.js';
import { toResult } from './result.js';
import { applyTransform } from './transform.js';

const MOST_VALIDATORS = 200;

export interface Converted {
  /** Nothing, if a sheet could not be read or `transform` failed. */
  table?: Assembled & { shape: Shape; links: Link[]; sheets: TableFacts['sheets'] };
  diagnostics: Diagnostic[];
}

/** Opens each of some files once, however many tables read it. */
export class Shelf {
  private readonly opened = new Map<string, Workbook>();

  constructor(private readonly files: ReadonlyMap<string, Uint8Array>) {}

  open(file: string, { limits, encoding, legacy }: TableSpec['recipe']): Workbook {
    const options = { limits, encoding, keepLineEnds: legacy };
    return ensure(this.opened, `${encoding}:${file}`, () =>
      openWorkbook(asBuffer(this.files.get(file)!), file, options),
    );
  }
}

/** Runs the stages from a workbook's bytes to an output's. It keeps nothing between jobs but compiled schemas. */
export class Converter {
  private readonly validators = new Map<string, Validator>();

  async run(job: Job): Promise<TableResult[]> {
    const shelf = new Shelf(job.files);
    const results: TableResult[] = [];
    for (const spec of job.tables) {
      try {
        results.push(toResult(spec, await this.convert(spec, shelf), job.mostChanges));
      } catch (thrown) {
        results.push(failedResult([diagnosticOf(thrown, placeOfTable(spec))]));
      }
    }
    return results;
  }

  async convert(spec: TableSpec, shelf: Pick<Shelf, 'open'>): Promise<Converted> {
    const { recipe, transform } = spec;
    const diagnostics: Diagnostic[] = [];
    const families = readSheets(spec, shelf, diagnostics);
    if (!families) return { diagnostics };

    // What the typing cannot convert, `transform` still may; validation then has the last word.
    const keeps = ({ code }: Finding): boolean => !transform || (code !== 'wrong-type' && code !== 'not-allowed');
    let table = assemble(families, {
      recipe,
      diagnostics,
      keeps,
      validatorOf: (schema) => this.validatorOf(schema, true),
    });
    if (transform) {
      if (table.targets?.size && spec.outputs.some(({ target }) => target !== undefined))
        diagnostics.push(
          error(
            'transform-failed',
            'Rows that are marked for a target cannot be followed through a transform',
            undefined,
            table.fallback,
          ),
        );
      if (diagnostics.some(isError)) return { diagnostics };
      try {
        table = await applyTransform(table, (data) =>
          withinLimit(recipe.limits, 'transformTime', () => transform(data)),
        );
      } catch (thrown) {
        return { diagnostics: [...diagnostics, diagnosticOf(thrown, table.fallback)] };
      }
    }

    const shape = Shape.of(recipe.schema, table.sheetSchema);
    const faults = recipe.schema ? this.validatorOf(recipe.schema, true).run(table.data, shape) : [];
    report(
      diagnostics,
      faults.filter((finding) => !table.isTold?.(finding)),
      table,
    );
    const hasLinks = /"x-(ref|asset|unique)"/.test(JSON.stringify([recipe.schema, table.sheetSchema]));
    const { links, findings } = hasLinks ? surveyLinks(table.data, shape) : { links: [], findings: [] };
    report(diagnostics, findings, table);
    const sheets = families
      .flatMap(({ sheet, children }) => [sheet, ...children])
      .map(({ source: { file, sheet, grid } }) => {
        const laidOut = table.tables.find(({ source }) => source.file === file && source.sheet === sheet);
        return { file, sheet, headerRow: laidOut?.headerRow, strings: grid.facts.strings };
      });
    return { table: { ...table, shape, links, sheets }, diagnostics };
  }

  /** Throws if the schema is not valid. One that is `trusted` is not checked against its draft's own schema. */
  validatorOf(schema: SchemaObject, trusted = false): Validator {
    if (this.validators.size > MOST_VALIDATORS) this.validators.clear();
    return ensure(this.validators, JSON.stringify(schema), () => new Validator(schema, trusted));
  }
}

export function placeOfTable({ sources: [first] }: TableSpec): Place {
  return first ? { file: first.file, sheet: first.sheet } : {};
}

function readSheets(
  { sources, recipe }: TableSpec,
  shelf: Pick<Shelf, 'open'>,
  diagnostics: Diagnostic[],
): SheetFamily[] | undefined {
  const read = (file: string, sheet: string): Sheet[] => {
    try {
      const grid = shelf.open(file, recipe).read(sheet);
      return [
        new Sheet({ file, sheet, grid: recipe.legacy ? grid : grid.visible() }, recipe, diagnostics, displayNumber),
      ];
    } catch (thrown) {
      diagnostics.push(diagnosticOf(thrown, { file, sheet }));
      return [];
    }
  };
  const families = sources.flatMap(({ file, sheet, children, isNamed }) =>
    read(file, sheet).map((found) => ({
      sheet: found,
      isNamed,
      children: children.flatMap((child) => read(file, child)),
    })),
  );
  return diagnostics.length > 0 ? undefined : families;
}
