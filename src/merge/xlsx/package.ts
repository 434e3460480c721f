import { posix } from 'node:path';
import { zipSync } from 'fflate';
import { ensure } from '../../model/json.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { Zip } from '../../read/zip.js';
import { attribute, childrenOf, create, type Element, parseXml, remove, xmlOf } from './dom.js';

export interface Link {
  id: string;
  /** The last word of its type. */
  kind: string;
  /** A part's name, or an address outside the package. */
  target: string;
  isExternal: boolean;
  element: Element;
}

const TYPES = '[Content_Types].xml';
const NO_LINKS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>';
const linksPart = (part: string): string => posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`);

/** The parts of an .xlsx. One that is not written to keeps its bytes. */
export class Package {
  private readonly zip: Zip;
  private readonly written = new Map<string, Buffer | undefined>();
  private readonly roots = new Map<string, { root: Element; before: string }>();

  constructor(bytes: Buffer) {
    this.zip = new Zip(bytes, DEFAULT_LIMITS);
  }

  bytes(part: string): Buffer | undefined {
    const entry = this.zip.find(part);
    return entry && this.zip.unpack(entry);
  }

  /** The part's root element. Changes to it are saved. */
  root(part: string, orElse?: string): Element {
    return ensure(this.roots, this.nameOf(part), () => {
      const root = parseXml(this.bytes(part)?.toString() ?? orElse ?? '', part);
      return { root, before: xmlOf(root) };
    }).root;
  }

  write(part: string, text: string): void {
    this.written.set(this.nameOf(part), Buffer.from(text));
  }

  links(part: string): Link[] {
    return childrenOf(this.root(linksPart(part), NO_LINKS)).map((element) => {
      const [target, isExternal] = [
        attribute(element, 'Target') ?? '',
        attribute(element, 'TargetMode') === 'External',
      ];
      const inside = posix.join(target.startsWith('/') ? '.' : posix.dirname(part), target.replaceAll('\\', '/'));
      const kind = posix.basename(attribute(element, 'Type') ?? '');
      return {
        id: attribute(element, 'Id') ?? '',
        kind,
        target: isExternal ? target : this.nameOf(inside),
        isExternal,
        element,
      };
    });
  }

  /** Gives the new link's id. */
  link(part: string, type: string, target: string, isExternal = false): string {
    const ids = new Set(this.links(part).map(({ id }) => id));
    let number = ids.size + 1;
    while (ids.has(`rId${number}`)) number++;
    const root = this.root(linksPart(part));
    const Target = isExternal ? target : posix.relative(posix.dirname(part), target);
    root.appendChild(
      create(root, 'Relationship', {
        Id: `rId${number}`,
        Type: type,
        Target,
        ...(isExternal && { TargetMode: 'External' }),
      }),
    );
    return `rId${number}`;
  }

  /** Declares a new part, under a name like `pattern` with a number for its `#`. */
  add(pattern: string, contentType: string): string {
    for (let number = 1; ; number++) {
      const part = pattern.replace('#', String(number));
      if (this.zip.find(part) ?? this.written.has(part)) continue;
      const types = this.root(TYPES);
      types.appendChild(create(types, 'Override', { PartName: `/${part}`, ContentType: contentType }));
      this.write(part, '');
      return part;
    }
  }

  /** Removes a link, and the parts that nothing else leads to. */
  unlink({ element, target }: Link): void {
    remove(element);
    const used = this.reach('');
    for (const part of [...this.reach(target)].filter((found) => !used.has(found))) {
      for (const name of [part, linksPart(part)]) this.written.set(this.nameOf(name), undefined);
      remove(
        childrenOf(this.root(TYPES)).find(
          (type) => attribute(type, 'PartName')?.toLowerCase() === `/${part.toLowerCase()}`,
        ),
      );
    }
  }

  /** A part and all that it leads to. */
  reach(part: string, found = new Set<string>()): Set<string> {
    if (found.has(part)) return found;
    found.add(part);
    for (const { target, isExternal } of this.links(part)) if (!isExternal) this.reach(target, found);
    return found;
  }

  /** Nothing, if no part has changed. */
  save(): Buffer | undefined {
    for (const [part, { root, before }] of this.roots)
      if (!this.written.has(part) && xmlOf(root) !== before) this.write(part, xmlOf(root));
    if (this.written.size === 0) return undefined;
    const names = new Set([...[...this.zip.entries.values()].map(({ name }) => name), ...this.written.keys()]);
    const parts = [...names].flatMap((name) => {
      const bytes = this.written.has(name) ? this.written.get(name) : this.bytes(name);
      return bytes ? [[name, bytes] as const] : [];
    });
    return Buffer.from(zipSync(Object.fromEntries(parts), { mtime: new Date(2000, 0, 1) }));
  }

  private nameOf(part: string): string {
    return (this.zip.find(part) ?? this.zip.find(part.replaceAll('%20', ' ')))?.name ?? part;
  }
}
