// Finds the definitions that are good for data, but from which no C# that compiles can be generated.
import { type Diagnostic, error } from '../../model/diagnostic.js';
import { show } from '../../model/text.js';
import { m, type Text } from '../../words/message.js';
import { fullName, moduleOf, shortName } from '../model.js';
import type { Catalog } from '../project/catalog.js';
import { type Definition, placeIn, withLine, type Written } from '../project/definitions.js';
import { namedTypesIn } from './feed-tables.js';
import type { Convention, LubanCodeInput } from './model.js';
import { styled } from './naming.js';

const KEYWORDS = new Set(
  `abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else
  enum event explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock long
  namespace new null object operator out override params private protected public readonly ref return sbyte sealed short
  sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual
  void volatile while`.split(/\s+/),
);
const IDENTIFIER = /^[\p{L}\p{Nl}_][\p{L}\p{Nl}\p{Nd}\p{Pc}\p{Mn}\p{Mc}]*$/u;
/** The name of a type or a function, which may be qualified or generic. */
const REFERENCE = /^[\p{L}_@][\p{L}\p{N}_@.:<>,[\]? ]*$/u;

function faultOfName(written: string, generated = written): Text | undefined {
  const keyword = [written, generated].find((name) => KEYWORDS.has(name));
  if (keyword) return m('lubanCSharp.keyword', { name: show(keyword) });
  return IDENTIFIER.test(generated) ? undefined : m('lubanCSharp.invalidName', { name: show(written) });
}

const faultOfPath = (path: string): Text | undefined =>
  path
    .split('.')
    .map((part) => faultOfName(part))
    .find(Boolean);

export function checkCode(input: LubanCodeInput, catalog: Catalog): Diagnostic[] {
  const { records, enums, tables, naming, manager, mappers } = input;
  const found: Diagnostic[] = [];
  const refuse = (written: Written, message: Text | undefined, hint: Text = m('lubanCSharp.renameHint')): void => {
    if (message)
      found.push(error('invalid-definition', withLine(message, written.line), hint, placeIn(written, 'name')));
  };
  /** `taken` has the names that the type uses for something else. */
  const checkMembers = (owner: Definition, names: string[], convention: Convention, taken: string[]): void => {
    const used = new Set(taken);
    const members = new Map(owner.members.map((member) => [member.says.name, member]));
    for (const name of names) {
      const generated = styled(convention, name);
      const member = members.get(name) ?? owner;
      const clash = used.has(generated)
        ? m('lubanCSharp.nameTaken', { name: show(generated), owner: owner.name })
        : undefined;
      refuse(member, faultOfName(name, generated) ?? clash);
      used.add(generated);
    }
  };

  for (const path of [fullName(input.topModule, manager), input.simpleJsonNamespace]) {
    const fault = faultOfPath(path);
    if (fault) found.push(error('invalid-config', fault, m('lubanCSharp.targetNamesHint', { target: input.target })));
  }
  const definitions = [
    ...tables.map(({ name }) => catalog.tables.get(name)!),
    ...[...Object.keys(records), ...Object.keys(enums)].map((id) => catalog.types.get(id)!),
  ];
  const modules = new Set<string>();
  for (const { name } of definitions) for (let at = moduleOf(name); at; at = moduleOf(at)) modules.add(at);
  for (const definition of definitions) {
    const { name } = definition;
    // The files of two names that differ only in case are one file on Windows.
    const isTaken = modules.has(name) || name.toLowerCase() === manager.toLowerCase() || name.startsWith(`${manager}.`);
    refuse(definition, faultOfPath(name) ?? (isTaken ? m('lubanCSharp.typeNameTaken', { name }) : undefined));
  }
  for (const [id, { members }] of Object.entries(enums))
    checkMembers(
      catalog.types.get(id)!,
      members.map(({ name }) => name),
      naming.enumItem,
      [],
    );
  for (const [id, { name, fields }] of Object.entries(records)) {
    const own = fields.filter(({ isInherited }) => !isInherited).map((field) => field.name);
    const inherited = fields
      .filter(({ isInherited }) => isInherited)
      .map((field) => styled(naming.property, field.name));
    checkMembers(catalog.types.get(id)!, own, naming.property, [
      name,
      'ResolveRef',
      'ToString',
      'GetTypeId',
      `Deserialize${name}`,
      ...inherited,
    ]);
  }
  const properties = new Set([manager, 'ResolveRef']);
  for (const { name, mode, record, indexes } of tables) {
    const table = catalog.tables.get(name)!;
    const property = styled(naming.property, shortName(name));
    if (properties.has(property)) refuse(table, m('lubanCSharp.nameTaken', { name: show(property), owner: manager }));
    properties.add(property);
    const key = indexes[0]?.[0] ?? '';
    if (mode === 'keyed' && !records[record]!.fields.some((field) => field.name === key))
      refuse(
        table,
        m('lubanCSharp.keyOutsideTarget', { table: name, target: input.target }),
        m('lubanCSharp.keyOutsideTargetHint'),
      );
  }
  const used = new Set([
    ...tables.map(({ record }) => record),
    ...Object.values(records).flatMap(({ fields }) => fields.flatMap(({ type }) => namedTypesIn(type))),
  ]);
  for (const [id, { type, create = '' }] of Object.entries(mappers)) {
    const references = type === undefined || !used.has(id) ? [] : Object.hasOwn(records, id) ? [type, create] : [type];
    if (!references.every((text) => REFERENCE.test(text)))
      refuse(catalog.types.get(id)!, m('lubanCSharp.invalidMapper', { name: id }), m('lubanCSharp.invalidMapperHint'));
  }
  return found;
}
