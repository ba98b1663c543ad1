// The tables that describe issuers rather than trading.
import {
  addDays,
  addMonths,
  lastDayOf,
  monthNumber,
  monthsBetween,
  type Month,
} from '../methodology/dates.js';
import type { Listing } from './listings.js';
import type { Random } from './random.js';
import type { Tables } from './tables.js';

const REPORTING_DAYS = 40;

/** Quarterly statements, yearly sustainability scores and market makers' contracts of one issuer. */
export function describeIssuer(
  random: Random,
  tables: Tables,
  { issuer, anchor, industry = 0 }: Listing,
  from: Month,
  to: Month,
): void {
  const bank = Math.floor(industry / 1000) === 7;
  const conduct = random.between(40, 95);
  const [growth, assetTurn, gearing] = [
    random.between(0, 0.02),
    random.between(0.4, 1.1),
    random.between(0.3, 0.7),
  ];
  let sales = anchor * random.between(0.2, 0.7);
  let margin = random.between(0.08, 0.22);
  for (const month of monthsBetween(from, to).filter((one) => monthNumber(one) % 3 === 0)) {
    const known = addDays(lastDayOf(month), REPORTING_DAYS);
    sales *= 1 + growth + 0.03 * random.bell();
    margin += 0.1 * (0.15 - margin) + 0.012 * random.bell();
    const [income, assets] = [sales * margin, (sales / assetTurn) * random.between(0.95, 1.05)];
    const figures = [
      sales,
      bank ? undefined : income,
      bank ? income : undefined,
      income * random.between(0.5, 0.7),
      assets,
    ];
    const balance = [
      gearing,
      random.between(0.6, 0.7),
      1 - gearing,
      gearing / 2,
      random.between(0.03, 0.1),
      0,
      0.01,
    ].map((share) => share * assets);
    if (known > lastDayOf(to)) break;
    tables.add(
      'fundamentals',
      known,
      issuer,
      lastDayOf(month),
      ...[...figures, ...balance].map((figure) => figure && Math.round(figure)),
    );
    if (monthNumber(month) === 9)
      tables.add('sustainability', known, issuer, (conduct + 2 * random.bell()).toFixed(1));
  }
  for (let month = from; month <= to; month = addMonths(month, 24)) {
    if (random.chance(0.4))
      tables.add('market_makers', issuer, `${month}-01`, lastDayOf(addMonths(month, 23)));
  }
}

/** A month's Bursatilidad: a score that rises with traded value, and tiers by place in each market. */
export function scoreMonth(tables: Tables, month: Month, listings: readonly Listing[]): void {
  for (const adr of [false, true]) {
    const traded = listings.filter(({ type, monthValue }) => (type === 'adr') === adr && monthValue > 0);
    traded
      .sort((a, b) => b.monthValue - a.monthValue)
      .forEach((listing, i) => {
        const place = i / traded.length;
        const tier = place < 0.3 ? 'alta' : place < 0.65 ? 'media' : place < 0.9 ? 'baja' : 'mínima';
        tables.add(
          'bursatilidad',
          month,
          listing.series,
          (Math.log10(listing.monthValue) * 0.8).toFixed(4),
          tier,
        );
        listing.monthValue = 0;
      });
  }
}
