/** Of headers that have moved or lost a column. */
export const HEADERS = {
  'A row seems to have been deleted above the header: the names are in row {0}, and should be in row {1}':
    '表头上方似乎被删掉了一行：列名现在在第 {0} 行，应在第 {1} 行',
  "Undo that, or insert a row at the top. If all sheets are to be like this, remove that row's role from the convention's `rows`.":
    '请撤销该操作，或在顶部插入一行。如果所有表都要改成这样，请从 convention 的 `rows` 中去掉那一行。',
  'The header seems to have been sorted in with the records: the names are in row {0}, and should be in row {1}':
    '表头似乎和记录一起被排序了：列名现在在第 {0} 行，应在第 {1} 行',
  'Undo the sort, or move the header back. To sort, select only the records.':
    '请撤销排序，或把表头移回原处。排序时请只选中记录。',
  'A row seems to have been inserted above the header: the names are in row {0}, and should be in row {1}':
    '表头上方似乎插入了一行：列名现在在第 {0} 行，应在第 {1} 行',
  "Undo that, or move the header back up. If all sheets are to be like this, add 'skip' for that row to the convention's `rows`.":
    "请撤销该操作，或把表头移回原处。如果所有表都要改成这样，请在 convention 的 `rows` 中为那一行加上 'skip'。",
  'A row of the header seems to have been deleted: row {0} should be part of the header, but holds a record':
    '表头似乎被删掉了一行：第 {0} 行应属于表头，现在却是一条记录',
  "Undo that, or type the row again. If all sheets are to be like this, remove its role from the convention's `rows`.":
    '请撤销该操作，或重新填写那一行。如果所有表都要改成这样，请从 convention 的 `rows` 中去掉它。',
  'Row {0} looks like a row of types, but the convention has none': '第 {0} 行像是类型行，但 convention 中没有类型行',
  'To allow it, set the convention to rows: [{0}] and add such a row to all its sheets, or give this workbook a task with that convention. Otherwise delete the row.':
    '如要使用类型行，请把 convention 改为 rows: [{0}] 并给它的所有表都加上这一行，或为这个工作簿单独建一个使用该 convention 的任务。否则请删除这一行。',
  'Row {0} seems to have been inserted into the header: row {1} should be the first record, but looks like a header row':
    '表头中似乎插入了第 {0} 行：第 {1} 行应是第一条记录，现在却像表头',
  "Delete that row. If all sheets are to have it, add 'skip' for it to the convention's `rows`.":
    "请删除那一行。如果所有表都需要它，请在 convention 的 `rows` 中为它加上 'skip'。",
  'A cell of the header is merged with the record in row {0}': '表头的一个单元格与第 {0} 行的记录合并了',
  "Unmerge it, and type the record's value again.": '请取消合并，并重新填写该记录的值。',
  'A column seems to have been deleted: {0} is in column {1}, but the data should start in column {2}':
    '似乎有一列被删掉了：{0} 现在在 {1} 列，而数据应从 {2} 列开始',
  "Undo that, or insert a column at the left. If all sheets are to be like this, change the convention's `firstColumn`.":
    '请撤销该操作，或在最左侧插入一列。如果所有表都要改成这样，请修改 convention 的 `firstColumn`。',
  'A column seems to have been inserted before the marks: they are in column {0}, and should be in column {1}':
    '标记列之前似乎插入了一列：标记现在在 {0} 列，应在 {1} 列',
  'A column seems to have been deleted before the marks: they are in column {0}, and should be in column {1}':
    '标记列之前似乎被删掉了一列：标记现在在 {0} 列，应在 {1} 列',
  "Undo that, or move the marks back. If all sheets are to be like this, change the convention's `markColumn` and `firstColumn`.":
    '请撤销该操作，或把标记移回原处。如果所有表都要改成这样，请修改 convention 的 `markColumn` 和 `firstColumn`。',
  'If a row was inserted or deleted above the records, undo that. The rows should be: {0}. If this sheet is no table, start its name with #.':
    '如果在记录上方插入或删除了行，请撤销。各行应为：{0}。如果这个工作表不是配置表，请让它的名字以 # 开头。',
  'If that was a mistake, type the header {0} again. The game no longer finds that field.':
    '如果是误操作，请重新填写列名 {0}。游戏将读不到这个字段。',
  'The names in the header seem to have been swapped or shifted: the values of {0} now stand under {1}':
    '表头中的列名似乎被对调或错位了：{0} 的值现在位于 {1} 之下',
  'If that was a mistake, undo it. To move a column, move its header and its values together.':
    '如果是误操作，请撤销。移动一列时，请把表头和数据一起移动。',
  'A row seems to have been added to the header: row {0} should be the first record, but looks like a header row':
    '表头似乎多了一行：第 {0} 行应是第一条记录，却像是表头行',
  'Undo that, or type the header again.': '请撤销该操作，或重新输入表头。',
  '{0} If the sheet is right as it is, delete its output and build again.':
    '{0}如果工作表本来就该如此，请删除它的输出文件后重新构建。',
  "Delete the added row. If all sheets are to have it, add 'skip' for it to the convention's `rows`.":
    "请删除多出的那一行。如果所有工作表都应有这一行，请在约定的 `rows` 中为它加上 'skip'。",
  'The column {0} has no mark any more, and now also goes to the target {1}':
    '{0} 列的标记不见了，现在也会输出到目标 {1}',
  'If that was a mistake, type its mark again before the output is shipped.':
    '如果是误操作，请在发布输出文件之前重新填写标记。',
  'The column {0} has been renamed to {1}': '{0} 列被改名为 {1}',
  'The column {0} has disappeared from all {1} records that had it': '{0} 列从原本有它的全部 {1} 条记录中消失了',
  'All its cells are empty now. If that was a mistake, undo it.': '这一列的单元格现在全是空的。如果是误操作，请撤销。',
  'The values of the column {0} have changed their type, as from {1} to {2}': '{0} 列的值变了类型，例如从 {1} 变为 {2}',
  "Check the column's type. The game may not be able to read these values.":
    '请检查这一列的类型。游戏可能无法读取这些值。',
  'A schema describes the whole output: put this one under "items", beside "type": "array".':
    'schema 描述的是整个输出：请把它放到 "items" 之下，并加上 "type": "array"。',
  'This column has no header, and the sheet has no {0}, which the schema has in this place':
    '这一列没有列名，而 schema 中位于此处的 {0} 在表里不存在',
  'Type the header again, or take the column out of the schema.': '请重新填写列名，或把这一列从 schema 中去掉。',
  'The new first record, {0}, looks like a row of captions': '新的第一条记录 {0} 看起来像一行说明文字',
  'If a row was inserted into the header, delete that row.': '如果在表头中插入了一行，请删除那一行。',
};
