// S&P's constituent files for its clients (.SDC): the members at a close, with their shares and floats.
import { Refusal } from '../../methodology/errors.js';
import { NotWhatItSeems } from '../read/cadence.js';
import { position, type Extract, type Vendor } from './vendor.js';

const TRAILER = 'LINE COUNT';

function checkLineCount(rows: readonly string[][]): void {
  const filled = rows.filter((row) => row.some((cell) => cell.trim()));
  const count = filled.findIndex(([first]) => first?.startsWith(TRAILER));
  const stated = /\d+/.exec(filled[count]?.join() ?? '')?.[0];
  if (stated && Number(stated) !== count)
    throw new Refusal(`has ${count} rows, but its last line counts ${stated}.`);
}

export const sp: Vendor = {
  read({ name, keys, rows, request, named }) {
    const at = (key: string): number | undefined => position(keys, key);
    if (!['indexname', 'indexcode', 'effectivedate', 'ticker'].every((key) => keys.includes(key)))
      return undefined;
    if (/_(ADJ|PRO)(?![a-z])/i.test(name))
      throw new NotWhatItSeems(
        'holds the basket of a later day, not of its own close. Load the _CLS file instead.',
      );
    checkLineCount(rows);
    const inPesos = rows.every((row) => (row[at('currencycode') ?? -1]?.trim() || 'MXN') === 'MXN');
    const row = { date: at('effectivedate'), series: at('ticker') };
    const member = {
      ...row,
      index: request.index ?? at('indexname'),
      weight: at('indexweight'),
      index_shares: at('indexshares'),
      price: inPesos ? at('localprice') : undefined,
      name: at('company'),
      isin: at('isin'),
      sedol: at('sedol'),
    };
    const count = { ...row, shares: at('sharesoutstanding'), float: at('iwf') };
    const known = ['indexname', 'indexcode', 'currencycode', 'localprice'].map(at);
    const common = { kind: 'holdings', skip: `contains(whole, '${TRAILER}')`, known } as const;
    const extracts: Extract[] = [{ ...common, table: 'constituents', blocks: [member] }];
    if (count.shares !== undefined && count.float !== undefined)
      extracts.push({ ...common, table: 'shares', blocks: [count] });
    const wanted = extracts.filter(({ table }) => table === (request.table ?? table));
    return wanted.length > 0 && (!named || extracts.some(({ table }) => table === named))
      ? wanted
      : undefined;
  },
};
