import { Sheet } from '../layout/sheet.js';
import { convertLuban } from '../luban/convert.js';
import { type Diagnostic, diagnosticOf, faultyPlaces, isError, type Place, placeName } from '../model/diagnostic.js';
import { ensure } from '../model/json.js';
import type { SchemaObject } from '../model/schema.js';
import type { Finding } from '../schema/typing.js';
import { Validator } from '../schema/validator.js';
import { assemble, type SheetFamily } from './assemble.js';
import { finish } from './finish.js';
import { failedResult, type Job, type TableResult, type TableSpec } from './job.js';
import { OpenBooks } from './open-books.js';
import { type Converted, toResult } from './result.js';

const MOST_VALIDATORS = 200;

/** Runs the stages from a workbook's bytes to an output's. It keeps nothing between jobs but compiled schemas. */
export class Converter {
  private readonly validators = new Map<string, Validator>();

  async run(job: Job): Promise<TableResult[]> {
    const books = new OpenBooks(job.files);
    const results: TableResult[] = [];
    for (const spec of job.tables) {
      try {
        results.push(await toResult(spec, await this.convert(spec, books), job.mostChanges));
      } catch (thrown) {
        results.push(failedResult([diagnosticOf(thrown, placeOfTable(spec))]));
      }
    }
    return results;
  }

  async convert(spec: TableSpec, books: Pick<OpenBooks, 'open' | 'bytesOf'>): Promise<Converted> {
    const { recipe, transform } = spec;
    if (recipe.luban) return convertLuban(spec, recipe.luban, books);
    const diagnostics: Diagnostic[] = [];
    const families = readSheets(spec, books, diagnostics);
    if (!families) return { diagnostics };
    for (const { sheet } of families)
      diagnostics.push(...(sheet.grid.facts.remarks ?? []).map((remark) => ({ ...remark, ...sheet.place() })));

    // What the typing cannot convert, `transform` still may; validation then has the last word.
    const keeps = ({ code }: Finding): boolean => !transform || (code !== 'wrong-type' && code !== 'not-allowed');
    const assembled = assemble(families, {
      recipe,
      diagnostics,
      keeps,
      isTransformed: transform !== undefined,
      validatorOf: (schema) => this.validatorOf(schema, true),
    });
    if (transform && diagnostics.some(isError)) return { diagnostics };
    const sheets = families
      .flatMap(({ sheet, children }) => [sheet, ...children])
      .map(({ source: { file, sheet, grid } }) => {
        const laidOut = assembled.tables.find(({ source }) => source.file === file && source.sheet === sheet);
        return { file, sheet, headerRow: laidOut?.headerRow, strings: grid.facts.strings };
      });
    try {
      const finished = await finish(
        assembled,
        spec,
        recipe.schema && this.validatorOf(recipe.schema, true),
        diagnostics,
      );
      // A number that is refused needs no warning as well.
      const refused = diagnostics.some(({ code }) => code === 'rounded-number') ? faultyPlaces(diagnostics) : undefined;
      return {
        table: { ...finished, sheets },
        diagnostics: diagnostics.filter((found) => found.code !== 'rounded-number' || !refused!.has(placeName(found))),
      };
    } catch (thrown) {
      return { diagnostics: [...diagnostics, diagnosticOf(thrown, assembled.fallback)] };
    }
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
  books: Pick<OpenBooks, 'open'>,
  diagnostics: Diagnostic[],
): SheetFamily[] | undefined {
  const read = (file: string, sheet: string, isText?: boolean): Sheet[] => {
    try {
      const grid = books.open(file, recipe, isText).read(sheet);
      return [new Sheet({ file, sheet, grid: recipe.legacy ? grid : grid.visible() }, recipe, diagnostics)];
    } catch (thrown) {
      diagnostics.push(diagnosticOf(thrown, { file, sheet }));
      return [];
    }
  };
  const families = sources.flatMap(({ file, sheet, children, isNamed, isText }) =>
    read(file, sheet, isText).map((found) => ({
      sheet: found,
      isNamed,
      children: children.flatMap((child) => read(file, child)),
    })),
  );
  return diagnostics.length > 0 ? undefined : families;
}
