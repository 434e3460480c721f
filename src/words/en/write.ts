export const write = {
  failed: 'The file cannot be written: %{reason}',
  retryHint: 'The daemon will try again automatically.',
  readOnly: 'it is read-only',
  readOnlyHint: 'Check it out in your version control system, such as Perforce, or clear its read-only flag.',
  isFolder: 'a folder has that name',
  diskFull: 'the disk is full',
  quotaUsedUp: 'the disk quota is used up',
  folderNotWritable: 'its folder is not writable',
  notPermitted: 'another program has it open, or you do not have permission to change it',
  inUse: 'another program has it open',
  folderIsFile: 'there is a file where its folder should be',
  differsAtByte: 'it differs from byte %{byte} on',
  differsAtLine: 'line %{line} has %{found}, and would have %{wanted}',
  endOfFile: 'the end of the file',
  invalidGoName:
    'Go cannot load a property named %{name}, because it contains a comma, a quote or a symbol outside ASCII',
} as const;
