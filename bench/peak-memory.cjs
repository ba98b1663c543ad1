// Preloaded into a measured process. Worker threads load it too, and the main thread writes last.
process.on('exit', () => {
  const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');
  // On Linux, maxRSS starts from the size of the parent process.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  const kilobytes = /VmHWM:\s+(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS;
  writeFileSync(process.env.BENCH_PEAK, String(kilobytes));
});
