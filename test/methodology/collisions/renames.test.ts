import { describe, expect, test } from 'vitest';
import { Random } from '../../../demo/random.js';
import { builtInRulebooks } from '../../../ledger/inputs/rulebooks.js';
import { generated } from '../../support/generated.js';
import { calendar, RowsMarket } from '../../support/rows/market.js';

/** The new code sorts where the old one did, since codes break ties. */
const renamed = (series) => `${series}'`;
const times = (text, factor) => text && Number((text * factor).toFixed(8));

/** For each series that trades throughout, a day and a ratio. Half of the days are those of its own events. */
function changesIn(tables, random, days) {
  const transient = new Set([
    ...tables.events.flatMap(({ type, series, other }) =>
      /merger|delisting|conversion/.test(type) ? [series, other] : [other],
    ),
    ...tables.securities.filter(({ listed_on }) => listed_on >= days[0]).map(({ series }) => series),
  ]);
  const changes = new Map();
  for (const { series } of tables.securities.filter((one) => !transient.has(one.series))) {
    const own = tables.events.filter((event) => event.series === series && event.date >= days[0]);
    const taken = own.filter(({ type }) => type === 'split').map(({ date }) => date);
    const date = own.length > 0 && random.chance(0.5) ? random.pick(own).date : random.pick(days);
    if (!taken.includes(date)) changes.set(series, { date, ratio: random.pick([0.1, 0.5, 1, 4]) });
  }
  return changes;
}

/** The market with each change as a `split` or as a `conversion` into a new code. */
function withChanges(tables, changes, type) {
  const codeOf = (series) => (type === 'conversion' ? renamed(series) : series);
  const restate = (rows, figures) =>
    rows.map((row) => {
      const { date, ratio } = changes.get(row.series) ?? {};
      return date && row.date >= date ? { ...row, series: codeOf(row.series), ...figures(row, ratio) } : row;
    });
  const events = [...changes].map(([series, { date, ratio }]) => ({
    ...{ date, series, type, ratio },
    other: type === 'conversion' ? renamed(series) : '',
  }));
  const successors = tables.securities
    .filter(({ series }) => type === 'conversion' && changes.has(series))
    .map((one) => ({ ...one, series: renamed(one.series), listed_on: changes.get(one.series).date }));
  // Scores and suspensions stay under the old code.
  return {
    ...tables,
    securities: [...tables.securities, ...successors],
    daily: restate(tables.daily, (row, ratio) => ({
      close: times(row.close, 1 / ratio),
      volume: Math.ceil(row.volume * ratio),
      cross_volume: Math.floor(row.cross_volume * ratio),
    })),
    shares: restate(tables.shares, (row, ratio) => ({ shares: Math.round(row.shares * ratio) })),
    events: [
      ...restate(tables.events, (row, ratio) => ({
        amount: times(row.amount, 1 / ratio),
        price: times(row.price, 1 / ratio),
        ratio: row.type === 'spin_off' ? times(row.ratio, 1 / ratio) : row.ratio,
      })),
      ...events,
    ],
  };
}

/** Every index's weights and levels, under the old codes. */
function resultsOf(tables, { start, to, later }) {
  const market = new RowsMarket(tables);
  const indices = [...builtInRulebooks().keys()];
  for (const index of indices)
    market.replay(later.includes(index) ? `${start.slice(0, 4)}-12` : start, to, [index]);
  const digits = (value) => Number(value).toPrecision(8);
  return Object.fromEntries(
    indices.map((index) => [
      index,
      {
        weights: market.reviews(index).map(({ review: name }) =>
          Object.entries(market.weights(index, name))
            .map(([series, weight]) => `${name} ${series.replace("'", '')} ${digits(weight)}`)
            .sort(),
        ),
        levels: market
          .levels(index)
          .map(({ date, pr, tr, ntr }) => [date, ...[pr, tr, ntr].map(digits)].join()),
      },
    ]),
  );
}

// The indices in `later` start in December, when they have a parent and a full window of data.
describe.each([
  ['old', { from: '2015-07', start: '2016-05', to: '2017-02', later: ['market-makers', 'qvg'] }],
  [
    'new',
    {
      from: '2017-07',
      start: '2018-06',
      to: '2019-03',
      later: ['compmx', 'largecap', 'midcap', 'smallcap', 'market-makers', 'qvg'],
    },
  ],
])('under the %s rules', (_, span) => {
  const { from, start, to } = span;
  test('renaming series by conversions gives the results of the equivalent splits, in all 39 indices', () => {
    const seed = Number(process.env.FIRST_SEED ?? 1);
    const tables = generated({ seed, from, to, series: 45 });
    const changes = changesIn(tables, new Random(seed), calendar.businessDays(`${start}-01`, `${to}-20`));
    expect(changes.size).toBeGreaterThan(30);
    const split = resultsOf(withChanges(tables, changes, 'split'), span);
    const converted = resultsOf(withChanges(tables, changes, 'conversion'), span);
    expect(Object.keys(split)).toHaveLength(39);
    for (const index of Object.keys(split))
      expect({ [index]: converted[index] }).toEqual({ [index]: split[index] });
  });
});
