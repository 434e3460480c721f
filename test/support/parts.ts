// Builds workbooks with comments, pictures and other parts, for the tests of merging.
import { workbookParts } from './workbook.js';
import { zip } from './zip.js';

export type Change = (parts: Record<string, any>) => void;

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const DRAWING = 'http://schemas.openxmlformats.org/drawingml/2006';
const TYPE = 'application/vnd.openxmlformats-officedocument';
const SHEET = 'xl/worksheets/sheet1.xml';
export const BOOK = 'xl/workbook.xml';

/** `sheets` are the rows of one sheet, or sheets by name. */
export function built(sheets: any, ...changes: Change[]) {
  const parts = workbookParts(Array.isArray(sheets) ? { S: sheets } : sheets);
  for (const change of changes) change(parts);
  return zip(parts);
}

export const replacing =
  (part: string, from: string | RegExp, to: string): Change =>
  (parts) => {
    parts[part] = String(parts[part]).replace(from, to);
  };
export const appending = (xml: string, part = SHEET) => replacing(part, /<\/\w+>$/, `${xml.replaceAll('$', '$$$$')}$&`);

/** The link's id is the part's file name. */
export const linking =
  (from: string, kind: string, part: string, content: string | Buffer, type = 'application/xml'): Change =>
  (parts) => {
    const links = from.replace(/[^/]*$/, '_rels/$&.rels');
    parts[links] ??=
      '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>';
    const link = `Id="${part.split('/').at(-1)}" Type="${kind.includes(':') ? kind : `${OFFICE}/${kind}`}"`;
    appending(`<Relationship ${link} Target="/${part}"/>`, links)(parts);
    appending(`<Override PartName="/${part}" ContentType="${type}"/>`, '[Content_Types].xml')(parts);
    parts[part] = content;
  };

/** By cell: the XML of the comment's text. */
export const comments =
  (texts: Record<string, string>): Change =>
  (parts) => {
    const all = Object.entries(texts);
    const list = all.map(
      ([ref, text]) =>
        `<comment ref="${ref}" authorId="0"><text>${text.startsWith('<') ? text : `<t>${text}</t>`}</text></comment>`,
    );
    const boxes = all.map(([ref], i) => {
      const [row, column] = [Number(ref.slice(1)) - 1, ref.charCodeAt(0) - 65];
      return `<v:shape id="_x0000_s${1025 + i}"><v:textbox><div><br></div></v:textbox><x:ClientData ObjectType="Note"><x:Anchor>${column + 1}, 0, ${row}, 0, ${column + 3}, 0, ${row + 4}, 0</x:Anchor><x:Row>${row}</x:Row><x:Column>${column}</x:Column></x:ClientData></v:shape>`;
    });
    const xml = `<comments xmlns="${MAIN}"><authors><author>Li</author></authors><commentList>${list.join('')}</commentList></comments>`;
    const vml = `<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:x="urn:schemas-microsoft-com:office:excel">${boxes.join('')}</xml>`;
    linking(SHEET, 'comments', 'xl/comments1.xml', xml, `${TYPE}.spreadsheetml.comments+xml`)(parts);
    linking(SHEET, 'vmlDrawing', 'xl/drawings/vmlDrawing1.vml', vml, `${TYPE}.vmlDrawing`)(parts);
    appending(`<legacyDrawing xmlns:r="${OFFICE}" r:id="vmlDrawing1.vml"/>`)(parts);
  };

/** Each is a name, the row that it stands in, counted from 0, and the bytes of its image. */
export const pictures =
  (...all: [string, number, string][]): Change =>
  (parts) => {
    const part = 'xl/drawings/drawing1.xml';
    const anchors = all.map(
      ([name, row], i) =>
        `<oneCellAnchor><from><col>3</col><colOff>0</colOff><row>${row}</row><rowOff>0</rowOff></from><ext cx="9000" cy="9000"/><pic><nvPicPr><cNvPr id="${i + 2}" name="${name}"/><cNvPicPr/></nvPicPr><blipFill><a:blip r:embed="image${i + 1}.png"/></blipFill><spPr/></pic><clientData/></oneCellAnchor>`,
    );
    const xml = `<wsDr xmlns="${DRAWING}/spreadsheetDrawing" xmlns:a="${DRAWING}/main" xmlns:r="${OFFICE}">${anchors.join('')}</wsDr>`;
    linking(SHEET, 'drawing', part, xml, `${TYPE}.drawing+xml`)(parts);
    for (const [i, [, , image]] of all.entries())
      linking(part, 'image', `xl/media/image${i + 1}.png`, image, 'image/png')(parts);
    appending(`<drawing xmlns:r="${OFFICE}" r:id="drawing1.xml"/>`)(parts);
  };

export const theme = (colour: string, more = '') =>
  linking(
    BOOK,
    'theme',
    'xl/theme/theme1.xml',
    `<theme xmlns="${DRAWING}/main"><themeElements><clrScheme><dk1>${colour}</dk1></clrScheme></themeElements>${more}</theme>`,
  );
