import { beforeAll, describe, expect, test } from 'vitest';
import { explainDay } from '../../analysis/explain/day.js';
import { explainSeries } from '../../analysis/explain/series.js';
import { dec, sum } from '../../methodology/decimal.js';
import { worded } from '../../notices/words.js';
import { bySeries, publishedMarket } from '../support/analyst-market.js';
import { bmv } from '../support/cli.js';
import { calendar } from '../support/market.js';

let market;
beforeAll(async () => {
  market = await publishedMarket(['ipc', 'inmex', 'ipc-inverse', 'usd-mxn']);
});

const march = (series, index = 'ipc', version = undefined) =>
  explainSeries(market, index, '2019-03', series, version);
const ruleOf = ({ rules }, id) => rules.find(({ step }) => step === id);

describe('a series in a review', () => {
  test('lists the rules in order, with the easier threshold for a current member', async () => {
    const small = await march('SMALL');
    expect(small.rules.map(({ step }) => step).join(' ')).toBe(
      'float history days-traded size share-class mdtv-3m mdtv-6m mtvr-3m mtvr-6m rank',
    );
    expect(ruleOf(small, 'size')).toMatchObject({
      pass: true,
      source: 'June 2018 methodology, S&P/BMV IPC',
      checks: [{ value: '9000000000.000000000000', threshold: '8000000000.000000000000', buffer: true }],
    });
    expect(ruleOf(await march('A02'), 'size').checks[0]).not.toHaveProperty('buffer');
    // Twelve pass every screen: BIG*, nine of 40 bn, OLD and SMALL, which is the smallest.
    expect(small).toMatchObject({ outcome: 'kept', rank: { place: 12, of: 12 } });
  });

  test('names the rule that a member failed, and the rankings it never reached', async () => {
    const thin = await march('THIN');
    expect(thin).toMatchObject({
      outcome: 'removed',
      reason: 'IWF 5.0%, needs ≥ 10.0%',
      weight: null,
      rank: null,
    });
    expect(ruleOf(thin, 'rank').pass).toBeNull();
  });

  test('shows a top-up setting a failure aside', async () => {
    const slow = await march('SLOW');
    expect(ruleOf(slow, 'mdtv-3m').pass).toBe(false);
    expect(slow.reason).toMatch(/^admitted by Top-up .* 12 series qualified for 35 places/);
  });

  test('gives the path from raw to capped weight', async () => {
    expect((await march('BIG*')).weight).toMatchObject({
      totalBasis: '800000000000.000000000000',
      rawWeight: '0.500000000000',
      afterSingleCaps: '0.250000000000',
      cappedBy: 'single',
    });
    expect((await march('A01')).weight).toMatchObject({
      rawWeight: '0.050000000000',
      weight: '0.075000000000',
    });
  });

  test('says why a series is outside the universe', async () => {
    expect((await march('TRUST')).reason).toBe('it is a FIBRA, and the universe is of type equity');
    expect((await march('IPO')).reason).toBe('it was listed on 2019-02-15, after the reference date');
    expect(await march('THIN', 'inmex')).toMatchObject({
      outcome: 'not a candidate',
      reason: 'it is not a member of ipc, which the index draws on',
      see: ['bmv explain ipc 2019-03 THIN'],
    });
  });

  test('follows a conversion under either code', async () => {
    for (const code of ['OLD', 'NEW']) {
      const explanation = await march(code);
      expect(explanation.weight).toMatchObject({ series: 'NEW', weight: '0.037500000000' }); // 30 / 800
      expect(ruleOf(explanation, 'size').checks[0].value).toBe('20000000000.000000000000');
      expect(explanation.notes).toContain('OLD was converted into NEW by the price date.');
    }
  });

  test('points from a reweight to what decided the membership', async () => {
    const june = (series) => explainSeries(market, 'ipc', '2019-06', series);
    expect(await june('BIG*')).toMatchObject({ outcome: 'kept', see: ["bmv explain ipc 2019-03 'BIG*'"] });
    expect((await june('THIN')).reason).toContain('not selected at the 2019-03 reconstitution: IWF 5.0%');
    expect((await june('A08')).reason).toContain('left on 2019-05-07 (delisting)');
  });

  test('takes any spelling that load does, and suggests for a slip', async () => {
    expect((await march('big.mx')).series).toBe('BIG*');
    await expect(march('SMAL')).rejects.toThrow('Did you mean SMALL?');
  });
});

