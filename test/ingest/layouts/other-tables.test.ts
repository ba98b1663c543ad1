// Events, levels and rates, as each tool writes them.
import { describe, expect, it } from 'vitest';
import { lines, market, newStore } from '../support.js';

describe('events', () => {
  // A dividend of 3 and then a split of 2, with closes of 97 and 48.5 as traded.
  it.each([
    [
      'daily_adjusted_AMXL.MX.csv',
      'timestamp,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient',
      '2019-04-01,1,1,48.5,1,20,0.0,2.0',
      '2019-03-29,1,1,97,1,10,3.0,1.0',
    ],
    [
      'AMXL.csv',
      'date,close,volume,adjClose,adjOpen,divCash,splitFactor',
      '2019-03-29,97,10,1,1,3.0,1.0',
      '2019-04-01,48.5,20,1,1,0.0,2.0',
    ],
    [
      'daily.csv',
      'date,series,close,volume,dividend,split',
      '2019-03-29,AMXL,97,10,3,1',
      '2019-04-01,AMXL,48.5,20,,2',
    ],
    [
      'yahooquery.csv',
      'symbol,date,close,volume,adjclose,dividends,splits',
      'AMXL.MX,2019-03-29,48.5,20,1,1.5,0',
      'AMXL.MX,2019-04-01,48.5,20,1,0,2',
    ],
  ])('beside the prices of %s are loaded', async (name, ...file) => {
    const { load, rows } = await market();
    expect((await load({ [name]: lines(...file) })).warnings).toEqual([]);
    expect([...(await rows('daily')), ...(await rows('events'))]).toEqual([
      '2019-03-29,AMXL,97,10,970,0,0',
      '2019-04-01,AMXL,48.5,20,970,0,0',
      '2019-03-29,AMXL,dividend,3,,,,,false',
      '2019-04-01,AMXL,split,,2,,,,false',
    ]);
  });

  it('load from lists, which name the rows that have no amount', async () => {
    const { load, rows } = await market();
    const { warnings } = await load({
      'dividendos.csv': lines(
        'simbolo,fecha_ex,dividendo,fecha_pago',
        'AMXL,2019-01-16,0.5,2019-01-18',
        'WALMEX,2019-02-20,,2019-02-22',
      ),
      'WALMEX.MX.csv': lines(
        'Date,Dividends,Dividends FX,Stock Splits',
        '2019-04-01,0.2,USD,0.0',
        '2019-03-01,0.0,,2.0',
      ),
      'from-r.csv': lines('Index,AMXL.MX.div', '2019-07-15,0.17'),
      'AMXL_splits.csv': lines('Date,Stock Splits', '2019-06-03,3:2'),
    });
    expect(await rows('events')).toEqual([
      '2019-01-16,AMXL,dividend,0.5,,,,,false',
      '2019-03-01,WALMEX*,split,,2,,,,false',
      '2019-04-01,WALMEX*,dividend,0.2,,,,USD,false',
      '2019-06-03,AMXL,split,,1.5,,,,false',
      '2019-07-15,AMXL,dividend,0.17,,,,,false',
    ]);
    expect(warnings).toContain('dividendos.csv: Passed over 1 row with no amount: WALMEX on 2019-02-20.');
  });

  it('take ratios as they are written, and refuse those that are unclear', async () => {
    const { load, refusal, rows } = await market();
    const file = (...written: string[]) => ({
      'events.csv': lines('date,series,type,ratio', ...written.map((row, i) => `201${i}-04-01,AMXL,${row}`)),
    });
    const { warnings } = await load(file('split,2:1', 'split,1/10', 'stock_dividend,5%', 'split,3-for-2'));
    expect((await rows('events')).map((row) => row.split(',')[4])).toEqual(['2', '0.1', '0.05', '1.5']);
    expect(warnings.join()).toContain('2:1 as 2, 1/10 as 0.1, 5% as 0.05, 3-for-2 as 1.5');
    expect(await refusal(file('split,5%', 'stock_dividend,21:20', 'split,1:0'))).toContain('3 problems');
  });
});

