import { type Diagnostic, error, InputError, notice, ReasonError, reasonOf } from '../../model/diagnostic.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import { decodeText } from '../../read/encodings.js';
import type { Xml } from '../../read/xml.js';
import { listOf, m, sentences, type Text } from '../../words/message.js';
import { StandaloneXml } from '../data/standalone-xml.js';
import { type Attributes, fullName } from '../model.js';
import { type Definition, type Definitions, withLine, type Written } from './definitions.js';

interface Element {
  required: string[];
  /** Undefined if Luban ignores the attributes that it does not know. */
  optional?: string[];
  children: Record<string, Element>;
}

const element = (required: string, optional?: string, children: Element['children'] = {}): Element => ({
  required: required.match(/\w+/g) ?? [],
  optional: optional?.match(/\w+/g) ?? undefined,
  children,
});

/** Older versions of Luban accept these on a field and ignore them, so projects still have them. */
const RETIRED_ATTRIBUTES = new Set(['ref', 'path']);

const MAPPER = element('target codeTarget');
const BEAN = element('name', 'parent valueType alias sep group comment tags', {
  var: element('name type', 'alias group variants comment tags'),
  mapper: MAPPER,
});
const MODULE = element('', undefined, {
  table: element('name value input', 'index mode group output readSchemaFromFile comment tags'),
  bean: BEAN,
  enum: element('name', 'flags unique group comment tags', {
    var: element('name', 'alias value comment tags'),
    mapper: MAPPER,
  }),
  constalias: element('name value'),
  refgroup: element('name ref'),
});
BEAN.children.bean = BEAN;
MODULE.children.module = MODULE;

