export const lubanInit = {
  code: 'xlsx2json will generate the %{format} code for %{target} in %{folder}.',
  version: "  These options follow the game's version of Luban: %{options}.",
  nothingToCompare: '  The folder has no code yet, so there is no API to compare with.',
  apiSame:
    '  The API is the same: our code has all %{members:public member|public members} of its %{files:file|files}.',
  apiOutdated:
    '  The code that is there looks out of date. It has %{count:declaration|declarations} that the definitions no longer give: %{first}.',
  apiAdded: '  The first build adds %{count:declaration|declarations} that the code does not have yet: %{first}.',
  leftOver: '  No definition gives these files any more, so delete them after the first build: %{files}.',
  leftToLuban: 'The %{format} code for %{target} in %{folder} is left to Luban. %{reason}',
  otherTarget: 'xlsx2json does not generate this code target.',
  customTemplates: 'The script uses custom templates or post-processing.',
  otherStyle: 'Its naming style differs from that of the other code in this config.',
  sharedFolder: 'Luban writes other code to the same folder.',
  withoutData: 'This config does not write the data that the code reads.',
  cannotCompare: 'The project has errors, so our code could not be compared with it.',
  otherFiles: 'None of the files there has a name that we would generate.',
  editedTemplates:
    'It seems to come from custom templates, as it has %{count:declaration|declarations} that we would not generate: %{first}.',
  loadsDifferently:
    'It seems to come from custom templates, as its manager does not load the tables in its constructor.',
  noFolder:
    '%{script} generates %{format} code, but its folder could not be read from the script. That code is left to the script.',
  afterBuild: "The config's afterBuild runs Luban for that code when the definitions have changed, which needs .NET.",
  unclearCommand:
    "Luban's command in %{scripts} has parts that are known only when it runs, so it is not in afterBuild. Run the script when the definitions change.",
} as const;
