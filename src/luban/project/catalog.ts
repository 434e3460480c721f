import { type Diagnostic, diagnosticOf, error, InputError, warning } from '../../model/diagnostic.js';
import { ensure } from '../../model/json.js';
import { suggestion } from '../../model/suggest.js';
import { show } from '../../model/text.js';
import {
  type Bean,
  type Enum,
  type BeanField,
  fullName,
  type LubanSettings,
  type LubanTable,
  moduleOf,
  type Primitive,
  shortName,
  splitList,
  type Type,
} from '../model.js';
import { parseTypeText, type TypeText } from '../../layout/luban-sheet/type-text.js';
import { listOf, m, sentences, type Text, withContext } from '../../words/message.js';
import { type Definition, placeIn, withLine, type Written } from './definitions.js';
import { enumOf } from './enums.js';
import { refsOf } from './refs.js';
import {
  checkAliases,
  checkAttributes,
  checkNames,
  checkSettings,
  faultOfType,
  partsOf,
  type Refuse,
  unknownGroup,
} from './rules.js';

const PRIMITIVES = new Map(
  'bool byte=uint8 short=int16 int=int32 long=int64=bigint float=float32 double=float64 string text datetime=time'
    .split(' ')
    .flatMap((names) => names.split('=').map((name) => [name, names.split('=')[0] as Primitive])),
);

/** A field, with the bean that declares it. */
interface Declared {
  owner: Definition;
  member: Written;
  field: BeanField;
}

export type Resolved = Pick<LubanTable, 'type' | 'beans' | 'enums' | 'constants' | 'mode' | 'indexes'>;

/** Looks up the names in a project's definitions. An error in a definition affects only the tables that use it. */
export class Catalog {
  /** By the full name of the definition. */
  readonly faults = new Map<string, Diagnostic[]>();
  readonly tables = new Map<string, Definition>();
  readonly types = new Map<string, Definition>();
  private readonly children = new Map<Definition | undefined, Definition[]>();
  readonly refGroups = new Map<string, string>();
  private readonly constants: [string, string][] = [];
  readonly beans = new Map<string, Bean>();
  readonly enums = new Map<string, Enum>();

  constructor(
    definitions: readonly Definition[],
    private readonly settings: Pick<LubanSettings, 'variants' | 'isStrict'>,
    private readonly groups: readonly string[],
  ) {
    checkNames(definitions, this.refuse);
    for (const definition of definitions) {
      const { kind, name, says } = definition;
      if (kind === 'constalias') this.constants.push([says.name ?? '', says.value ?? '']);
      else if (kind === 'refgroup') this.refGroups.set(says.name ?? '', says.ref ?? '');
      else {
        const known = kind === 'table' ? this.tables : this.types;
        if (!known.has(name)) known.set(name, definition);
        for (const found of [definition, ...definition.members].flatMap(({ faults = [] }) => faults))
          this.note(definition, found);
        checkSettings(definition, groups, this.refuse);
      }
    }
    for (const definition of this.types.values())
      if (definition.kind === 'bean') ensure(this.children, this.parentOf(definition), () => []).push(definition);
    for (const definition of this.types.values()) {
      if (definition.kind === 'bean') this.beans.set(definition.name, this.beanOf(definition));
      else
        this.enums.set(
          definition.name,
          enumOf(definition, (...fault) => this.refuse(definition, ...fault)),
        );
    }
    for (const { name, subtypes = [] } of this.beans.values()) {
      const definition = this.types.get(name)!;
      if (!this.parentOf(definition))
        checkAliases(
          subtypes.map((subtype) => this.types.get(subtype)!),
          this.refuse,
        );
      for (const { member, field } of this.declaredBy(definition)) {
        const [fault] = partsOf(field.type).flatMap((type) => {
          const found = faultOfType(type, this.beans, (column) => this.typeOfColumn(column));
          return found ? [found] : [];
        });
        if (fault) this.refuse(definition, member, 'type', withContext(fault[0], `${name}.${field.name}`), fault[1]);
      }
    }
  }

  get isStrict(): boolean {
    return this.settings.isStrict;
  }

  /** The fields that a bean and the beans below it declare themselves. */
  fieldsBelow(name: string): Declared[] {
    return this.below(this.types.get(name)!).flatMap((bean) => this.declaredBy(bean));
  }

