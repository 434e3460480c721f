import type { Translation } from '../catalogue.js';

export const compare: Translation<'compare'> = {
  inOldVersion: '旧版本中：%{message}',
  noOldVersion: 'Git 中没有该工作簿的旧版本：%{reason}',
  noOldVersionHint: '请改为比较两个文件：`xlsx2json diff old.xlsx new.xlsx`。',
  gitNotRun: '无法运行 git：%{reason}',
  giveRevision: '请指定一个版本（如 HEAD 或 main），或两个工作簿。',
  outsideRepository: '它在仓库之外',
  otherRepository: '它在另一个仓库中，且该仓库不是子模块',
  ignoredByGit: '它被 git 忽略了',
  submoduleUnreadable: '无法读取该版本的子模块 %{path}',
  notInRepository: '项目不在 git 仓库中',
  notARevision: '%{name} 不是 git 版本',
  cannotList: '无法列出该版本的文件',
  cannotRead: '无法从 git 读取 %{file}',
  submoduleUnreadableHint: '请运行 `git submodule update --init`。',
};
