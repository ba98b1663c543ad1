// The month-end measures by their definitions, in doubles. test/sql/agreement.test.ts holds the SQL to the same figures.
import { groupBy } from '../../../methodology/collections.js';
import { monthOf } from '../../../methodology/dates.js';
import { dec } from '../../../methodology/decimal.js';
import { liquidityInputs } from '../../../methodology/measures/liquidity-inputs.js';
import { assembleMonthEnd } from '../../../methodology/measures/month-end.js';
import { deviation, mapValues, mean, total } from '../weights.js';

const sumOf = (rows, name) => rows.reduce((sum, row) => sum + row[name], 0);

/** NaN, which stands for unknown throughout, if there are no values. */
function median(values) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
const medianOf = (rows, name) => median(rows.map((row) => row[name]));

/** Thirteen digits leave out the noise of doubles, so that equal figures tie and one on a threshold meets it. */
const published = (value) => (Number.isFinite(value) ? dec(value.toPrecision(13)).toFixed(12) : null);

/** The mean of the market's daily share of crosses, plus 1.5 sample standard deviations. */
function threshold(days, crossed, whole) {
  const shares = days.map((rows) => sumOf(rows, crossed) / sumOf(rows, whole));
  return (mean(shares) + 1.5 * (deviation(shares) || 0)).toFixed(10);
}

/** A day without the crosses above the limits, if there are any limits. Volumes are in shares of the reference date. */
function adjusted({ date, value, volume, crossValue, crossVolume }, limits, restated, floating) {
  const kept = limits ? volume - Math.max(0, crossVolume - limits.volume * volume) : volume;
  const excess = limits ? Math.max(0, crossValue - limits.value * value) : 0;
  return {
    date,
    floating,
    excess,
    rawValue: value,
    rawVolume: volume * restated,
    value: value - excess,
    volume: kept * restated,
    priced: (value / volume) * kept,
  };
}

/** The median volume over the floating shares on its day: of an even count, the first with the lower of the middle two. */
function turnoverOf(days) {
  const volumes = Float64Array.from(days.map(({ volume }) => volume)).sort();
  const { floating } = days.find(({ volume }) => volume === volumes[(days.length - 1) >> 1]);
  return median(volumes) / floating;
}

/** `months` holds the days traded in each month since the listing, the latest month first. */
function measuresOf(months, { fmc, float_shares, open_days, market_days_3m }) {
  const [three, six, twelve] = [3, 6, 12].map((count) => [].concat(...months.slice(0, count)));
  const traded = (count) => months.slice(0, count).filter((days) => days.length > 0);
  const monthlyMdtv = (count, name) => median(traded(count).map((days) => medianOf(days, name)));
  const mtvr = (count, name) =>
    mean(
      months
        .slice(0, count)
        .map((days, age) => days.length && (medianOf(days, name) * days.length) / (fmc[age] ?? NaN)),
    );
  const vwap = (days) => sumOf(days, 'priced') / sumOf(days, 'volume');
  const rawVwap = (days) => sumOf(days, 'rawValue') / sumOf(days, 'rawVolume');
  const floatShares = Number(float_shares ?? NaN);
  return {
    mdtv3m: medianOf(three, 'value'),
    mdtv6m: medianOf(six, 'value'),
    mtvr3m: 12 * mtvr(3, 'value'),
    mtvr6m: 12 * mtvr(6, 'value'),
    vwap3m: vwap(three),
    vwapFmc3m: vwap(three) * floatShares,
    vwapFmc12m: vwap(twelve) * floatShares,
    monthlyMdtv6m: monthlyMdtv(6, 'value'),
    monthlyMdtv12m: monthlyMdtv(12, 'value'),
    value12m: (12 * sumOf(twelve, 'value')) / months.length,
    turnover12m: median(traded(12).map(turnoverOf).filter(Number.isFinite)),
    excessCross6m: sumOf(six, 'excess'),
    rawValue6m: sumOf(six, 'rawValue'),
    rawMdtv3m: medianOf(three, 'rawValue'),
    rawMdtv6m: medianOf(six, 'rawValue'),
    rawMtvr3m: mtvr(3, 'rawValue'),
    rawMtvr12m: mtvr(12, 'rawValue'),
    rawMonthlyMdtv6m: monthlyMdtv(6, 'rawValue'),
    rawAdtv3m: sumOf(three, 'rawValue') / three.length,
    rawVwapFmc3m: rawVwap(three) * floatShares,
    rawVwapFmc6m: rawVwap(six) * floatShares,
    tradedShare3m: three.length / total(open_days.slice(0, 3)),
    tradedShare6m: six.length / total(open_days.slice(0, 6)),
    tradedShare12m: twelve.length / total(open_days),
    idleDays3m: market_days_3m - three.length,
  };
}

/** Gives the function that measures a month-end of a `Market` with these `daily` rows, whose volumes are all known. */
export function referenceLiquidity(market, daily) {
  const isAdr = (series) => market.security(series).type === 'adr';
  const sessions = daily
    .filter(
      ({ date, series, volume }) => volume > 0 && (isAdr(series) || market.calendar.isBusinessDay(date)),
    )
    .map(({ date, series, close, volume, value, cross_volume, cross_value }) => ({
      date,
      series,
      volume: Number(volume),
      value: Number(value ?? close * volume),
      crossVolume: Number(cross_volume ?? 0),
      crossValue: Number(cross_value ?? 0),
    }));
  const byDay = groupBy(
    sessions.filter(({ series }) => !isAdr(series)),
    ({ date }) => date,
  );
  const bySeries = new Map(
    [...groupBy(sessions, ({ series }) => series)].map(([series, rows]) => [
      series,
      groupBy(rows, ({ date }) => monthOf(date)),
    ]),
  );

  return (month) => {
    const inputs = liquidityInputs(market, month);
    const days = inputs.businessDays.filter((day) => byDay.has(day)).map((day) => byDay.get(day));
    const crossThreshold =
      days.length > 0
        ? { value: threshold(days, 'crossValue', 'value'), volume: threshold(days, 'crossVolume', 'volume') }
        : null;
    const stretches = groupBy(inputs.stretches, ({ series }) => series);
    const rows = inputs.listings.map((listing) => {
      const limits = !isAdr(listing.series) && crossThreshold && mapValues(crossThreshold, Number);
      const months = inputs.windows.slice(0, listing.fmc.length).map((window) => {
        const traded = [];
        for (const { source, first_day, last_day, restated, floating } of stretches.get(listing.series) ??
          []) {
          const counts = [Number(restated), Number(floating ?? NaN)];
          for (const day of bySeries.get(source)?.get(monthOf(window.month)) ?? [])
            if (day.date >= first_day && day.date <= last_day) traded.push(adjusted(day, limits, ...counts));
        }
        return traded;
      });
      return [listing.series, mapValues(measuresOf(months, listing), published)];
    });
    return assembleMonthEnd(market, month, inputs, { rows: new Map(rows), crossThreshold });
  };
}