  /** A table's type with all that it is made of, and the faults of those. */
  resolve(table: Definition): { resolved?: Resolved; faults: Diagnostic[] } {
    const record = this.recordOf(table);
    if (record?.kind !== 'bean')
      this.refuse(
        table,
        table,
        'value',
        m('luban.recordNotBean', { table: table.name, type: show(table.says.value ?? '') }),
        sentences(suggestion(table.says.value ?? '', this.types.keys()), m('luban.recordNotBeanHint')),
      );
    const used = new Set<string>();
    const visit = (type: Type | undefined): void => {
      if (!type || used.has(type.name ?? '')) return;
      if (type.name !== undefined) used.add(type.name);
      const bean = this.beans.get(type.name ?? '');
      for (const inner of [
        type.key,
        type.element,
        ...(bean?.fields.map((field) => field.type) ?? []),
        ...(bean?.subtypes?.map((name): Type => ({ kind: 'bean', name })) ?? []),
      ])
        visit(inner);
    };
    const type: Type = { kind: 'bean', name: record?.name };
    visit(type);
    const pick = <T>(all: ReadonlyMap<string, T>): Record<string, T> =>
      Object.fromEntries([...used].flatMap((name) => (all.has(name) ? [[name, all.get(name)!]] : [])));
    const resolved =
      record?.kind === 'bean'
        ? {
            type,
            beans: pick(this.beans),
            enums: pick(this.enums),
            constants: this.constants,
            ...this.keysOf(table, true),
          }
        : undefined;
    const lineage = [...used].flatMap((name) => this.ancestryOf(this.types.get(name)!).map((found) => found.name));
    return { resolved, faults: [...new Set([table.name, ...lineage])].flatMap((name) => this.faults.get(name) ?? []) };
  }

  private note(owner: Definition, found: Diagnostic): void {
    ensure(this.faults, owner.name, () => []).push(found);
  }

  private readonly refuse: Refuse = (owner, written, key, message, hint) =>
    this.note(owner, error('invalid-definition', withLine(message, written.line), hint, placeIn(written, key)));

  private declaredBy(owner: Definition): Declared[] {
    const fields = this.beans.get(owner.name)?.fields.slice(-owner.members.length) ?? [];
    return owner.members.flatMap((member, i) => (fields[i] ? { owner, member, field: fields[i] } : []));
  }

  /** A bean and all its descendants. */
  private below(bean: Definition): Definition[] {
    const below = [bean];
    for (const parent of below) below.push(...(this.children.get(parent) ?? []).filter((child) => child !== bean));
    return below;
  }

  /** The type of `table.field`, unless its bean has a fault. */
  private typeOfColumn(column: string): Type | undefined {
    const { module, says } = this.tables.get(moduleOf(column))!;
    const { name = '' } = this.find(module, says.value ?? '') ?? {};
    if (this.faults.get(name)?.some(({ code }) => code === 'unknown-type')) return undefined;
    return this.beans.get(name)?.fields.find((field) => field.name === shortName(column))?.type;
  }

  /** What a table names as the type of its records. */
  recordOf({ module, says }: Definition): Definition | undefined {
    return this.find(module, says.value ?? '');
  }

  private find(module: string, name: string): Definition | undefined {
    return this.types.get(fullName(module, name)) ?? this.types.get(name);
  }

  parentOf({ module, says }: Definition): Definition | undefined {
    return says.parent ? this.find(module, says.parent) : undefined;
  }

  /** A bean's ancestors and itself, the oldest first. */
  private ancestryOf(bean: Definition): Definition[] {
    const line: Definition[] = [];
    for (let next: Definition | undefined = bean; next && !line.includes(next); next = this.parentOf(next))
      line.unshift(next);
    return line;
  }

  private beanOf(definition: Definition): Bean {
    const { name, says } = definition;
    const line = this.ancestryOf(definition);
    if (says.parent && (this.parentOf(definition)?.kind !== 'bean' || this.parentOf(line[0]!)))
      this.refuse(
        definition,
        definition,
        'parent',
        m('luban.invalidParent', { parent: show(says.parent), bean: name }),
        sentences(suggestion(says.parent, this.types.keys()), m('luban.invalidParentHint')),
      );
    const below = this.below(definition);
    const fields = line.flatMap((owner) =>
      owner.members.map((member) => this.fieldOf(owner, member, owner === definition)),
    );
    const duplicate = definition.members.findLast(
      (member) => fields.filter((field) => field.name === member.says.name).length > 1,
    );
    if (duplicate)
      this.refuse(
        definition,
        duplicate,
        'name',
        m('luban.duplicateField', { bean: name, name: show(duplicate.says.name) }),
        m('luban.renameOne'),
      );
    const subtypes = below.length > 1 ? below.flatMap((bean) => (this.children.has(bean) ? [] : bean.name)) : undefined;
    return { name, fields, sep: says.sep || undefined, alias: says.alias || undefined, subtypes };
  }

