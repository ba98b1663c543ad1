// What Temporal will not do must end in a reason. The store's path has every character that is special in a URL.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readSettings } from '../../runtime/settings.js';
import { storeIdentity } from '../../store/running/server.js';
import { Store } from '../../store/store.js';
import { tempFolder } from '../support/cli.js';
import { ended } from '../support/schedules.js';
import { bmvOn, configure, sharedWorker, start, withClient } from '../support/temporal.js';

const parent = tempFolder();
const store = join(parent, 'desk #1 a?b %41');
const inbox = { checkEvery: '300ms', deadline: '1s' };

let worker;
beforeAll(async () => {
  Store.openOrCreate(store);
  configure(store, { inbox });
  worker = await sharedWorker(store);
});

test("the dev server's database is in the store, and nothing is beside it", () => {
  expect(existsSync(join(store, 'server', 'temporal.db'))).toBe(true);
  expect(readdirSync(parent)).toEqual([basename(store)]);
});

test('a run whose workflow throws, or whose task keeps failing, ends and is named by the check', async () => {
  const opened = Store.open(store);
  const { steps, timeZone } = readSettings(opened);
  // As a schedule of an earlier release may hold them. The SDK throws on the first, and the server rejects the second.
  const retries = { close: { initialInterval: 120_000 }, review: { backoffCoefficient: 0.5 } };
  await withClient(worker, async ({ workflow }) => {
    for (const [schedule, retry] of Object.entries(retries)) {
      await workflow.start('scheduledRun', {
        workflowId: `bmv-${schedule}-1`,
        taskQueue: 'bmv',
        workflowTaskTimeout: '1s',
        args: [
          { schedule, store: storeIdentity(opened), timeZone },
          { ...steps, retry: { ...steps.retry, ...retry } },
        ],
      });
    }
  });
  await ended(store, 2);
  const { code, stdout } = await bmvOn(store, ['status', '--check']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/close.* failed: .*maximumInterval cannot be less than its initialInterval/);
  expect(stdout).toMatch(/review.* failed: Its workflow could not go on .*BackoffCoefficient/);
});

test("a schedule that Temporal refuses is refused with Temporal's reason", async () => {
  configure(store, { inbox, schedules: { close: { cron: '0 25 * * *' } } });
  expect(await start(store, ['schedule', 'apply']).ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/refused the schedule close \(cron "0 25 \* \* \*".*\): .*Hour/),
  });
});
