// Banco de México's series, from its site (CSV or xlsx) or its API (JSON). A column is headed by its series' id.
import { unique } from '../../methodology/collections.js';
import { listSome } from '../reasons.js';
import { NotWhatItSeems } from '../read/cadence.js';
import { headerKey } from '../read/units.js';
import { allColumns, dateColumn, position, type Extract, type Vendor } from './vendor.js';

const SERIES_ID = /^S[A-Z]\d{1,7}$/;
/** The FIX by the day it is set. SF60653 is the same rate two days later, when it settles. */
const FIX = 'sf43718';
const TIIE_28 = 'sf43783';

type Answer = { bmx?: { series?: ({ idSerie?: unknown; datos?: unknown } | null)[] } | null } | null;
type Datum = { fecha?: string; dato?: string } | null;

export const banxico: Vendor = {
  marksHeader: (cell) => SERIES_ID.test(cell),

  tabulate(document) {
    const series = (document as Answer)?.bmx?.series;
    if (!Array.isArray(series)) return undefined;
    const values = series.map((one) => {
      const data = Array.isArray(one?.datos) ? (one.datos as Datum[]) : [];
      return new Map(data.map((datum) => [String(datum?.fecha), String(datum?.dato ?? '')]));
    });
    const days = unique(values.flatMap((ofSeries) => [...ofSeries.keys()]));
    return [
      ['Fecha', ...series.map((one) => String(one?.idSerie))],
      ...days.map((day) => [day, ...values.map((ofSeries) => ofSeries.get(day) ?? '')]),
    ];
  },

  read(download) {
    const { header, keys, request, named } = download;
    const ids = header.cells.filter((cell) => SERIES_ID.test(cell));
    if (ids.length === 0 || ids.length < header.cells.filter(Boolean).length - 1) return undefined;
    const date = dateColumn(download);
    const chosen = request.columns?.rate ? position(keys, headerKey(request.columns.rate)) : undefined;
    const [fix, tiie] = [position(keys, FIX), position(keys, TIIE_28)];
    const isRates = named === 'rates';
    const rates = {
      fx: isRates ? undefined : (chosen ?? fix),
      rates: isRates ? (chosen ?? tiie) : named || chosen !== undefined ? undefined : tiie,
    };
    const extracts = (['fx', 'rates'] as const)
      .filter((table) => rates[table] !== undefined)
      .map((table): Extract => ({
        kind: 'history',
        table,
        blocks: [{ date, rate: rates[table], fixing: fix }],
        known: allColumns(download),
        dateOrder: keys[date] === 'fecha' ? 'dmy' : undefined,
        inPercent: true,
      }));
    const [first] = extracts;
    if (!first) {
      throw new NotWhatItSeems(
        `holds Banco de México's ${listSome(ids)}, but not the FIX (SF43718) or the 28-day TIIE (SF43783). ` +
          `To load another, give --table fx or rates, and --column rate=${ids[0]}.`,
      );
    }
    const read = [rates.fx, rates.rates, fix].map((at) => header.cells[at ?? -1]);
    const unread = ids.filter((id) => !read.includes(id));
    if (unread.length > 0) first.warnings = [`Series not used: ${listSome(unread)}.`];
    return extracts;
  },
};
