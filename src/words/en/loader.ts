export const loader = {
  needsTarget: "the table %{table} is only written for targets, so the loader needs one, such as target: '%{target}'",
  sameFileName: 'two outputs are both named %{file} without their extensions',
  unsupportedLanguage: 'There is no loader for %{language}',
  unsupportedLanguageHint:
    'Loaders are generated for csharp, typescript and gdscript. Remove `loader` to generate types only.',
  loaderOnly: 'GDScript is only generated as a loader',
  loaderOnlyHint: 'Add loader: true.',
} as const;
