import { unzipSync } from 'fflate';
import { read, utils } from 'xlsx';
import { loadBook } from '../../src/merge/inputs.js';
import { merge } from '../../src/merge/merge.js';
import { workbookParts } from './workbook.js';
import { zip } from './zip.js';
import { renderDiagnostic } from '../../src/model/diagnostic.js';

const load = (bytes: Buffer) => loadBook(bytes, 'book', undefined);

/** Merges in this process. `bytes` is the result, if there is no conflict. */
export function merged(base: Buffer, ours: Buffer, theirs: Buffer, prefer?: 'ours' | 'theirs') {
  const versions = { base: load(base), ours: load(ours), theirs: load(theirs) };
  const { bytes = ours, findings: found } = merge(versions, { prefer, load, recipeOf: () => undefined });
  const findings = found.map((finding) => renderDiagnostic(finding));
  const conflicts = findings.filter(({ severity }) => severity === 'error');
  return { bytes, findings, conflicts: conflicts.map(({ cell = '', message }) => `${cell} ${message}`.trim()) };
}

export const partsOf = (bytes: Buffer) =>
  Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, part]) => [name, Buffer.from(part).toString()]));

/** As SheetJS reads them. */
export function sheetsOf(bytes: Buffer): Record<string, any[][]> {
  const { SheetNames, Sheets } = read(bytes);
  return Object.fromEntries(
    SheetNames.map((name) => [name, utils.sheet_to_json<any[]>(Sheets[name]!, { header: 1, defval: null })]),
  );
}

/** A workbook with XML put in before the end of some parts' roots, or with more parts. */
export function extended(sheets: Parameters<typeof workbookParts>[0], more: Record<string, string>) {
  const parts = workbookParts(sheets);
  for (const [name, xml] of Object.entries(more))
    parts[name] = parts[name] ? String(parts[name]).replace(/<\/\w+>$/, (end) => xml + end) : xml;
  return zip(parts);
}

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
export const SHEET = 'xl/worksheets/sheet1.xml';

/** The parts that hang one part on the first sheet. */
export const attached = (kind: string, xml: string) => ({
  'xl/worksheets/_rels/sheet1.xml.rels': `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" Type="${OFFICE}/${kind}" Target="../${kind}.xml"/></Relationships>`,
  [`xl/${kind}.xml`]: xml.replace(/^<\w+/, '$& xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'),
  '[Content_Types].xml': `<Override PartName="/xl/${kind}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`,
});

/** A sheet that is all one of Excel's Tables. */
export function withTable(rows: any[][]) {
  const ref = `A1:${utils.encode_col(rows[0]!.length - 1)}${rows.length}`;
  const columns = rows[0]!.map((name, i) => `<tableColumn id="${i + 1}" name="${name}"/>`).join('');
  const table = `<table id="1" name="T" displayName="T" ref="${ref}"><autoFilter ref="${ref}"/><tableColumns count="${rows[0]!.length}">${columns}</tableColumns></table>`;
  return extended(
    { S: rows },
    {
      ...attached('table', table),
      [SHEET]: `<tableParts count="1"><tablePart xmlns:r="${OFFICE}" r:id="rId1"/></tableParts>`,
    },
  );
}
