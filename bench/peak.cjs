// Preloaded into a measured process: it writes its peak memory in KiB and its CPU time in µs to descriptor 3 as it ends.
const { readFileSync, writeSync } = require('node:fs');

process.on('exit', () => {
  // Unlike maxRSS, this does not count the memory of the parent from before the exec.
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
  const { user, system } = process.cpuUsage();
  if (require('node:worker_threads').isMainThread) writeSync(3, `${peak} ${user + system}`);
});
