export const watch = {
  viteUsesDaemon: 'xlsx2json is running already, so that daemon builds the data and shows its problems.',
  watcherFailedHint: 'Saves are still found by the rescan, a second or two later. --poll finds them sooner.',
  watcherFailed: 'The file watcher failed: %{reason}',
  holder: 'process %{pid}, since %{since}',
  alreadyRunningHint: 'Use that one, or stop it first. `xlsx2json --once` can run at the same time.',
  silentHolder: 'a process that does not answer',
  alreadyRunning: 'A daemon is already running on this config: %{holder}',
  lastConfigStays: 'The last good config stays in use.',
} as const;
