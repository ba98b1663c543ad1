import { beforeAll, describe, expect, test } from 'vitest';
import { listFindings } from '../../analysis/findings.js';
import { Random } from '../../demo/random.js';
import { revert } from '../../ingest/versions.js';
import { generated } from '../support/generated.js';
import { calendar, TestMarket } from '../support/market.js';

const THRESHOLD = 0.0025;
const round = (value) => Number(value.toFixed(4));

/** Each gives the rows that put one error into a member's data on a day. */
const ERRORS = {
  'a count in the wrong unit': ({ count, pick }) => ({ shares: [count(pick([1000, 0.001, 10]))] }),
  'a float with a slipped point': ({ count, pick }) => ({ shares: [count(1, pick([0.1, 0.01]))] }),
  'a count ahead of its split': ({ count, event, closesFrom, day, pick }) => {
    const ratio = pick([1.2, 2, 5]);
    const date = calendar.shift(day, 3);
    return {
      shares: [count(ratio)],
      events: [event('split', { date, ratio })],
      daily: closesFrom(date, 1 / ratio),
    };
  },
  'a count behind its split': ({ count, event, closesFrom, day }) => ({
    shares: [count(1)],
    events: [event('split', { ratio: 1.25 })],
    daily: closesFrom(day, 0.8),
  }),
  'a split that is not recorded': ({ closesFrom, day, pick }) => ({
    daily: closesFrom(day, pick([0.5, 0.1, 4])),
  }),
  'a split that never happened': ({ event, pick }) => ({
    events: [event('split', { ratio: pick([1.25, 2, 0.1]) })],
  }),
  'one close in another unit': ({ closesFrom, day, pick }) => ({
    daily: closesFrom(day, pick([100, 0.1, 19])).slice(0, 1),
  }),
  'one close mistyped': ({ closesFrom, day, pick }) => ({
    daily: closesFrom(day, pick([0.82, 1.18])).slice(0, 1),
  }),
  'a payment ten times too large': ({ event, close, pick }) => ({
    events: [event(pick(['dividend', 'special_dividend', 'capital_return']), { amount: round(close * 0.2) })],
  }),
  'a payment in the wrong currency': ({ event, close }) => ({
    events: [event('dividend', { amount: round(close * 0.015), currency: 'USD' })],
  }),
  'one payment under two types': ({ event, close, closesFrom, day }) => ({
    events: ['dividend', 'special_dividend'].map((type) => event(type, { amount: round(close * 0.08) })),
    daily: closesFrom(day, 0.92),
  }),
  'rights with the ratio inverted': ({ event, close, closesFrom, day }) => ({
    events: [event('rights', { ratio: 5, price: round(close / 2) })],
    daily: closesFrom(day, 1.1 / 1.2),
  }),
  'a merger price in another unit': ({ event, close, pick }) => ({
    events: [event('merger', { price: round(close * pick([100, 0.05])) })],
  }),
  'a delisting of a series that trades on': ({ event }) => ({ events: [event('delisting')] }),
  'a conversion with the ratio inverted': ({ event, closesFrom, day, series }) => ({
    securities: [{ series: 'NEW', issuer: 'NEW', type: 'equity', listed_on: day }],
    events: [event('conversion', { ratio: 0.5, other: 'NEW' })],
    daily: closesFrom(day, 0.5).map((row) => ({ ...row, series: row.series.replace(series, 'NEW') })),
  }),
  'a spin-off at ten times its ratio': ({ event, closesFrom, day }) => ({
    securities: [{ series: 'NEW', issuer: 'NEW', type: 'equity', listed_on: day }],
    events: [event('spin_off', { ratio: 5, other: 'NEW' })],
    daily: [...closesFrom(day, 0.9), ...closesFrom(day, 0.2).map((row) => ({ ...row, series: 'NEW' }))],
  }),
  'a dead feed': ({ closesFrom, day, close }) => ({
    daily: closesFrom(day, 1).map((row) => ({
      ...row,
      close,
      volume: 0,
      value: 0,
      cross_volume: 0,
      cross_value: 0,
    })),
  }),
  'an exchange rate with a slipped point': ({ day, pick }) => ({
    fx: [{ date: day, rate: pick([190, 1.9]) }],
  }),
};

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);

