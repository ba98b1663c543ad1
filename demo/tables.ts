import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FUNDAMENTAL_FIELDS } from '../methodology/inputs.js';

const HEADERS = {
  securities: 'series,issuer,type,name,country,currency,industry,listed_on,adr_level',
  trades: 'date,time,series,price,volume,cross',
  daily: 'date,series,close,volume,value,cross_volume,cross_value',
  shares: 'date,series,shares,float,announced',
  events: 'date,series,type,amount,ratio,price,other,regular',
  fx: 'date,rate,fixing',
  suspensions: 'series,from,to',
  bursatilidad: 'month,series,score,tier',
  market_makers: 'issuer,from,to',
  fundamentals: `date,issuer,period,${FUNDAMENTAL_FIELDS.join(',')}`,
  sustainability: 'date,issuer,score',
  rates: 'date,rate',
};

/** The CSV files of a fictional market. No generated cell needs quoting. */
export class Tables {
  readonly rows = new Map<string, number>();
  private readonly pending = new Map<string, string[]>();

  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  add(table: keyof typeof HEADERS, ...cells: (string | number | undefined)[]): void {
    const file = table === 'trades' ? `trades-${String(cells[0]).slice(0, 4)}.csv` : `${table}.csv`;
    let lines = this.pending.get(file);
    if (!lines) {
      this.pending.set(file, (lines = []));
      writeFileSync(join(this.folder, file), `${HEADERS[table]}\n`);
    }
    lines.push(`${cells.join(',')}\n`);
    this.rows.set(table, (this.rows.get(table) ?? 0) + 1);
  }

  flush(): void {
    for (const [file, lines] of this.pending)
      appendFileSync(join(this.folder, file), lines.splice(0).join(''));
  }
}
