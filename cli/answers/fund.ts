// Prints a simulation, and a period's contributions.
import type { PeriodExplanation, Share, Simulation } from '../../analysis/fund/terms.js';
import * as units from '../../analysis/units.js';
import type { Marks } from '../../ledger/reading/figures.js';
import type { Format } from '../options.js';
import { type Column, markWords, print, renderTable } from '../output.js';
import { counted, sayBlocks, sentences } from '../prose.js';

const points = (value: string): string => units.signed(units.basisPoints(value));

function capacityOf({
  capacity,
  capacityBasis: { days, participation, review, series },
}: Simulation): string {
  if (capacity === null)
    return 'No review in this range trades a series with an MDTV, so there is no capacity to give.';
  return `Capacity: ${units.money(capacity)}, to trade every review in ${counted(days, 'day')} at ${units.percent(participation)} of MDTV a day. ${series} sets it, at the review of ${review}.`;
}

export function printSimulation(format: Format, simulation: Simulation & Marks): void {
  const { index, from, to, fund, terms, days, difference, reviews, trackingError } = simulation;
  if (format !== 'table') {
    const columns = ['date', 'value', 'cash', 'indexValue'].map((key) => ({ key }));
    return print(format, { json: simulation, columns, rows: days });
  }
  const limit =
    terms.participation === null ? 'no limit' : `at most ${units.percent(terms.participation)} of MDTV a day`;
  const last = days.at(-1);
  const figures = [
    ['Value at the end', units.money(last?.value ?? 0, 3)],
    ['  in the total return index', units.money(last?.indexValue ?? 0, 3)],
    ['Return a year', units.change(simulation.return)],
    ['  of the total return index', units.change(simulation.indexReturn)],
    ['Tracking difference a year', points(simulation.trackingDifference)],
    ['  costs', points(difference.costs)],
    ['  fee', points(difference.fee)],
    ['  delay', points(difference.delay)],
    ['Tracking error', trackingError === null ? 'none' : units.basisPoints(trackingError)],
    ['Bought and sold', units.money(simulation.traded)],
    ['Costs paid', units.money(simulation.costs)],
    ['Fees paid', units.money(simulation.fees)],
  ];
  const reviewColumns: Column<Simulation['reviews'][number]>[] = [
    { key: 'review', title: 'Review' },
    { key: 'traded', title: 'Bought and sold', readable: units.money },
    { key: 'days', title: 'Days', value: (review) => review.days ?? 'not done', readable: String },
  ];
  sayBlocks(
    sentences(
      `A fund of ${units.money(fund)} in ${index}, from ${from} to ${to}${markWords(simulation)}`,
      `Cost ${terms.cost} bp, fee ${terms.fee} bp a year, ${limit}`,
    ),
    renderTable<string[]>(
      [
        { key: '', value: ([name]) => name },
        { key: '', value: ([, figure]) => figure, readable: String },
      ],
      figures,
    ).replace(/^\n/, ''),
    reviews.length > 0 && renderTable(reviewColumns, reviews),
    sentences(capacityOf(simulation)),
  );
}

export function printPeriod(format: Format, period: PeriodExplanation & Marks): void {
  const { index, against, from, to, series, sectors } = period;
  const shares: Column<Share>[] = [
    ...(against
      ? [
          { key: 'toIndex', title: index, readable: points },
          { key: 'toAgainst', title: against, readable: points },
        ]
      : []),
    { key: 'contribution', title: against ? 'Gap' : 'Contribution', readable: points },
  ];
  const sector = { key: 'sector', title: 'Sector' };
  const columns = [{ key: 'series', title: 'Series' }, sector, ...shares];
  if (format !== 'table') return print<Share>(format, { json: period, columns, rows: series });
  const returns = against
    ? `${units.change(period.indexReturn ?? 0)} against ${units.change(period.againstReturn ?? 0)} for ${against}, a gap of ${points(period.return)}`
    : `${units.change(period.return)}, or ${points(period.return)}`;
  sayBlocks(
    sentences(
      `${index} from the close of ${from} to that of ${to}${markWords(period)}`,
      `Price return: ${returns}`,
    ),
    renderTable<Share>(columns, series),
    renderTable<Share>([sector, ...shares], sectors),
  );
}
