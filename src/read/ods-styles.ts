import { ensure } from '../model/json.js';
import { GENERAL, type NumberFormat } from '../model/number-format.js';
import type { Xml } from './xml.js';

const MOST_PARENTS = 20;

interface Style {
  format?: NumberFormat;
  /** The style to go on with: a cell style's data style or parent, or the first section of a data style. */
  next?: string;
}

/** What the styles of an .ods say about the meaning of numbers. */
export class OdsStyles {
  private readonly styles = new Map<string, Style>();
  private readonly formats = new Map<string | undefined, NumberFormat>();

  /** Reads the children of `<office:styles>` or `<office:automatic-styles>`. */
  add(xml: Xml): void {
    xml.children((kind) => {
      const name = xml.attribute(':name');
      if (kind.endsWith('-style') && kind !== 'default-style')
        this.styles.set(`data ${name}`, readDataStyle(xml, kind));
      if (kind !== 'style' || xml.attribute(':family') !== 'table-cell') return;
      const [data, parent] = [xml.attribute(':data-style-name'), xml.attribute(':parent-style-name')];
      this.styles.set(`cell ${name}`, { next: data === undefined ? `cell ${parent}` : `data ${data}` });
    });
  }

  formatOf(cellStyle: string | undefined): NumberFormat {
    return ensure(this.formats, cellStyle, () => {
      let style = this.styles.get(`cell ${cellStyle ?? 'Default'}`);
      for (let hops = 0; style?.next !== undefined && hops < MOST_PARENTS; hops++) style = this.styles.get(style.next);
      return style?.format ?? GENERAL;
    });
  }
}

function readDataStyle(xml: Xml, kind: string): Style {
  const isSpan = xml.attribute(':truncate-on-overflow') === 'false';
  const format: NumberFormat = { ...GENERAL };
  const parts: string[] = [];
  let next: string | undefined;
  xml.children((part) => {
    const digits = (name: string): number => Number(xml.attribute(name) ?? 0);
    if (part === 'map') next ??= `data ${xml.attribute(':apply-style-name')}`;
    else if (part === 'seconds') format.milliseconds = digits(':decimal-places') > 0;
    else if (part === 'number') {
      format.grouped = xml.attribute(':grouping') === 'true';
      if (digits(':min-integer-digits') > 1 && digits(':decimal-places') === 0)
        format.zeros = digits(':min-integer-digits');
    }
    if (part === 'number') xml.children((inner) => parts.push(inner));
    if (part !== 'map' && part !== 'text-properties' && (part !== 'text' || xml.text().trim() !== '')) parts.push(part);
  });
  if (parts.length > 1 || format.grouped || kind !== 'number-style') delete format.zeros;
  if (kind === 'time-style') format.time = isSpan ? 'duration' : 'time';
  if (kind === 'date-style')
    format.time = parts.some((part) => /^(hours|minutes|seconds)$/.test(part)) ? 'datetime' : 'date';
  return { format, next };
}
