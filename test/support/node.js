/** Node's flags for tests. With every core busy and most code run briefly, V8's background work costs more than it saves. */
export const BUSY_CORES = ['--single-threaded-gc', '--no-turbo-inlining'];