describe.each(Array.from({ length: Number(process.env.SEEDS ?? 1) }, (_, i) => FIRST_SEED + i))(
  'the generated market of seed %i',
  (seed) => {
    const random = new Random(seed);
    let tables, market, sound, members;
    const replay = (more = {}) => market.replay('2018-09', '2018-12', ['ipc'], more);
    const figures = () => ({
      levels: ['MXN', 'USD'].flatMap((currency) =>
        market.levels('ipc', currency).map(({ tr }) => Number(tr)),
      ),
      weights: market.entries('ipc', 'reviews').map(({ name }) => market.weights('ipc', name)),
    });
    beforeAll(async () => {
      tables = generated({ seed, from: '2018-01', to: '2018-12', series: 40 });
      market = new TestMarket();
      await market.load(tables);
      await replay({ strict: true });
      sound = figures();
      const eventful = new Set(
        tables.events.filter(({ type }) => type !== 'dividend').map(({ series }) => series),
      );
      members = Object.keys(sound.weights[0])
        .filter((series) => !eventful.has(series))
        .slice(0, 5);
    });

    test('passes --strict with all its indices, and has no finding that moves one', async () => {
      await market.replay('2018-09', '2018-12', undefined, { strict: true });
      expect(market.indices().length).toBeGreaterThan(10);
      expect(listFindings(market).filter(({ status }) => status !== 'open')).toEqual([]);
    });

    function plant(error) {
      const series = random.pick(members);
      const day = random.pick(calendar.businessDays('2018-10-01', '2018-11-20'));
      const rows = tables.daily.filter((row) => row.series === series);
      const last = tables.shares.findLast((row) => row.series === series && row.date <= day);
      return error({
        ...{ series, day },
        pick: (items) => random.pick(items),
        close: Number(rows.findLast(({ date }) => date < day).close),
        event: (type, fields) => ({ date: day, series, type, ...fields }),
        count: (shares, float = 1) => ({
          date: day,
          series,
          shares: Math.round(last.shares * shares),
          float: round(last.float * float),
        }),
        closesFrom: (from, factor) =>
          rows
            .filter(({ date }) => date >= from)
            .map((row) => ({
              ...row,
              close: round(row.close * factor),
              volume: Math.ceil(row.volume / factor),
              cross_volume: Math.floor(row.cross_volume / factor),
            })),
      });
    }

    /** The largest change in a level, or in a weight. */
    function moved({ levels, weights }) {
      const ofWeights = weights.flatMap((now, i) =>
        Object.keys({ ...now, ...sound.weights[i] }).map(
          (series) => (now[series] ?? 0) - (sound.weights[i][series] ?? 0),
        ),
      );
      return Math.max(
        ...[...levels.map((level, i) => level / sound.levels[i] - 1), ...ofWeights].map(Math.abs),
      );
    }

    test.each(Object.entries(ERRORS))(
      '%s is held if it moves the IPC past the threshold',
      async (_, error) => {
        revert(market.store, 1);
        await market.load(plant(error));
        const held = await replay({ strict: true }).then(
          () => '',
          ({ message }) => message,
        );
        if (held) expect(held).toMatch(/is held[^]*Suspect: .* Likely effect: [\d,]+ bp/);
        else expect(moved(figures())).toBeLessThanOrEqual(THRESHOLD);
        // Even one that moves little is found.
        const found = listFindings(market, ['ipc']).filter(
          ({ status, effects }) => status === 'held' || effects.length > 0,
        );
        expect(found).not.toEqual([]);
      },
    );
  },
);