describe('what a thing is', () => {
  it('comes from its code, in a name, a header or a row', async () => {
    const { load, rows } = await market();
    const { warnings } = await load({
      'ipc_irt.csv': lines('Fecha,IPC,IRT', '2019-03-26,42900,60000'),
      'MEXBOL.csv': lines('Date,Open,High,Low,Close,Volume', '2019-03-27,1,1,1,43000,150000000'),
      'wide.csv': lines(
        'Date,MEXBOL Index,SPX Index,USDMXN Curncy,PETR4 BZ Equity',
        '2019-03-28,43100,2800,19.3,28',
      ),
      'daily.csv': lines(
        'date,series,close,volume',
        '2019-03-29,^MXX,43200,900000000',
        '2019-03-29,AMXL,20,1',
        '2019-03-29,VALE3.SA,50,1',
      ),
      'yahoo.csv': lines('Date,WALMEX.MX,AAPL,BABA', '2019-03-29,50,190,180'),
    });
    expect((await rows('daily')).map((row) => row.split(',')[1])).toEqual(['AMXL', 'BABA', 'WALMEX*']);
    expect([...(await rows('official_levels')), ...(await rows('fx'))]).toEqual([
      '2019-03-26,ipc,42900,pr,MXN',
      '2019-03-26,ipc,60000,tr,MXN',
      '2019-03-27,ipc,43000,pr,MXN',
      '2019-03-28,ipc,43100,pr,MXN',
      '2019-03-29,ipc,43200,pr,MXN',
      '2019-03-28,19.3,',
    ]);
    for (const code of ['SPX Index', 'PETR4 BZ Equity', 'VALE3.SA', 'AAPL'])
      expect(warnings.join()).toContain(`Passed over ${code}`);
  });

  it.each([
    ['tr,MXN', ['Fecha,S&P/BMV IPC (TR)'], { index: 'ipc', columns: { level: 'S&P/BMV IPC (TR)' } }],
    ['ntr,USD', ['Effective date,S&P/BMV IPC (USD) Net Total Return'], {}],
    ['tr,MXN', ['Índice de Rendimiento Total', 'Fecha,Nivel'], { index: 'ipc' }],
    ['tr,MXN', ['date,level'], { set: { index: 'ipc', variant: 'tr' } }],
  ])('makes a level %s under %s', async (kind, header, options) => {
    const { load, rows } = newStore();
    await load({ 'official_levels.csv': lines(...header, '2019-03-29,80000.5') }, options);
    expect(await rows('official_levels')).toEqual([`2019-03-29,ipc,80000.5,${kind}`]);
  });
});

describe('exchange rates', () => {
  it.each([
    ['fx.csv', '', 'Fecha,Tipo de cambio (MXN/USD)', '2019-03-28,', '2019-03-29,19.4'],
    ['DEXMXUS.csv', '', 'DATE,DEXMXUS', '2019-03-28,.', '2019-03-29,19.4'],
    [
      'fx.csv',
      '19.4',
      'Fecha,FIX,Publicación DOF,Para pagos',
      '30/03/2019,N/E,N/E,19.3',
      '29/03/2019,19.40,19.3,19.2',
    ],
  ])('load from %s without the days that have none', async (name, fixing, ...file) => {
    const { load, rows } = newStore();
    await load({ [name]: lines(...file) });
    expect(await rows('fx')).toEqual([`2019-03-29,19.4,${fixing}`]);
  });

  it('go to the day before only where each close is its own open', async () => {
    const stored = async (opens: number[]) => {
      const { load, rows } = newStore();
      const days = ['03-29,19.2', '04-01,19.4', '04-02,19.1'].map(
        (day, i) => `2019-${day},${opens[i]},20,19`,
      );
      await load({ 'MXN=X.csv': lines('Date,Close,Open,High,Low', ...days) });
      return rows('fx');
    };
    expect(await stored([19.201, 19.399, 19.1])).toEqual([
      '2019-03-28,19.2,',
      '2019-03-29,19.4,',
      '2019-04-01,19.1,',
    ]);
    expect(await stored([19, 19.2, 19.4])).toEqual([
      '2019-03-29,19.2,',
      '2019-04-01,19.4,',
      '2019-04-02,19.1,',
    ]);
  });
});

describe('our own exports', () => {
  it('load under any name', async () => {
    const { load, rows } = await market();
    const basket = 'series,weight,indexShares,price,awf';
    await load({
      'a.csv': lines(
        'index,date,currency,pr,tr,ntr,suspect,held,stale',
        'ipc@official,2019-03-29,MXN,100,101,,false,false,false',
      ),
      'b.csv': lines(
        `index,date,${basket},divisor,isin,sedol,name,sector,shares,iwf,carried`,
        'ipc,2019-03-29,AMXL,1,500,20,1,100,MX01,B1,Móvil,Tel,900,0.5,false',
      ),
      'c.csv': lines(
        `index,review,date,effectiveDate,${basket}`,
        'ipc,2019-06,2019-06-12,2019-06-21,AMXL,1,600,20,1',
      ),
      'd.csv': lines(
        'index,date,series,type,amount,ratio,price,other,currency,regular,shares,float,note',
        'ipc,2019-04-01,AMXL,dividend,0.5,,,,MXN,false,,,',
        'ipc,2019-04-02,AMXL,shares,,,,,,,900,0.5,',
        'ipc,2019-06-24,,reweight,,,,,,,,,2019-06 review',
      ),
    });
    const tables = ['official_levels', 'constituents', 'events', 'shares'] as const;
    expect((await Promise.all(tables.map(rows))).flat()).toEqual([
      '2019-03-29,ipc,100,pr,MXN',
      '2019-03-29,ipc,101,tr,MXN',
      '2019-03-29,ipc,AMXL,1,500,20,Móvil,MX01,B1,Tel',
      '2019-06-21,ipc,AMXL,,600',
      '2019-04-01,AMXL,dividend,0.5,,,,MXN,false',
      '2019-04-02,AMXL,900,0.5',
    ]);
  });
});