describe('a day', () => {
  test('splits into contributions that add up to the return', async () => {
    const day = await explainDay(market, 'ipc', '2019-04-02');
    const members = bySeries(day.members);
    // 25% x 10% and 7.5% x -4%, on a level of 100.
    expect(members['BIG*']).toMatchObject({ contribution: '0.025000000000', points: '2.500000000000' });
    expect(members.A01.contribution).toBe('-0.003000000000');
    expect(day.return).toBe('0.022000000000');
    expect(sum(day.members.map(({ contribution }) => dec(contribution))).toFixed(12)).toBe(day.return);
  });

  test('gives an event no contribution, and its divisor change a cause', async () => {
    const day = await explainDay(market, 'ipc', '2019-04-10');
    expect(day.members.map(({ contribution }) => Number(contribution))).toEqual(Array(13).fill(0));
    expect(bySeries(day.members).A03.previousClose).toBe('50.000000000000');
    // The basket of 817.6 bn pays out 10% of A02's 60; the split moves nothing.
    const [change, ...others] = day.divisorChanges;
    expect([worded(change.cause), change.series, others]).toEqual(['special dividend', 'A02', []]);
    expect(change.after / change.before).toBeCloseTo(811.6 / 817.6, 12);
    expect(Number(day.totalReturn)).toBeCloseTo((60 * 0.02) / 811.6, 11);
  });

  test('has starting weights on the first day, and names the nearest days for a closed one', async () => {
    const first = await explainDay(market, 'ipc', '2019-03-15');
    expect(first).toMatchObject({ return: null, divisor: '8000000000.000000000000' }); // 800 bn / 100
    expect(first.members[0]).toMatchObject({ series: 'BIG*', weight: '0.250000000000', contribution: null });
    await expect(explainDay(market, 'ipc', '2019-03-18')).rejects.toThrow('2019-03-15 and 2019-03-19');
  });

  test('gives the formula of an index without members', async () => {
    const inverse = await explainDay(market, 'ipc-inverse', '2019-04-02');
    expect(inverse.return).toBe('-0.022000000000');
    expect(inverse.notes[0]).toBe('It moves by -1 times the price return of ipc, which was +2.2000%.');
    const currency = await explainDay(market, 'usd-mxn', '2019-04-02');
    expect(currency.return).toBe('-0.200000000000'); // 20 / 25 - 1
    expect(currency.notes[0]).toContain('25.0000 pesos per dollar, after 20.0000');
  });
});

test('the command prints an explanation that fits a terminal, and refuses a wrong call', async () => {
  const run = (...args) => bmv(['explain', ...args, '--store', market.store.root]);
  const { stdout } = await run('IPC', '2019-03', 'small');
  expect(stdout).toMatch(/FMC at 3-month VWAP +MXN 9\.0 bn +≥ MXN 8\.0 bn +yes +pass/);
  expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(110);
  expect((await run('ipc', '2019-03-19', 'small')).code).toBe(2);
});

describe('after corrections', () => {
  beforeAll(async () => {
    await market.load({
      daily: [
        {
          date: '2019-01-15',
          series: 'A01',
          close: 100,
          volume: 1e6,
          value: 1e8,
          cross_volume: 0,
          cross_value: 0,
        },
      ],
      decisions: [
        { index: 'ipc', date: '2019-03-15', action: 'add', series: 'THIN', reason: 'Float under review' },
      ],
    });
    await market.replay('2019-03', '2019-06', ['ipc']);
  });

  test('excess crosses come from the month-end version that the snapshot read', async () => {
    // One day of n has a cross share of 100 m in 2,310 m. The mean is then share / n, and the deviation share / √n.
    const days = calendar.businessDays('2018-08-01', '2019-01-31').length;
    const share = 100 / (1000 + 13 * 100 + 10);
    const threshold = Number((share / days + (1.5 * share) / Math.sqrt(days)).toFixed(10));
    const { excessCrosses } = await march('A01', 'ipc', 1);
    expect(excessCrosses).toMatchObject({ month: '2019-01', version: 1, applied: true });
    expect(Number(excessCrosses.removed)).toBeCloseTo(1e8 * (1 - threshold), 4);
    expect((await march('A01')).excessCrosses).toMatchObject({ version: 2, removed: '0.000000000000' });
  });

  test("a committee's decision shows with its reason", async () => {
    expect(await march('THIN')).toMatchObject({
      member: true,
      reason: "admitted by Committee's decision: Float under review",
    });
    expect((await march('THIN', 'ipc', 1)).member).toBe(false);
  });
});
