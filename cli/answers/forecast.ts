import type { Forecast } from '../../analysis/forecast/terms.js';
import * as units from '../../analysis/units.js';
import { MARKS, type Marks } from '../../ledger/reading/figures.js';
import { unique } from '../../methodology/collections.js';
import type { Member } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { markWords, print, renderTable } from '../output.js';
import { sayBlocks, sentences } from '../prose.js';
import { TRADE_COLUMNS } from './trades.js';
import { watchedColumns } from './watchlist.js';

function describeStage({ open, kind, windows, referenceDate, priceDate }: Forecast): string {
  if (open === 'nothing') return `Members and weights are final, as of ${priceDate}.`;
  if (open === 'prices') return `Selection is final. The weights move with prices until ${priceDate}.`;
  const missing = windows.map(
    ({ months, days, missing }) => `${missing} of the ${days} days in its ${months}-month window`,
  );
  const selection =
    kind === 'reweight' ? 'A reweight keeps the members.' : `Selection can change until ${referenceDate}.`;
  return missing.length > 0 ? `${selection} Still missing: ${missing.join(', and ')}.` : selection;
}

const OF_THE_WHOLE = ['index', 'review', 'kind', 'asOf', 'priceDate', 'effectiveDate', 'open'] as const;

/** One row for each series that the screen names, with the columns of all its tables. */
function printRows(format: Format, forecast: Forecast & Marks): void {
  const { members, added, removed, unjudged, margins, flows, fund, notes } = forecast;
  const of = <Row extends { series: string }>(rows: Row[], series: string): Row | undefined =>
    rows.find((row) => row.series === series);
  const named = [members, removed, unjudged, margins, flows].flatMap((list) =>
    list.map((one) => (typeof one === 'string' ? one : one.series)),
  );
  const whole = {
    ...Object.fromEntries(OF_THE_WHOLE.map((key) => [key, forecast[key]])),
    ...Object.fromEntries(MARKS.map((mark) => [mark, forecast[mark] ?? false])),
    notes: [describeStage(forecast), ...notes.map(inEnglish)].join(' '),
  };
  const rows = unique(named).map((series) => {
    const [member, margin, flow] = [of(members, series), of(margins, series), of(flows, series)];
    const change = Object.entries({ added, removed, unjudged }).find(([, list]) =>
      list.includes(series),
    )?.[0];
    return {
      ...whole,
      ...flow,
      ...margin,
      ...margin?.check,
      series,
      change,
      weight: member?.weight ?? (change === 'unjudged' ? null : '0'),
      rawWeight: member?.rawWeight,
      cappedBy: member?.cappedBy,
      fund,
    };
  });
  const keys = [
    ...['series', 'weight', 'change'],
    ...(fund
      ? ['side', 'pesos', 'daysOfMdtv', 'shares', 'price', 'weightBefore', 'weightAfter', 'fund']
      : []),
    ...['rawWeight', 'cappedBy', 'move', 'title', 'measure', 'value', 'threshold', 'distance'],
    ...Object.keys(whole),
  ];
  print(format, { json: forecast, rows, columns: keys.map((key) => ({ key })) });
}

export function printForecast(format: Format, forecast: Forecast & Marks): void {
  const {
    index,
    review,
    kind,
    asOf,
    priceDate,
    effectiveDate,
    members,
    added,
    removed,
    margins,
    fund,
    flows,
  } = forecast;
  if (format !== 'table') return printRows(format, forecast);
  const first = removed.length === 0 && added.length === members.length;
  const weights = renderTable<Member>(
    [
      { key: 'series', title: 'Series' },
      { key: 'weight', title: 'Weight', readable: units.weight },
      { key: 'rawWeight', title: 'Before caps', readable: units.weight },
      { key: 'cappedBy', title: 'Capped by' },
    ],
    members,
  );
  const nobody =
    forecast.heldShares && kind === 'reconstitution' ? 'nobody that holdings can show' : 'nobody';
  const outlooks = first ? margins.filter(({ move }) => move !== 'enter') : margins;
  sayBlocks(
    sentences(
      `Forecast of ${index} ${review} (${kind}) on the data to ${asOf}${markWords(forecast)}`,
      `Priced ${priceDate}, effective after the close of ${effectiveDate}. ${describeStage(forecast)}`,
      `Enters: ${first ? 'all' : added.join(', ') || nobody}. Leaves: ${removed.join(', ') || nobody}.`,
      forecast.unjudged.length > 0 && `Not judged, for lack of data: ${forecast.unjudged.join(', ')}.`,
    ),
    outlooks.length > 0 && renderTable(watchedColumns(format), outlooks),
    weights,
    fund &&
      `A fund of ${units.money(fund)} at the closes of ${asOf}:\n${flows.length > 0 ? renderTable(TRADE_COLUMNS, flows) : 'Nothing to trade.'}`,
    sentences(...forecast.notes.map(inEnglish)),
  );
}
