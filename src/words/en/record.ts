export const record = {
  typeLink: 'link to %{table}',
  typeBoolean: 'yes or no',
  typeInteger: 'whole number',
  typeNumber: 'number',
  typeText: 'text',
  typeDate: 'date',
  typeEnum: 'choice',
  typeFlags: 'several choices',
  typeList: 'list',
  typeListOf: 'list (%{item})',
} as const;
