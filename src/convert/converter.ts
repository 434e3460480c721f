import { Sheet } from '../layout/sheet.js';
import { type Diagnostic, diagnosticOf, faultyPlaces, isError, placeName } from '../model/diagnostic.js';
import type { Finding } from '../schema/typing.js';
import { assemble, type SheetFamily } from './assemble.js';
import { finish } from './finish.js';
import type { TableSpec } from './job.js';
import type { BookSource } from './open-books.js';
import type { Converted } from './result.js';
import { ValidatorCache } from './validator-cache.js';

/** Runs the stages from a workbook's bytes to the data of a task's table. */
export class Converter {
  constructor(private readonly validators = new ValidatorCache()) {}

  async convert(spec: TableSpec, books: BookSource): Promise<Converted> {
    const { recipe, transform } = spec;
    const diagnostics: Diagnostic[] = [];
    const families = readSheets(spec, books, diagnostics);
    if (!families) return { diagnostics };
    for (const { sheet } of families)
      diagnostics.push(...(sheet.grid.facts.remarks ?? []).map((remark) => ({ ...remark, ...sheet.place() })));

    // What the typing cannot convert, `transform` still may; validation then has the last word.
    const keeps = ({ code }: Finding): boolean => !transform || (code !== 'wrong-type' && code !== 'not-allowed');
    const languages = recipe.locales && (await import('./languages/translate.js'));
    const assembled = assemble(families, {
      recipe,
      diagnostics,
      keeps,
      isTransformed: transform !== undefined,
      validatorOf: (schema) => this.validators.get(schema, true),
      takeLanguageKeys: languages?.takeLanguageKeys,
    });
    if (transform && diagnostics.some(isError)) return { diagnostics };
    const sheets = families
      .flatMap(({ sheet, children }) => [sheet, ...children])
      .map(({ source: { file, sheet, grid } }) => {
        const laidOut = assembled.tables.find(({ source }) => source.file === file && source.sheet === sheet);
        return { file, sheet, headerRow: laidOut?.headerRow, strings: grid.facts.strings };
      });
    try {
      const validator = recipe.schema && this.validators.get(recipe.schema, true);
      const finished = await finish(assembled, spec, validator, diagnostics);
      const translated = diagnostics.some(isError)
        ? undefined
        : await languages?.translate(assembled, finished, spec, validator, diagnostics);
      // A number that is refused needs no warning as well.
      const refused = diagnostics.some(({ code }) => code === 'rounded-number') ? faultyPlaces(diagnostics) : undefined;
      return {
        table: { ...finished, sheets },
        translated,
        diagnostics: diagnostics.filter((found) => found.code !== 'rounded-number' || !refused!.has(placeName(found))),
      };
    } catch (thrown) {
      return { diagnostics: [...diagnostics, diagnosticOf(thrown, assembled.fallback)] };
    }
  }
}

function readSheets(
  { sources, recipe }: TableSpec,
  books: BookSource,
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
