/** Of settling a merge's conflicts. */
export const RESOLVE = {
  'The result does not have these values of {0}: {1}': '合并结果中没有 {0} 的这些值：{1}',
  'The cell is where that side has them.': '所示单元格是它们在那一方的位置。',
  'The merge would lose these values of {0}: {1}': '合并会丢失 {0} 的这些值：{1}',
  'the incoming changes': '传入的修改',
  '{0} is merged, but git has not added it': '{0} 已合并，但 git 未能暂存它',
  'Links to it have not been changed. That side has its old id in {0}, and may use it in other workbooks.':
    '指向它的引用没有改动。那一方在 {0} 中用了旧 id，其他工作簿中也可能用到。',
  'Links to it have not been changed. Check whether that side uses its old id in other workbooks.':
    '指向它的引用没有改动。请检查那一方是否在其他工作簿中用了旧 id。',
  'The new record {0} of {1} now has the id {2}': '{1} 的新记录 {0} 现在的 id 是 {2}',
  'The workbook was edited after git stopped, and was merged as the version of {0}':
    '工作簿在 git 停下之后被编辑过，已作为 {0} 的版本合并',
  'If you edited a copy of the other version, the changes of {0} are missing.':
    '如果你编辑的是另一方版本的副本，结果中就缺少 {0} 的修改。',
  'the revert of {0}': '对 {0} 的撤销',
  'Keep both, and give the record of {0} the id {1}': '两条都保留，并把 {0} 的记录的 id 改为 {1}',
  'Take the version of {0}': '采用 {0} 的版本',
  'Type a number and press Enter, or q to stop.': '请输入序号并回车，或输入 q 退出。',
  'Both sides have added the record {0}': '双方都新增了记录 {0}',
  'Both sides have changed the column {0} of the record {1}': '双方都修改了记录 {1} 的 {0} 列',
  'Keep it with `git add`, or delete it with `git rm`.': '用 `git add` 保留它，或用 `git rm` 删除它。',
  'The workbook was deleted by {0}': '这个工作簿已被 {0} 删除',
  '{0}: "ours" is {1}, and "theirs" is {2}.': '{0}：“ours”是 {1}，“theirs”是 {2}。',
  'Git has no conflict in this file': '这个文件在 git 中没有冲突',
  '`git status` lists the files that have one.': '`git status` 会列出有冲突的文件。',
  'No workbook has a conflict.': '没有工作簿存在冲突。',
  'The workbooks are added to git. Now finish the merge or the rebase as usual.':
    '工作簿已暂存到 git。现在请照常完成合并或变基。',
  'To settle the conflicts one by one, run: {0}': '要逐个解决冲突，请运行：{0}',
  before: '原来',
};
