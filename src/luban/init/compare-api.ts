// Compares the public API of a game's committed C# with that of the code that we would generate.
import { pathKey } from '../../model/paths.js';
import { type DeclaredType, type Member, readTypes } from './csharp-api.js';

/** Texts by their paths in the code folder. */
export type CodeFiles = ReadonlyMap<string, string>;

export interface ApiComparison {
  /** How many public members the committed code has. */
  members: number;
  /** What the committed code has, and no definitions could make us generate. */
  foreign: string[];
  /** What the committed code has, and today's definitions no longer give. */
  outdated: string[];
  /** What today's definitions give, and the committed code lacks. Our own additions to Luban's API are left out. */
  added: string[];
  /** The committed files for which we have none. */
  leftOver: string[];
}

const BUILT_IN = 'bool byte short int long float double string void T List HashSet Dictionary'.split(' ');
const TYPE = String.raw`[^ ,]+(?:, [^ ,]+)*`;
const shapes = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})$`);

const HEADER = shapes(
  String.raw`(\[Flags\] )?enum \S+`,
  String.raw`(sealed|abstract) class \S+ : \S+`,
  String.raw`(class|struct) \S+`,
);
const OF_BEAN = shapes(
  String.raw`readonly ${TYPE} [^ (]+`,
  String.raw`${TYPE} \S+_Ref`,
  String.raw`const int __ID__ = \S+`,
  String.raw`override (int GetTypeId|string ToString)\(\)`,
  String.raw`static \S+ Deserialize\S+\((ByteBuf|JSONNode|JToken)\)`,
);
const OF_TABLE = shapes(
  String.raw`${TYPE} (Get|GetOrDefault|GetBy\S+|(Get|GetOrDefault)As<T>)\(.+\)`,
  String.raw`${TYPE} (DataList|DataMap|this\[.+\]) \{ get; \}`,
);
const OF_ALL = shapes(
  String.raw`\S+\((ByteBuf|JSONNode|JToken|JArray|Func<string, (ByteBuf|JSONNode|JArray)>)\)`,
  String.raw`(virtual |override )?void ResolveRef\([^ ,]+\)`,
);
const PROPERTY = shapes(String.raw`${TYPE} \S+ \{ get; \}`);

/** Whether Luban's own templates give such a member for some definitions. */
function isStandard({ name, signature }: Member, { header, members }: DeclaredType, names: Set<string>): boolean {
  if (/\benum /.test(header) || OF_ALL.test(signature)) return true;
  if (!header.startsWith('class ')) return OF_BEAN.test(signature);
  if (members.some((member) => member.name === 'DataList')) return OF_TABLE.test(signature);
  // The manager has a property for each table, and a table of one record has one for each field.
  return PROPERTY.test(signature) && (name === 'Data' || names.has(looseName(name)));
}

/** The names of the types and of the fields of beans. */
const namesOf = (types: Map<string, DeclaredType>): Set<string> =>
  new Set(
    [...types.values()]
      .flatMap((type) => [type, ...type.members.filter(({ signature }) => signature.startsWith('readonly '))])
      .map(({ name }) => looseName(name)),
  );

const wordsOf = (text: string): string[] => text.match(/[\p{L}_][\p{L}\p{N}\p{M}_]*/gu) ?? [];
/** Only a table's own collections may be read-only. */
const withPlainLists = ({ name, signature }: Member): string =>
  name === 'DataList' || name === 'DataMap' ? signature.replace(/^IReadOnly/, '') : signature;
const looseName = (name: string): string => name.replaceAll('_', '').toLowerCase();

/** The parts of a partial type are joined. */
function typesOf(files: CodeFiles): Map<string, DeclaredType> {
  const types = new Map<string, DeclaredType>();
  for (const type of [...files.values()].flatMap(readTypes)) {
    const known = types.get(type.fullName);
    if (known) known.members.push(...type.members);
    else types.set(type.fullName, type);
  }
  return types;
}

/** `gameTypes` are the types that the definitions' mappers name. */
export function compareApi(committed: CodeFiles, generated: CodeFiles, gameTypes: readonly string[]): ApiComparison {
  const [theirs, ours] = [typesOf(committed), typesOf(generated)];
  const [theirNames, ourNames] = [namesOf(theirs), namesOf(ours)];
  const paths = new Set([...generated.keys()].map(pathKey));
  const leftOver = [...committed.keys()].filter((path) => !paths.has(pathKey(path)));
  const result: ApiComparison = { members: 0, foreign: [], outdated: [], added: [], leftOver };
  // A type that neither side declares and that we never name, such as IReadOnlyList for a field, comes from a template.
  const known = new Set([
    ...BUILT_IN,
    ...gameTypes.flatMap(wordsOf),
    ...wordsOf('readonly const static virtual override abstract sealed get class struct enum Flags BeanBase'),
    ...[...theirs.values()].map(({ name }) => name),
    ...[...ours.values()].flatMap((type) => [
      type.name,
      ...type.members.flatMap((one) => (isStandard(one, type, ourNames) ? wordsOf(withPlainLists(one)) : [])),
    ]),
  ]);
  const isKnown = (text: string, own: string): boolean =>
    wordsOf(text).every((word) => word === own || known.has(word));
  for (const type of theirs.values()) {
    const our = ours.get(type.fullName);
    result.members += type.members.length;
    if (our?.header !== type.header) {
      const isOutdated = HEADER.test(type.header) && isKnown(type.header, type.name) && hasStandardConstructor(type);
      result[isOutdated ? 'outdated' : 'foreign'].push(type.header);
    }
    const signatures = new Set(our?.members.map(({ signature }) => signature));
    const missing = type.members.filter(({ signature }) => !signatures.has(signature));
    const isRespelt = ({ name }: Member): boolean =>
      our?.members.some((other) => other.name !== name && looseName(other.name) === looseName(name)) ?? false;
    for (const member of missing) {
      const isOutdated =
        isStandard(member, type, theirNames) && isKnown(withPlainLists(member), member.name) && !isRespelt(member);
      if (!isOutdated || our) result[isOutdated ? 'outdated' : 'foreign'].push(`${type.name}: ${member.signature}`);
    }
  }
  for (const type of ours.values()) {
    const their = theirs.get(type.fullName);
    const signatures = new Set(their?.members.map(({ signature }) => signature));
    if (!their && HEADER.test(type.header) && hasStandardConstructor(type)) result.added.push(type.header);
    for (const member of their ? type.members : [])
      if (!signatures.has(member.signature) && isStandard(member, type, ourNames))
        result.added.push(`${type.name}: ${member.signature}`);
  }
  return result;
}

function hasStandardConstructor({ name, header, members }: DeclaredType): boolean {
  return /\benum /.test(header) || members.some((member) => member.name === name && OF_ALL.test(member.signature));
}
