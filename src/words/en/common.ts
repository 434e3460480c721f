export const common = {
  andMore: '%{items} and %{count:more}',
  didYouMean: 'Did you mean %{name}?',
  withContext: '%{text} (%{context})',
  tooLargeForNode: 'The data is larger than Node can hold as one string or array',
  tooLargeForNodeHint: 'Look for a typo in an array index, or split the sheet.',
  internalError: 'The conversion stopped: %{reason}',
  internalErrorHint: 'This is a bug in xlsx2json, not in your data. Please report it, with the workbook if you can.',
  overLimit: '%{what}, which is over the limit of %{limit:} (limits.%{name})',
  overLimitHint: 'If that is intended, raise limits.%{name} in the config.',
} as const;
