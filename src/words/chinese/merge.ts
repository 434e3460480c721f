export const MERGE = {
  'Merged into {0}.': '已合并到 {0}。',
  'Not merged: {0} is as it was.': '未合并：{0} 保持原样。',
  'number format': '数字格式',
  font: '字体',
  fill: '填充',
  border: '边框',
  alignment: '对齐方式',
  protection: '保护设置',
  'charts or pictures': '图表或图片',
  comments: '批注',
  macros: '宏',
  'pivot tables': '数据透视表',
  'dynamic array or picture': '动态数组或图片',
  'The row {0}': '行 {0}',
  'The column {0}': '列 {0}',
  'The sheet': '该工作表',
  'Both sides have added {0}: base has none, ours {1}, theirs {2}':
    '双方都新增了 {0}：原版没有，我方为 {1}，对方为 {2}',
  'The cell was changed twice: base {0}, ours {1}, theirs {2}':
    '双方都修改了此单元格：原版为 {0}，我方为 {1}，对方为 {2}',
  '{0} was edited on one side and deleted on the other: base {1}, ours {2}, theirs {3}':
    '{0} 被一方修改、被另一方删除：原版为 {1}，我方为 {2}，对方为 {3}',
  'The sheet was renamed twice: base {0}, ours {1}, theirs {2}':
    '双方都重命名了工作表：原版为 {0}，我方为 {1}，对方为 {2}',
  'The name {0} was changed twice: base {1}, ours {2}, theirs {3}':
    '双方都修改了名称 {0}：原版为 {1}，我方为 {2}，对方为 {3}',
  'The formula ={0} of {1} uses cells that the other side has deleted or sorted apart':
    '{1} 的公式 ={0} 引用了被另一方删除或因排序而分散的单元格',
  'The name {0} stands for cells that the other side has deleted or sorted apart':
    '名称 {0} 指向被另一方删除或因排序而分散的单元格',
  'Each side has given the cell another {0}': '双方为此单元格设置了不同的{0}',
  'Each side has put the rows, columns or sheets in an order of its own': '双方对行、列或工作表做了不同的排序',
  'One side has put cells inside this array formula': '一方在此数组公式的区域内插入了单元格',
  'This row of {0} has no key, and the other side has changed the rows that it belongs to':
    '{0} 的这一行没有主键，而另一方改动了它所属的行',
  'Both sides have edited this sheet, and {0} has moved cells that no key or name identifies':
    '双方都编辑了此工作表，且 {0} 移动了没有主键或列名可识别的单元格',
  'Both sides have changed the {0} of this sheet': '双方都修改了此工作表的 {0}',
  'One side has deleted the sheet, and the other has changed its {0}': '一方删除了工作表，另一方修改了它的{0}',
  'Their change to the {0} cannot be carried over': '对方对{0}的修改无法合并过来',
  'One side has deleted the cell, and the other has changed its comment to {0}':
    '一方删除了该单元格，另一方把它的批注改为 {0}',
  'The comment was changed twice: base {0}, ours {1}, theirs {2}':
    '双方都修改了此批注：原版为 {0}，我方为 {1}，对方为 {2}',
  'Both sides have changed the picture, chart or shape {0}': '双方都修改了图片、图表或形状 {0}',
  'Both sides have changed the {0} of the workbook': '双方都修改了工作簿的{0}',
  'The merged cells {0} would cover cells that the other side has filled or moved there':
    '合并单元格 {0} 将盖住另一方填写或移入的单元格',
  'The merged cells {0} and {1} would overlap': '合并单元格 {0} 与 {1} 将会重叠',
  'Each side has given the cells {0} another validation': '双方为单元格 {0} 设置了不同的数据验证',
  '{0} names a Table or column that the other side has removed': '{0} 引用了另一方已删除的表格或列',
  'The Table {0} would have no rows': '表格 {0} 将没有数据行',
  'The Table {0} would have two columns named {1}': '表格 {0} 将有两列都名为 {1}',
  'The Table {0} would overlap merged cells or another Table': '表格 {0} 将与合并单元格或另一个表格重叠',
  'No sheet would be visible': '将没有任何可见的工作表',
  'form controls': '窗体控件',
  'They have deleted cells that our {0} need': '对方删除了我方的{0}所需的单元格',
  'A column without a header would lie inside the Table {0}': '表格 {0} 中将出现没有表头的列',
  'One side counts dates from 1904, and the other from 1900': '一方使用 1904 日期系统，另一方使用 1900 日期系统',
  'Both sides have added a row that starts like this one': '双方都新增了开头与此行相同的一行',
  '{0} was deleted by {1}, so the new values that {2} has in it are left out: {3}':
    '{0} 已被 {1} 删除，因此 {2} 在其中新增的值未被保留：{3}',
  'If they are still needed, type them in again.': '如果仍然需要这些值，请重新输入。',
  '{0} may have become {1} in {2}, and the other side has deleted it or given it new values':
    '{0} 在 {2} 中可能已改为 {1}，而另一方删除了它或为它填写了新值',
  'Each side has removed another of the rows with the key {0}, so none would be left':
    '双方各自移除了主键为 {0} 的不同行，合并后将一行不剩',
  'Each side has given {0} to another record or column, so the result would have it twice':
    '双方把 {0} 用在了不同的记录或列上，合并后它将出现两次',
  'Both sides have changed the rows of the record {0}: base {1}, ours {2}, theirs {3}':
    '双方都修改了记录 {0} 的各行：原版为 {1}，我方为 {2}，对方为 {3}',
  'No sheet would be left': '合并后将不剩任何工作表',
  'Two sheets would have this name': '将有两个工作表使用此名称',
  'Settled for {0}.': '已采用 {0} 的版本。',
  'Make the two agree, or merge again with --prefer ours or --prefer theirs.':
    '请让双方一致，或加上 --prefer ours（我方）或 --prefer theirs（对方）重新合并。',
  'Undo that change on one side, merge again, and then redo it in Excel.':
    '请在一方撤销该修改，重新合并，然后在 Excel 中重做。',
  'Only .xlsx, .xlsm and .csv can be merged, and this is another format':
    '只能合并 .xlsx、.xlsm 和 .csv，而此文件是其他格式',
  'Save it as .xlsx on both sides, or merge it by hand.': '请双方都另存为 .xlsx，或手动合并。',
  'The three versions are not of one format': '三个版本的格式不一致',
  'A what-if data table cannot be merged': '无法合并模拟运算表',
  'The sheet {0} is of a kind that cannot be merged': '工作表 {0} 的类型无法合并',
  'Merge this workbook by hand.': '请手动合并此工作簿。',
  'The merged workbook does not read back as it should': '合并后的工作簿读回的内容与预期不符',
  'Nothing was written. If the file is text, its encoding may lack a character of theirs.':
    '未写入任何内容。如果是文本文件，其编码可能无法表示对方的某个字符。',
  '{0} lost the saved result, as the inputs may have changed': '{0} 的输入可能已改变，已保存的结果被清除',
  'Open the workbook and save it once. Until then a build refuses those cells.':
    '请打开工作簿并保存一次。在此之前，构建会拒绝这些单元格。',
} as const;
