import type { Translation } from '../catalogue.js';

export const write: Translation<'write'> = {
  failed: '无法写入文件：%{reason}',
  retryHint: '守护进程会自动重试。',
  readOnly: '文件是只读的',
  readOnlyHint: '请在 Perforce 等版本管理工具中签出该文件，或去掉它的只读属性。',
  isFolder: '已有同名文件夹',
  diskFull: '磁盘已满',
  quotaUsedUp: '磁盘配额已用完',
  folderNotWritable: '所在文件夹不可写',
  notPermitted: '文件被其他程序占用，或没有修改权限',
  inUse: '文件被其他程序占用',
  folderIsFile: '路径中本应是文件夹的位置有一个同名文件',
  differsAtByte: '从第 %{byte} 个字节起不同',
  differsAtLine: '第 %{line} 行现在是 %{found}，应为 %{wanted}',
  endOfFile: '文件末尾',
  invalidGoName: 'Go 无法加载名为 %{name} 的字段，因为它含有逗号、引号或 ASCII 以外的符号',
};
