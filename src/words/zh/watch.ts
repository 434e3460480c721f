import type { Translation } from '../catalogue.js';

export const watch: Translation<'watch'> = {
  viteUsesDaemon: 'xlsx2json 已在运行，将由该守护进程导表并显示问题。',
  watcherFailedHint: '定期扫描仍会发现保存的文件，只是会晚一两秒。使用 --poll 可以更快发现。',
  watcherFailed: '文件监视失败：%{reason}',
  holder: '进程 %{pid}，启动于 %{since}',
  alreadyRunningHint: '请直接使用它，或先将它停止。`xlsx2json --once` 可以与它同时运行。',
  silentHolder: '一个没有响应的进程',
  alreadyRunning: '已有守护进程在使用这个配置文件：%{holder}',
  lastConfigStays: '将继续使用上一份有效的配置文件。',
};