  private fieldOf(owner: Definition, member: Written, reports: boolean): BeanField {
    const { name = '', type: text = '', alias, group, variants, comment } = member.says;
    const say = (found: Diagnostic): void => {
      if (reports)
        this.note(owner, {
          ...found,
          message: withLine(withContext(found.message, `${owner.name}.${name}`), member.line),
        });
    };
    let type: Type = { kind: 'string' };
    try {
      if (name === '' || text === '')
        throw new InputError(
          'unknown-type',
          m(name === '' ? 'luban.fieldWithoutName' : 'luban.fieldWithoutType'),
          m('luban.incompleteFieldHint'),
        );
      type = this.typeOf(parseTypeText(text), owner.module, (message, hint) =>
        say((this.settings.isStrict ? error : warning)('invalid-definition', message, hint, placeIn(member, 'type'))),
      );
    } catch (thrown) {
      say(diagnosticOf(thrown, placeIn(member, 'type')));
    }
    // Luban accepts such a group on a field, and no target has it.
    for (const unknown of splitList(group).filter((own) => !this.groups.includes(own)))
      say(warning('invalid-definition', ...unknownGroup(unknown, this.groups), placeIn(member, 'group')));
    const declared = splitList(variants);
    const asked = this.settings.variants[`${owner.name}.${name}`];
    if (asked !== undefined && !declared.includes(asked))
      say(
        error(
          'invalid-definition',
          m('luban.unknownVariant', { name: show(asked) }),
          declared.length > 0 ? m('luban.variantsHint', { names: listOf(declared) }) : m('luban.noVariantsHint'),
          member.place,
        ),
      );
    const variant = declared.find((found) => found === (asked ?? this.settings.variants.default));
    const columns = [...(variant === undefined ? [] : [`${name}@${variant}`]), name, ...(alias ? [alias] : [])];
    return {
      name,
      type,
      columns: columns.length > 1 ? columns : undefined,
      groups: splitList(group),
      comment: comment || undefined,
    };
  }

  private typeOf(
    { name, isNullable, attributes: all, key, element }: TypeText,
    module: string,
    warn: (message: Text, hint: Text) => void,
  ): Type {
    const { ref, ...attributes } = all;
    const own = { ...(isNullable && { isNullable }), ...(Object.keys(attributes).length > 0 && { attributes }) };
    checkAttributes(attributes, warn);
    if (element) {
      if (isNullable || element.isNullable || key?.isNullable)
        throw new InputError('unknown-type', m('luban.nullableContainer'), m('luban.nullableContainerHint'));
      const inner = this.typeOf(
        { ...element, attributes: { ...(ref && { ref }), ...element.attributes } },
        module,
        warn,
      );
      return {
        kind: name === 'map' || name === 'set' ? name : 'list',
        ...own,
        ...(name === 'array' && { isArray: true }),
        element: inner,
        ...(key && { key: this.typeOf(key, module, warn) }),
      };
    }
    const defined = PRIMITIVES.has(name) ? undefined : this.find(module, name);
    const kind = PRIMITIVES.get(name) ?? (defined?.kind as 'bean' | 'enum' | undefined);
    if (!kind)
      throw new InputError(
        'unknown-type',
        m('luban.unknownType', { name: show(name) }),
        sentences(suggestion(name, [...PRIMITIVES.keys(), ...this.types.keys()]), m('luban.unknownTypeHint')),
      );
    return { kind, name: defined?.name, ...own, refs: ref ? refsOf(ref, module, this) : undefined };
  }

  keysOf(table: Definition, reports = false): Pick<LubanTable, 'mode' | 'indexes'> {
    const { index, mode: written = '', value = '' } = table.says;
    const record = this.find(table.module, value);
    const fields = (record ? this.ancestryOf(record) : []).flatMap(({ members }) =>
      members.map(({ says }) => says.name ?? ''),
    );
    const stated = splitList(index, /[,|]/).map((part) => splitList(part, /[+&]/));
    const word = written.toLowerCase();
    const mode = /^(one|single|singleton)$/.test(word)
      ? 'one'
      : word === 'list' || (word === '' && stated.flat().length > 1)
        ? 'list'
        : 'map';
    const indexes = mode === 'one' ? [] : mode === 'map' && stated.length === 0 ? [fields.slice(0, 1)] : stated;
    if (!reports) return { mode, indexes };
    if (mode === 'map' && !/^(map)?$/.test(word))
      this.refuse(table, table, 'mode', m('luban.unknownMode', { mode: show(written) }), m('luban.unknownModeHint'));
    else if (mode === 'one' ? stated.length > 0 : mode === 'map' && stated.flat().length > 1)
      this.refuse(
        table,
        table,
        'index',
        m('luban.indexAgainstMode', { mode: written, index: show(index) }),
        m('luban.indexAgainstModeHint'),
      );
    for (const name of indexes.flat()) {
      const type = this.beans.get(record!.name)?.fields.find((field) => field.name === name)?.type;
      if (!type)
        this.refuse(
          table,
          table,
          'index',
          m('luban.unknownIndex', { owner: shortName(table.name), name: show(name) }),
          sentences(suggestion(name, fields), m('luban.fieldsHint', { names: listOf(fields) })),
        );
      else if (type.isNullable || type.element || /bean|datetime/.test(type.kind))
        this.refuse(
          table,
          table,
          'index',
          m('luban.invalidKeyType', { name, table: shortName(table.name) }),
          m('luban.invalidKeyTypeHint'),
        );
    }
    return { mode, indexes };
  }
}
