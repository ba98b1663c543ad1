import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runLoad } from '../../runtime/load.js';
import { Store } from '../../store/store.js';
import { folderWith, tempFolder } from '../support/cli.js';
import {
  bmvOn,
  keepHistory,
  loadedMarket,
  serverOf,
  storedBytes,
  succeed,
  until,
  withClient,
} from '../support/temporal.js';

test('a load is a workflow that stores the bytes of an in-process one, and a refused one fails with every bad row', async () => {
  const { market, store: expected } = await loadedMarket({ from: '2019-01', to: '2019-02' });
  const store = Store.openOrCreate(join(tempFolder(), 'store')).root;
  const server = await serverOf(store);
  await succeed(store, ['load', market]);
  expect(storedBytes(store)).toEqual(storedBytes(expected));

  const rows = Array.from({ length: 20 }, (_, i) => `2019-01-02,UNKNOWN${i},10,100`);
  const bad = folderWith({ 'daily.csv': ['date,series,close,volume', ...rows].join('\n') });
  expect(await bmvOn(store, ['load', bad])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/line 2,.*line 21,/s),
  });
  expect(storedBytes(store)).toEqual(storedBytes(expected));

  // Each path is some 3,000 characters long, so together they pass Temporal's 2 MB.
  const fx = folderWith({ 'fx.csv': 'date,rate\n2019-01-02,19.5\n' });
  const paths = Array(800).fill(`${fx}/${'./'.repeat(1500)}fx.csv`);
  const caller = { signal: new AbortController().signal, notify: () => undefined };
  expect(await runLoad(Store.open(store), { paths }, caller)).toMatchObject({
    files: [{ table: 'fx', rows: 1 }],
  });

  const byStatus = {};
  await until('both loads to be listed', () =>
    withClient(server, async (client) => {
      for await (const { type, status, workflowId } of client.workflow.list())
        if (type === 'loadFiles') byStatus[status.name] = workflowId;
      return byStatus.COMPLETED && byStatus.FAILED;
    }),
  );
  await keepHistory('load', server, byStatus.COMPLETED);
});
