/** Of the shapes of outputs, and of the keywords that describe another exporter's cells. */
export const SHAPES = {
  'Type it like {0}.': '请按 {0} 的格式填写。',
  'it has {0} parts, and there is room for {1}': '它有 {0} 段，但最多只能有 {1} 段',
  '{0} is not a name and a value': '{0} 不是“名称加值”的形式',
  '{0} is not a known name': '{0} 不是已知的名称',
  '{0}The names are {1}. A new one has to be added, with its value, where these are listed.':
    '{0}现有的名称是 {1}。新名称需要连同它的值一起添加到这份列表中。',
  'There is no column {0} to write to an output': '没有可写入输出文件的 {0} 列',
  'it returned neither text nor bytes': '它返回的既不是文本也不是字节',
  "Fix the output's `render` in the config, or the data that it fails on.":
    '请修改配置中该输出的 `render`，或修改导致它失败的数据。',
  'The render function failed: {0}': 'render 函数失败：{0}',
  'it has no column {0}': '它没有 {0} 列',
  "Check the task's `children` and `key`.": '请检查任务的 `children` 和 `key`。',
  'Give each table a file of its own.': '请让每张表使用各自的文件。',
  "Use one of {0}, or state the format: { path, format: 'json' }.":
    "请使用 {0} 之一，或写明格式：{ path, format: 'json' }。",
  "Name the key column, as in key: 'id'.": "请指定主键列，例如 key: 'id'。",
  'The filters are {0}.': '可用的过滤器有 {0}。',
};
