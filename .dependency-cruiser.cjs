module.exports = {
  forbidden: [{ name: 'no-circle', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    exclude: '^(node_modules|dist|bmv-demo|bench/\\.work|data)/',
    doNotFollow: 'node_modules',
  },
};
