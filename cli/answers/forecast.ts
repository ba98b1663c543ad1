import type { Forecast } from '../../analysis/forecast/terms.js';
import * as units from '../../analysis/units.js';
import type { Member } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { print, renderTable, warn } from '../output.js';
import { sayBlocks, sentences } from '../prose.js';
import { watchedColumns } from './show.js';
import { TRADE_COLUMNS } from './trades.js';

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

export function printForecast(format: Format, forecast: Forecast): void {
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
  forecast.warnings.forEach(warn);
  if (format !== 'table') {
    const rows = [...members, ...removed.map((series) => ({ series, weight: '0' }))].map(
      ({ series, weight }) => {
        const flow = flows.find((one) => one.series === series);
        const change = added.includes(series) ? 'added' : removed.includes(series) ? 'removed' : null;
        return { series, weight, change, side: flow?.side, pesos: flow?.pesos, daysOfMdtv: flow?.daysOfMdtv };
      },
    );
    const columns = ['series', 'weight', 'change', ...(fund ? ['side', 'pesos', 'daysOfMdtv'] : [])].map(
      (key) => ({ key }),
    );
    return print(format, { json: forecast, rows, columns });
  }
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
  const outlooks = first ? margins.filter(({ move }) => move !== 'enter') : margins;
  sayBlocks(
    sentences(
      `Forecast of ${index} ${review} (${kind}) on the data to ${asOf}${forecast.suspect ? ', SUSPECT' : ''}`,
      `Priced ${priceDate}, effective after the close of ${effectiveDate}. ${describeStage(forecast)}`,
      `Enters: ${first ? 'all' : added.join(', ') || 'nobody'}. Leaves: ${removed.join(', ') || 'nobody'}.`,
    ),
    outlooks.length > 0 && renderTable(watchedColumns(format), outlooks),
    weights,
    fund &&
      `A fund of ${units.money(fund)} at the closes of ${asOf}:\n${flows.length > 0 ? renderTable(TRADE_COLUMNS, flows) : 'Nothing to trade.'}`,
    sentences(...forecast.notes.map(inEnglish)),
  );
}
