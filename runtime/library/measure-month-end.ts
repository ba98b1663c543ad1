// The program that liquidity.ts runs: it measures one month-end and prints it, or why it cannot.
import { measureDeferred } from '../../analysis/deferred.js';
import { Published } from '../../ledger/reading/published.js';
import { Refusal } from '../../methodology/errors.js';
import { Store } from '../../store/store.js';

const [root = '', month = '', dataVersion] = process.argv.slice(2);
try {
  const [monthEnd] = await measureDeferred(new Published(Store.open(root)), [month], Number(dataVersion));
  process.stdout.write(JSON.stringify(monthEnd));
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  process.stdout.write(JSON.stringify({ refusal: error.message }));
}
