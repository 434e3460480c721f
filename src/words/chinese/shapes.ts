/** Of the shapes of outputs, and of the keywords that describe another exporter's cells. */
export const SHAPES = {
  'Type it like {0}.': '请按 {0} 的格式填写。',
  'it has {0} parts, and there is room for {1}': '它有 {0} 段，但最多只能有 {1} 段',
  '{0} is not a name and a value': '{0} 不是“名称加值”的形式',
  '{0} is not a known name': '{0} 不是已知的名称',
  '{0}The names are {1}. A new one has to be added, with its value, where these are listed.':
    '{0}现有的名称是 {1}。新名称需要连同它的值一起添加到这份列表中。',
};
