// The program that liquidity.ts runs: it measures one month-end and prints it, or why it cannot.
import { liquidityOf } from '../../analysis/deferred.js';
import { ask } from '../../ledger/reading/gate.js';
import { Refusal } from '../../methodology/errors.js';
import { Store } from '../../store/store.js';

const [root = '', month = '', asOf, version] = process.argv.slice(2);
try {
  const { answer } = await ask({ store: Store.open(root), asOf: Number(asOf) }, (published) =>
    liquidityOf(published, month, Number(version) || undefined),
  );
  process.stdout.write(JSON.stringify(answer));
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  process.stdout.write(JSON.stringify({ refusal: error.message }));
}
