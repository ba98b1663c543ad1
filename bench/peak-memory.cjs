// Preloaded into a measured process. Worker threads load it too, and the main thread writes last.
process.on('exit', () => {
  process
    .getBuiltinModule('node:fs')
    .writeFileSync(process.env.BENCH_PEAK, String(process.resourceUsage().maxRSS));
});
