import { posix } from 'node:path';
import { zipSync } from 'fflate';
import { ensure } from '../../model/json.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { markedEncoding } from '../../read/decode.js';
import { Zip } from '../../read/zip.js';
import { attribute, childrenOf, create, type Element, parseXml, remove, xmlOf } from './dom.js';

export interface Relationship {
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

  has(part: string): boolean {
    const name = this.nameOf(part);
    if (this.written.has(name)) return this.written.get(name) !== undefined;
    return this.roots.has(name) || this.zip.find(name) !== undefined;
  }

  text(part: string): string | undefined {
    const bytes = this.bytes(part);
    return bytes && new TextDecoder(markedEncoding(bytes) ?? 'utf8').decode(bytes);
  }

  /** A copy of the part's root element, without the changes that the merge has made to it. */
  original(part: string, orElse = ''): Element {
    const text = this.text(part) ?? orElse;
    // Excel writes bits of HTML into VML, which are not well-formed XML.
    return parseXml(
      part.endsWith('.vml') ? text.replaceAll(/<br>(?!<\/br>)/g, '<br/>').replaceAll(/<!\[(end)?if[^>]*>/g, '') : text,
      part,
    );
  }

  bytes(part: string): Buffer | undefined {
    if (this.written.has(this.nameOf(part))) return this.written.get(this.nameOf(part));
    const entry = this.zip.find(part);
    return entry && this.zip.unpack(entry);
  }

  /** The part's root element. Changes to it are saved. */
  root(part: string, orElse?: string): Element {
    return ensure(this.roots, this.nameOf(part), () => {
      const root = this.original(part, orElse);
      return { root, before: xmlOf(root) };
    }).root;
  }

  write(part: string, content: string | Buffer): void {
    this.written.set(this.nameOf(part), Buffer.from(content));
  }

  /** Gives a part a new root element. Later changes to it are saved too. */
  put(part: string, root: Element): void {
    this.written.delete(this.nameOf(part));
    this.roots.set(this.nameOf(part), { root, before: '' });
  }

  /** The link to the part of one kind, if that part exists. */
  linkTo(part: string, kind: string): Relationship | undefined {
    return this.links(part).find((link) => link.kind === kind && this.has(link.target));
  }

  links(part: string): Relationship[] {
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
  link(part: string, type: string, target: string, isExternal = false, id?: string): string {
    const ids = new Set(this.links(part).map((link) => link.id));
    let number = ids.size + 1;
    while (ids.has(`rId${number}`)) number++;
    const root = this.root(linksPart(part));
    this.put(linksPart(part), root);
    const Target = isExternal ? target : posix.relative(posix.dirname(part), target);
    root.appendChild(
      create(root, 'Relationship', {
        Id: id ?? `rId${number}`,
        Type: type,
        Target,
        ...(isExternal && { TargetMode: 'External' }),
      }),
    );
    return id ?? `rId${number}`;
  }

  /** Declares a new part, under a name like `pattern` with a number for its `#`, unless `preferred` is free. */
  add(pattern: string, contentType: string, preferred?: string): string {
    for (let number = preferred ? 0 : 1; ; number++) {
      const part = number === 0 ? preferred! : pattern.replace('#', String(number));
      if (this.has(part)) continue;
      const types = this.root(TYPES);
      types.appendChild(create(types, 'Override', { PartName: `/${part}`, ContentType: contentType }));
      this.write(part, '');
      return part;
    }
  }

  /** Hangs on `from` a part like the one that a link of another package leads to, but with an empty root. */
  addEmpty(from: string, source: Package, link: Relationship): string {
    const part = this.addLike(source, link.target);
    this.put(part, source.original(link.target).cloneNode(false) as Element);
    this.link(from, attribute(link.element, 'Type')!, part);
    return part;
  }

  /** Hangs on `from` a copy of all that a link of another package leads to. Gives the new link's id. */
  copy(from: string, source: Package, link: Relationship, adjust?: (root: Element) => unknown): string {
    const copies = new Map<string, string>();
    const follow = (parent: string, { target, isExternal, element }: Relationship, id?: string): string => {
      if (!isExternal && !copies.has(target) && source.has(target)) {
        const part = this.addLike(source, target);
        copies.set(target, part);
        if (adjust && target.endsWith('.xml')) {
          this.put(part, source.original(target));
          adjust(this.root(part));
        } else this.write(part, source.bytes(target)!);
        for (const inner of source.links(target)) follow(part, inner, inner.id);
      }
      return this.link(parent, attribute(element, 'Type')!, copies.get(target) ?? target, isExternal, id);
    };
    return follow(from, link);
  }

  private addLike(source: Package, part: string): string {
    const types = childrenOf(source.root(TYPES));
    const declaring = (name: string, value: string): Element | undefined =>
      types.find((type) => attribute(type, name)?.toLowerCase() === value.toLowerCase());
    const type = declaring('PartName', `/${part}`) ?? declaring('Extension', posix.extname(part).slice(1));
    const pattern = part.replace(/\d*(\.\w+)?$/, '#$1');
    return this.add(pattern, attribute(type, 'ContentType') ?? 'application/octet-stream', part);
  }

  /** Removes a link, and the parts that nothing else leads to. */
  unlink({ element, target, isExternal }: Relationship): void {
    remove(element);
    if (isExternal) return;
    const used = this.reach('');
    for (const part of [...this.reach(target)].filter((found) => !used.has(found))) {
      for (const name of [part, linksPart(part)]) {
        this.written.set(this.nameOf(name), undefined);
        this.roots.delete(this.nameOf(name));
      }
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
      const bytes = this.bytes(name);
      return bytes ? [[name, bytes] as const] : [];
    });
    return Buffer.from(zipSync(Object.fromEntries(parts), { mtime: new Date(2000, 0, 1) }));
  }

  private nameOf(part: string): string {
    return (this.zip.find(part) ?? this.zip.find(part.replaceAll('%20', ' ')))?.name ?? part;
  }
}
