// How the IPC's caps from 2024 are told. test/methodology/least-squares.test.ts has their weights.
import { beforeAll, describe, expect, test } from 'vitest';
import { explainSeries } from '../../analysis/explain/series.js';
import { weightPath } from '../../cli/answers/weight-path.js';
import { bmv } from '../support/cli.js';
import { BILLION, many, marketOf } from '../support/market.js';

describe('through their phase-in', () => {
  // One of 30%, four of 10% and fifteen of 2%.
  const series = {
    BIG: { cap: 300 * BILLION },
    ...many('M', 4, () => ({ cap: 100 * BILLION })),
    ...many('S', 15),
  };
  let market;
  beforeAll(async () => {
    market = await marketOf({ from: '2023-02', to: '2024-06', series });
    await market.replay('2023-09', '2024-06', ['ipc', 'ipc-2x']);
  });

  test('a weight is explained step by step', async () => {
    const path = async (review, code) =>
      weightPath((await explainSeries(market, 'ipc', review, code)).weight);
    expect(await path('2024-06', 'BIG')).toContain('scaled down to its cap of 15.00%');
    expect(await path('2024-06', 'S01')).toContain('scaled up (x 1.8333)');
    expect(await path('2024-06', 'M01')).toContain(
      'scaled down (x 0.7500) so that the five largest add up to 45%',
    );
    expect(await path('2024-03', 'BIG')).toMatch(/Phased in +18.5526% +50% of the way there from 22.1053%/);
  });

  test('each command says once that they are inferred, and none says so of earlier results', async () => {
    const said = async (...args) => {
      const { stdout, stderr, code } = await bmv([...args, '--store', market.store.root]);
      expect(code).toBe(0);
      return (stdout + stderr).split('are inferred').length - 1;
    };
    const counts = await Promise.all([
      said('show', 'review', 'ipc', '2024-03'),
      said('show', 'watchlist', 'ipc'),
      said('show', 'levels', 'ipc-2x'),
      said('explain', 'ipc', '2024-06', 'BIG'),
      said('diff', 'ipc', '2024-03', '2024-06'),
      said('trades', 'ipc', '2024-06', '--fund', '1bn'),
      said('export', 'opening', 'ipc'),
      said('replay', '--from', '2023-09', '--to', '2024-06', '--index', 'ipc', '--in-process'),
      said('calendar', 'ipc', '2025'),
      said('calendar', 'ipc', '2023'),
      said('show', 'review', 'ipc', '2023-12'),
      said('show', 'levels', 'ipc', '--to', '2024-03-15'),
    ]);
    expect(counts).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]);
  });
});

test('an explanation names the members that one ties with', async () => {
  const sized = (prefix, count, billions) => many(prefix, count, () => ({ cap: billions * BILLION }));
  const tying = { ...sized('L', 4, 120), ...sized('M', 2, 60), ...sized('S', 20, 20) };
  const market = await marketOf({ from: '2026-02', to: '2026-09-02', series: tying });
  await market.runReview('2026-09', ['ipc']);
  const { weight } = await explainSeries(market, 'ipc', '2026-09', 'M01');
  expect(weightPath(weight)).toMatch(/6.0989% +tied with M02 at/);
});
