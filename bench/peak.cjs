// Loaded into every measured process: tells the benchmark its peak memory, in KiB.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { existsSync, readFileSync, writeSync } = require('node:fs');
    // On Linux, maxRSS starts from that of the parent.
    const own =
      existsSync('/proc/self/status') && /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1];
    writeSync(3, own || String(process.resourceUsage().maxRSS));
  });
}
