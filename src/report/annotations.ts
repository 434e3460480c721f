import { type Diagnostic, placeName } from '../model/diagnostic.js';
import { printable } from '../model/text.js';

/** GitHub shows no more than this for one job. */
const MOST_ANNOTATIONS = 50;

const escapeData = (text: string): string => printable(text).replaceAll('%', '%25');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** Diagnostics as GitHub Actions' workflow commands. `inRepository` turns a report's path into the repository's. */
export function formatAnnotations(
  diagnostics: readonly Diagnostic<string>[],
  inRepository: (file: string) => string,
): string[] {
  return diagnostics.slice(0, MOST_ANNOTATIONS).map(({ severity, code, message, hint, file, sheet, cell, line }) => {
    const where = placeName({ sheet, cell });
    const properties = [
      file && `file=${escapeProperty(inRepository(file))}`,
      line && `line=${line}`,
      `title=${escapeProperty(code)}`,
    ].filter(Boolean);
    return `::${severity} ${properties.join(',')}::${escapeData(`${where && `${where}: `}${message}${hint ? `. ${hint}` : ''}`)}`;
  });
}
