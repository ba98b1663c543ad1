// Investing.com's historical data, in Spanish or English. Only the file's name says of what.
import { notDaily } from '../read/cadence.js';
import type { DateOrder } from '../request.js';
import { oneHistory } from './history.js';
import { quoteOf } from './quotes.js';
import { dateColumn, type Vendor } from './vendor.js';

/** The Spanish site writes 17.03.2021. The English one writes 03/17/2021, but its British edition 17/03/2021. */
function orderOf(dates: readonly string[], english: boolean): DateOrder | undefined {
  if (dates.every((date) => /^\d\d\.\d\d\.\d{4}$/.test(date))) return 'dmy';
  // From three rows on, the wrong order shows as months between them. Firsts of months would not show.
  return english && dates.length >= 3 && !dates.every((date) => date.startsWith('01/')) ? 'mdy' : undefined;
}

export const investing: Vendor = {
  read(download) {
    const { keys, rows } = download;
    const { close = -1, high, volume } = quoteOf(download, keys);
    const extracts =
      high !== undefined && /^(cierre|ultimo|price)$/.test(keys[close] ?? '') && oneHistory(download);
    if (!extracts) return undefined;
    const dates = rows.map((row) => row[dateColumn(download)] ?? '').filter((date) => /^\d/.test(date));
    if (dates.length > 1 && dates.every((date) => /^01\.\d\d\.\d{4}$/.test(date)))
      throw notDaily('monthly', dates);

    const rounded = rows.map((row) => row[volume ?? -1] ?? '').find((text) => /\d[KMB]$/.test(text));
    return extracts.map((extract) => ({
      ...extract,
      abbreviates: keys[volume ?? -1] === 'vol',
      restatedBy: keys.includes('vol') ? 'Investing.com' : extract.restatedBy,
      dateOrder: orderOf(dates, keys.includes('change')),
      warnings: [
        ...(rounded && extract.table === 'daily'
          ? [`Volumes such as ${rounded} are rounded, and so are the traded values.`]
          : []),
        ...(extract.warnings ?? []),
      ],
    }));
  },
};