/** A fault inside a definition belongs to that definition. One between definitions belongs to the whole file. */
class Reader {
  readonly definitions: Definition[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private line = 1;
  private countedTo = 0;

  constructor(
    private readonly xml: Xml,
    private readonly file: string,
  ) {}

  /** Luban takes the root element for a module, whatever its name is. */
  module(tag: string, outer: string): void {
    const name = fullName(outer, this.attributes(tag, MODULE, this.diagnostics).says.name ?? '');
    this.children(tag, MODULE, this.diagnostics, (child, rule) =>
      rule === MODULE ? this.module(child, name) : this.definition(child as Definition['kind'], rule, name),
    );
  }

  private definition(kind: Definition['kind'], rule: Element, module: string, parent?: string): void {
    // Nothing can depend on a constant or a ref group by name, so their faults stop every table.
    const faults = kind === 'constalias' || kind === 'refgroup' ? this.diagnostics : [];
    const own = this.attributes(kind, rule, faults);
    const name = fullName(module, own.says.name ?? '');
    const members: Written[] = [];
    if (parent !== undefined && own.says.parent)
      this.refuse(faults, m('luban.twoParents', { bean: name, parent }), m('lubanData.removeOne'));
    if (parent !== undefined) own.says.parent = parent;
    if (kind === 'enum') own.says.unique ||= '1';
    const definition: Definition = {
      ...own,
      kind,
      name,
      module,
      members,
      ...(faults !== this.diagnostics && { faults }),
    };
    this.definitions.push(definition);
    let hasSubtype = false;
    this.children(kind, rule, faults, (child, childRule) => {
      hasSubtype ||= child === 'bean';
      if (child === 'bean') return this.definition(child, childRule, module, name);
      const member = this.attributes(child, childRule, faults);
      if (child === 'mapper')
        return void (definition.mappers ??= []).push({ ...member, options: this.mapperOptions() });
      members.push(member);
      if (hasSubtype) this.refuse(faults, m('luban.fieldAfterBean', { bean: name }), m('luban.fieldAfterBeanHint'));
    });
  }

  /** What a mapper lacks is reported only when code is generated with it, as the data does not depend on it. */
  private mapperOptions(): Attributes {
    const options: [string, string][] = [];
    this.xml.children(() => {
      options.push([this.xml.attribute('name')?.trim() ?? '', this.xml.attribute('value')?.trim() ?? '']);
    });
    return Object.fromEntries(options);
  }

  private children(
    tag: string,
    rule: Element,
    faults: Diagnostic[],
    visit: (tag: string, rule: Element) => void,
  ): void {
    const known = Object.keys(rule.children);
    this.xml.children((child) => {
      if (known.includes(child)) return visit(child, rule.children[child]!);
      const hint = sentences(
        suggestion(child, known),
        m('lubanData.allowedHint', { names: known.length > 0 ? listOf(known) : '-' }),
      );
      this.refuse(faults, m('luban.unknownElement', { tag, name: show(child) }), hint);
    });
  }

  private attributes(tag: string, { required, optional }: Element, faults: Diagnostic[]): Written {
    const { xml } = this;
    const text = xml.bytes.toString('utf8', xml.bytes.lastIndexOf('<', xml.at - 1), xml.at);
    if (!/^<[^\s"'<>]+(\s+[^\s=]+\s*=\s*("[^"]*"|'[^']*'))*\s*\/?>$/.test(text))
      throw new ReasonError(m('luban.malformedAttribute', { tag }));
    const names = [...text.matchAll(/\s([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g)].map((match) => match[1]!);
    const says = Object.fromEntries(names.map((name) => [name, xml.attribute(name)?.trim() ?? '']));
    const known = [...required, ...(optional ?? [])];
    for (const [i, name] of names.entries()) {
      if (names.indexOf(name) < i)
        this.refuse(faults, m('luban.duplicateAttribute', { tag, name: show(name) }), m('lubanData.removeOne'));
      if (tag === 'var' && known.includes('type') && RETIRED_ATTRIBUTES.has(name)) {
        const message = withLine(m('luban.retiredAttribute', { name: show(name) }), this.currentLine());
        const hint = m('luban.retiredAttributeHint');
        this.diagnostics.push(notice('invalid-definition', message, hint, { file: this.file }));
      } else if (optional && !known.includes(name))
        this.refuse(
          faults,
          m('luban.unknownAttribute', { tag, name: show(name) }),
          sentences(suggestion(name, known), m('lubanData.allowedHint', { names: listOf(known, known.length) })),
        );
    }
    for (const name of required.filter((wanted) => !says[wanted]))
      this.refuse(faults, m('luban.missingAttribute', { tag, name: show(name) }), m('luban.missingAttributeHint'));
    // `file` is how an imported table names its workbook, and no XML may set it.
    delete says.file;
    return { says, place: { file: this.file }, line: this.currentLine() };
  }

  currentLine(): number {
    const { bytes, at } = this.xml;
    for (; this.countedTo < at; this.countedTo++) if (bytes[this.countedTo] === 0x0a) this.line++;
    return this.line;
  }

  private refuse(faults: Diagnostic[], message: Text, hint: Text): void {
    faults.push(error('invalid-definition', withLine(message, this.currentLine()), hint, { file: this.file }));
  }
}

export function readXmlDefinitions(bytes: Buffer, file: string): Definitions {
  const xml = new StandaloneXml(decodeText(bytes, 'auto', []));
  const reader = new Reader(xml, file);
  try {
    reader.module(xml.root(), '');
    // A module that is closed too early would lose the definitions after it.
    if (/<\w/.test(xml.bytes.toString('latin1', xml.at).replaceAll(/<!--.*?-->/gs, '')))
      throw new ReasonError(m('luban.elementsAfterRoot'));
  } catch (thrown) {
    throw new InputError(
      'invalid-definition',
      m('luban.invalidXml', { line: reader.currentLine(), reason: reasonOf(thrown) }),
      m('lubanData.fixSyntax'),
    );
  }
  return { definitions: reader.definitions, diagnostics: reader.diagnostics };
}
