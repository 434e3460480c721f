import type { Translation } from '../catalogue.js';

export const common: Translation<'common'> = {
  andMore: '%{items}，另有 %{count:项}',
  didYouMean: '是不是想写 %{name}？',
  withContext: '%{text}（%{context}）',
  tooLargeForNode: '数据太大，超出了 Node 单个字符串或数组的上限',
  tooLargeForNodeHint: '请检查数组下标是否写错，或拆分这张工作表。',
  internalError: '导表中断：%{reason}',
  internalErrorHint: '这是 xlsx2json 的缺陷，不是数据的问题。请向我们反馈，最好附上工作簿。',
  overLimit: '%{what}，超出了上限 %{limit:}（limits.%{name}）',
  overLimitHint: '如果确实需要，请在配置文件中调高 limits.%{name}。',
  noValue: '空值',
  stoppedWithDaemon: '已随守护进程一起停止',
  timedOut: '耗时超过 %{limit} 毫秒（limits.%{name}）',
  twoCellsAtOnePlace: '工作簿已损坏：%{cell} 处有两个单元格',
  saveAgainInExcel: '请用 Excel 打开并重新保存。',
  pathTooDeep: '路径 %{path} 的层级过多',
  largeIndex: '%{path} 的下标过大',
  invalidPath: '%{path} 不是有效的键路径：%{reason}',
  invalidPathHint: '请写成 drops[0].id 的形式。',
  unclosedBracket: '[ 没有闭合',
  indexNotInteger: '方括号中必须是整数',
};
