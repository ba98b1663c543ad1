import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeMarket } from '../../demo/market.js';
import { Random } from '../../demo/random.js';
import { load } from '../../ingest/load.js';
import { Published } from '../../ledger/reading/published.js';
import { Store } from '../../store/store.js';
import { bmv, tempFolder } from '../support/cli.js';
import { TestMarket } from '../support/market.js';

describe.each([21, 22])('the generated market of seed %i', (seed) => {
  const INDICES = 'ipc,inmex,fibras,midcap,ipc-2x';
  let original, whole;
  const edited = (edit) => {
    const folder = tempFolder();
    for (const name of readdirSync(original)) {
      const [header, ...lines] = readFileSync(join(original, name), 'utf8').trimEnd().split('\n');
      writeFileSync(join(folder, name), `${[header, ...edit(lines, name)].join('\n')}\n`);
    }
    return folder;
  };
  async function replayed(input) {
    const market = new TestMarket();
    await load(market.store, { paths: [input] });
    await market.replay('2018-09', '2019-09', INDICES.split(','));
    return market;
  }
  /** A time zone takes a process of its own. */
  async function replayedIn(TZ, input) {
    const env = { BMV_STORE: tempFolder(), TZ, BMV_THREADS: '4' };
    for (const args of [
      ['load', input],
      ['replay', '--from', '2018-09', '--to', '2019-09', '--index', INDICES],
    ]) {
      expect(await bmv([...args, '--in-process'], { env })).toMatchObject({ code: 0 });
    }
    return new Published(Store.open(env.BMV_STORE));
  }
  beforeAll(async () => {
    original = tempFolder();
    writeMarket(original, { seed, from: '2017-11', to: '2019-09', series: 24, trades: 2 });
    whole = await replayed(original);
  });

  test('gives the same bytes with its rows in another order, in another time zone', async () => {
    const random = new Random(seed);
    const shuffle = (lines) =>
      lines
        .map((line) => [random.between(0, 1), line])
        .sort(([a], [b]) => a - b)
        .map(([, line]) => line);
    const other = await replayedIn(seed % 2 ? 'Pacific/Kiritimati' : 'America/Adak', edited(shuffle));
    // Objects are named by their hash.
    expect(other.store.objects.names()).toEqual(whole.store.objects.names());
  });

  test('gives the same earlier results without its later data', async () => {
    const cut = seed % 2 ? '2019-03-08' : '2019-05-31';
    const known = (lines, name) =>
      lines.filter((line) => {
        const cells = line.split(',');
        if (name === 'shares.csv') return (cells[4] || cells[0]) <= cut;
        return (name === 'securities.csv' ? cells[7] : /^\d{4}-/.test(cells[0]) ? cells[0] : cells[1]) <= cut;
      });
    const early = await replayed(
      edited((lines, name) => (name === 'bursatilidad.csv' ? [] : known(lines, name))),
    );
    expect(early.entries('ipc', 'reviews').map(({ name }) => name)).toEqual([
      '2018-09',
      '2018-12',
      '2019-03',
    ]);
    for (const index of INDICES.split(',')) {
      for (const { name } of early.entries(index, 'reviews'))
        expect(early.review(index, name)).toEqual(whole.review(index, name));
      expect(early.levels(index)).toEqual(whole.levels(index).filter(({ date }) => date <= cut));
    }
    for (const { name } of early.monthEnds()) expect(early.monthEnd(name)).toEqual(whole.monthEnd(name));
  });
});
