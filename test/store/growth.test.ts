import { statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { verifyStore } from '../../store/upkeep/verify.js';
import { lines, newStore } from '../ingest/support.js';
import { calendar, codes } from '../support/market.js';

const SERIES = codes('S', 1, 60);
const securities = lines('series,issuer,type', ...SERIES.map((code) => `${code},${code},equity`));
const rowsOn = (day) => SERIES.map((code, i) => `${day},${code},${100 + i}.${day.slice(8)},${1000 + i}`);
const daily = (...days) => ({ 'daily.csv': lines('date,series,close,volume', ...days.flatMap(rowsOn)) });

test("a day's load stores that day alone, and files are joined when their month or year is over", async () => {
  const { load, rows, store, tables } = newStore();
  const spans = () => tables().daily.map(({ from, to }) => `${from} ${to}`);
  const history = calendar.businessDays('2019-01-02', '2019-11-27');
  await load({ 'securities.csv': securities, ...daily(...history) });
  const [first] = tables().daily;

  await load(daily('2019-11-28'));
  await load(daily('2019-11-29'));
  expect(tables().daily).toMatchObject([first, { rows: 60 }, { rows: 60 }]);
  const { object } = tables().daily[2];
  expect(statSync(store.objects.path(object)).size).toBeLessThan(2 * daily('2019-11-29')['daily.csv'].length);

  await load(daily('2019-12-02'));
  expect(spans()).toEqual(['2019-01-02 2019-11-27', '2019-11-28 2019-11-29', '2019-12-02 2019-12-02']);

  // The same rows in one file are no new version, and mend a file that was cut from them.
  const all = [...history, '2019-11-28', '2019-11-29', '2019-12-02'];
  writeFileSync(store.objects.path(tables().daily[1].object), 'damaged');
  expect(await load(daily(...all))).toMatchObject({ version: 4, changed: false });
  expect(verifyStore(store).problems).toEqual([]);

  await load(daily('2020-01-02'));
  expect(spans()).toEqual(['2019-01-02 2019-12-02', '2020-01-02 2020-01-02']);
  expect((await rows('daily')).length).toBe(60 * (all.length + 1));
});

test('a long table of exchange rates is not stored again for one more day, and reads back in order', async () => {
  const { load, rows, tables } = newStore();
  const days = calendar.businessDays('2012-01-02', '2019-06-28');
  const fx = (...dates) => ({ 'fx.csv': lines('date,rate', ...dates.map((day) => `${day},19.5`)) });
  await load(fx(...days.slice(1, -1)));
  await load(fx(days[0], days.at(-1)));
  expect(tables().fx.map(({ rows }) => rows)).toEqual([days.length - 1, 1]);
  expect(await rows('fx')).toEqual(days.map((day) => `${day},19.5,`));
  expect(await load(fx(...days))).toMatchObject({ changed: false });
});
