// Each test does what a message says, and looks at the rows that it leads to.
import { describe, expect, it } from 'vitest';
import { lines, market, newStore } from './support.js';

const daily = (...rows: string[]) => ({ 'daily.csv': lines('date,series,close,volume', ...rows) });
const events = (...rows: string[]) => ({ 'events.csv': lines('date,series,type,amount', ...rows) });
const DAYS = ['2019-03-28', '2019-03-29', '2019-04-01'];
const history = (paidOn?: string, days = DAYS) => ({
  'AMXL.MX.csv': lines(
    'Date,Close,Adj Close,Volume,Dividends',
    ...days.map((day) => `${day},100,98,10,${day === paidOn ? 2 : 0}`),
  ),
});
const walmex = daily(...DAYS.map((day) => `${day},WALMEX*,40,5`));

/** The options of a load that a message advises. */
function advised(message: string) {
  const [, from, to] = /--alias '(.+?)=(.+?)'/.exec(message) ?? [];
  return {
    replace: message.includes('--replace'),
    redate: message.includes('--redate'),
    aliases: from ? { [from]: to } : undefined,
  };
}

describe('a download', () => {
  it('moves its own dividend, and replaces only its own series and days', async () => {
    const { load, rows } = await market();
    await load({
      ...history('2019-03-29'),
      ...walmex,
      ...events('2019-03-29,WALMEX*,dividend,1', '2019-01-15,AMXL,dividend,1'),
    });
    expect((await load(history('2019-04-01'))).warnings).toContain(
      'events: moved the dividend of AMXL from 2019-03-29 to 2019-04-01.',
    );
    await load(history('2019-04-01', [DAYS[0], DAYS[2]]), { replace: true });
    expect((await rows('daily')).map((row) => row.slice(5, 15))).toEqual([
      '03-28,AMXL',
      '04-01,AMXL',
      '03-28,WALM',
      '03-29,WALM',
      '04-01,WALM',
    ]);
    expect(await rows('events')).toEqual([
      '2019-01-15,AMXL,dividend,1,,,,,false',
      '2019-03-29,WALMEX*,dividend,1,,,,,false',
      '2019-04-01,AMXL,dividend,2,,,,,false',
    ]);
  });
  it('that no longer has a dividend leaves a finding, until it is confirmed or dropped', async () => {
    const { load, rows, findings } = await market();
    const withdrawn = () => findings().filter(({ code }) => code === 'withdrawn-event');
    await load({ ...history('2019-03-29'), ...walmex });
    await load(history());
    expect(withdrawn()).toMatchObject([{ series: 'AMXL', dates: ['2019-03-29'] }]);
    await load(events('2019-03-29,AMXL,dividend,2'));
    expect(withdrawn()).toEqual([]);
    await load(history(), advised((await load(history())).warnings.join()));
    expect([await rows('events'), withdrawn(), (await rows('daily')).length]).toEqual([[], [], 6]);
  });
});

describe("the advice about a table of one's own", () => {
  it('moves an event, and drops nothing else', async () => {
    const { load, refusal, rows } = await market();
    await load({ ...walmex, ...events('2019-03-28,AMXL,dividend,2', '2019-03-29,WALMEX*,dividend,1') });
    const files = { ...daily('2019-03-29,AMXL,20,1'), ...events('2019-03-29,AMXL,dividend,2') };
    await load(files, advised(await refusal(files)));
    expect([(await rows('daily')).length, await rows('events')]).toEqual([
      4,
      ['2019-03-29,AMXL,dividend,2,,,,,false', '2019-03-29,WALMEX*,dividend,1,,,,,false'],
    ]);
  });

  it('does not offer --replace where that would drop more than it names', async () => {
    const { load } = await market();
    const kept = ['2019-01-15,AMXL,dividend,1', '2019-09-17,AMXL,dividend,3'];
    await load(events(...kept, '2019-05-15,AMXL,dividend,2', '2019-05-15,WALMEX*,dividend,1'));
    expect((await load(events(...kept))).warnings).toEqual([
      expect.stringMatching(/^(?!.*--replace)events: kept 1 stored row/),
    ]);
  });

  it('gives a lacking column its value with --set, and refuses one that no file needs', async () => {
    const { load, refusal, rows } = await market();
    const files = { 'events.csv': lines('date,series,monto', '2019-03-29,AMXL,2') };
    expect(await refusal(files)).toContain('--set type=VALUE');
    expect(await refusal(events('2019-03-29,AMXL,dividend,2'), { set: { type: 'split' } })).toContain(
      'no file needs it',
    );
    await load(files, { set: { type: 'capital_return', currency: 'USD' } });
    expect(await rows('events')).toEqual(['2019-03-29,AMXL,capital_return,2,,,,USD,false']);
  });
});

describe('an alias', () => {
  it('joins two spellings in the stored rows, and is remembered', async () => {
    const { load, rows, findings } = newStore();
    const files = {
      ...daily('2019-03-28,PEOLES,200,1', '2019-03-28,AMXB,20,1'),
      'constituents.csv': lines('index,date,series', 'ipc,2019-03-28,PE&OLES*', 'ipc,2019-03-28,AMXL'),
    };
    const hints = (await load(files)).warnings.filter((text) => text.includes('--alias'));
    expect(hints).toHaveLength(1);
    await load(files, advised(hints[0]));
    await load(daily('2019-03-29,PEOLES.MX,201,1'));
    expect((await rows('daily')).slice(1)).toEqual([
      '2019-03-28,PE&OLES*,200,1,200,0,0',
      '2019-03-29,PE&OLES*,201,1,201,0,0',
    ]);
    expect((await rows('securities')).map((row) => row.split(',')[0])).toEqual(['AMXB', 'PE&OLES*']);
    expect(findings().flatMap(({ code, series }) => (code === 'member-without-data' ? series : []))).toEqual([
      'AMXL',
    ]);
  });

  it('is advised for an unknown series, in the right direction, and outlives a reload of securities', async () => {
    const { load, refusal, rows } = await market();
    const files = daily('2019-03-28,PENOLES,200,1');
    const backwards = await refusal(files, { aliases: { 'PE&OLES*': 'PENOLES' } });
    expect(advised(backwards)).toEqual(advised(await refusal(files)));
    await load(files, advised(backwards));
    const securities = { 'securities.csv': lines('series,issuer,type', 'PE&OLES*,PE&OLES,equity') };
    expect((await load({ ...securities, ...files })).changed).toBe(false);
    expect(await rows('daily')).toEqual(['2019-03-28,PE&OLES*,200,1,200,0,0']);
  });

  it('is refused for two series whose closes differ', async () => {
    const { load, refusal } = newStore();
    await load(daily('2019-03-28,AMXL,15,1', '2019-03-28,AMXB,20,1'));
    expect(await refusal(daily('2019-03-29,AMXB,20,1'), { aliases: { AMXL: 'AMXB' } })).toContain(
      'two closes on 2019-03-28',
    );
  });
});
