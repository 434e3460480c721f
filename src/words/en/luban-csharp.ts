export const lubanCSharp = {
  unknownStyle: 'the Luban option %{option} has the unknown value %{value}',
  keyword: '%{name} is a keyword of C#, so it cannot be a name in the generated code',
  invalidName: '%{name} is not a valid name in C#',
  nameTaken: 'the generated class %{owner} would use the name %{name} for two things',
  typeNameTaken: 'the type %{name} has a name that a module or the manager class also uses',
  renameHint: 'Give it another name.',
  targetNamesHint:
    'Check the manager and the topModule of the target %{target} in luban.conf, and simpleJsonNamespace in the config.',
  keyOutsideTarget: 'the key of %{table} is not exported to the target %{target}, so its code cannot look records up',
  keyOutsideTargetHint: "Clear the key field's group, or make the table a list.",
  invalidMapper: 'the mapper of %{name} does not name a C# type, or a function that makes it',
  invalidMapperHint:
    'A mapper needs the option "type". That of a bean also needs "constructor", such as ExternalTypeUtil.NewVector3.',
} as const;
