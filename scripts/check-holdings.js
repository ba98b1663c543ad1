// Holds "bmv trades --holdings" to a real tracker: NAFTRAC, on the day of its own list, has next to nothing to trade.
// check-real.js calls it with the folder of real data and a store that follows NAFTRAC's lists.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { openStore } from '../dist/index.js';

export async function checkHoldings(folder, root) {
  const store = openStore(root);
  for (const date of ['2019-01-31', '2019-10-31', '2020-07-31']) {
    const holdings = join(folder, 'as-downloaded/naftrac', `NAFTRAC_${date.replaceAll('-', '')}.csv`);
    const list = await store.trades('ipc@official', { holdings, date });
    const inPoints = (pesos) => (pesos / list.fund) * 10_000;
    // It would invest its cash, so that much of the purchases is no difference from the index.
    const traded = inPoints(Number(list.buys) + Number(list.sells) - Math.abs(list.cashBefore));
    const unpriced = list.untraded.filter(({ reason }) => reason === 'unpriced').map(({ series }) => series);
    console.log(
      `On ${date} NAFTRAC trades its ${inPoints(list.cashBefore).toFixed(1)} bp of cash and ${Math.abs(traded).toFixed(2)} bp more. Without prices: ${unpriced.join(', ')}.`,
    );
    assert.ok(list.fund > 1e10 && list.cash >= 0 && Math.abs(traded) < 1);
    assert.ok(
      unpriced.length > 0 &&
        unpriced.every((series) => list.warnings.join().includes(`${series} has no price`)),
    );
  }
}
