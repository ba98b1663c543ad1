import { rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { withLoadContext } from '../../ingest/context.js';
import { load as loadInto } from '../../ingest/load.js';
import { folderWith } from '../support/cli.js';
import { lines, market, newStore, SECURITIES } from './support.js';

const daily = (...rows: string[]) => ({ 'daily.csv': lines('date,series,close,volume', ...rows) });
const events = (...rows: string[]) => ({ 'events.csv': lines('date,series,type,ratio', ...rows) });
const DAY = ['2019-01-02,AMXL,14,1', '2019-01-02,LIVEPOLC-1,120,1', '2019-01-02,WALMEX*,50,1'];

describe('loading again', () => {
  it('corrects one row quietly, and rewrites only its year', async () => {
    const { load, rows, tables, store } = await market();
    await load(daily('2018-12-31,AMXL,14,2', ...DAY));
    const before = tables().daily;
    expect(await load(daily('2019-01-02,AMXL,15,1'))).toMatchObject({
      version: 3,
      changed: true,
      warnings: [],
    });
    expect(await rows('daily')).toEqual([
      '2018-12-31,AMXL,14,2,28,0,0',
      '2019-01-02,AMXL,15,1,15,0,0',
      '2019-01-02,LIVEPOLC-1,120,1,120,0,0',
      '2019-01-02,WALMEX*,50,1,50,0,0',
    ]);
    expect(tables().daily[0]).toEqual(before[0]);
    expect(store.data.read(2).tables.daily).toEqual(before);
  });

  it('keeps the rows that a reloaded day lacks, unless told to replace them', async () => {
    const { load, rows } = await market();
    await load(daily(...DAY));
    expect(await load(daily(...DAY.slice(1)))).toMatchObject({
      changed: false,
      warnings: [expect.stringMatching(/kept 1 stored row.*AMXL 2019-01-02.*--replace/)],
    });
    await load(daily(...DAY.slice(1)), { replace: true });
    expect(await rows('daily')).toEqual([
      '2019-01-02,LIVEPOLC-1,120,1,120,0,0',
      '2019-01-02,WALMEX*,50,1,50,0,0',
    ]);
  });

  it('does not double a split whose date was corrected', async () => {
    const { load, refusal, rows } = await market();
    await load(events('2019-03-12,AMXL,split,2', '2019-06-03,WALMEX*,split,3'));
    expect(await refusal(events('2019-03-14,AMXL,split,2'))).toMatch(
      /line 2.*stored split of AMXL on 2019-03-12.*--redate/,
    );
    await load(events('2019-03-14,AMXL,split,2'), { redate: true });
    expect(await rows('events')).toEqual([
      '2019-03-14,AMXL,split,,2,,,,false',
      '2019-06-03,WALMEX*,split,,3,,,,false',
    ]);
    expect((await load(events('2019-03-14,AMXL,split,2', '2019-03-20,AMXL,split,2'))).changed).toBe(true);
  });

  it("replaces an index's whole list of a day", async () => {
    const { load, rows } = await market();
    await load({
      'constituents.csv': lines('index,date,series', 'ipc,2019-01-31,AMXL', 'inmex,2019-01-31,AMXL'),
    });
    await load({ 'constituents.csv': lines('index,date,series', 'ipc,2019-01-31,WALMEX*') });
    expect(await rows('constituents')).toEqual(['2019-01-31,inmex,AMXL,,', '2019-01-31,ipc,WALMEX*,,']);
  });

  it('keeps the stored spelling of a security, and will not drop one that is in use', async () => {
    const { load, refusal, rows } = await market();
    await load(daily(...DAY));
    const files = { 'securities.csv': lines('series,issuer,type,name', 'walmex.mx,WALMEX,equity,Walmart') };
    expect(await refusal(files, { replace: true })).toContain('would drop AMXL, LIVEPOLC-1');
    await load(files);
    expect((await rows('securities')).slice(3)).toEqual([
      'PE&OLES*,PE&OLES,equity,,MX,MXN,,,,',
      'WALMEX*,WALMEX,equity,Walmart,MX,MXN,,,,',
    ]);
  });

  it('mends damaged files without a new version', async () => {
    const { load, store } = newStore();
    const files = { 'securities.csv': SECURITIES, ...daily(...DAY) };
    await load(files);
    const names = store.objects.names();
    names.forEach((name, i) =>
      i % 2 ? rmSync(store.objects.path(name)) : writeFileSync(store.objects.path(name), 'x'),
    );
    expect(await load(files)).toMatchObject({ version: 1, changed: false });
    expect(store.objects.names()).toEqual(names);
    names.forEach((name) => store.objects.read(name));
  });
});

describe('publishing', () => {
  it('lands loads that race', async () => {
    const { load, rows } = await market();
    const results = await Promise.all(DAY.map((row) => load(daily(row))));
    expect(results.map(({ version }) => version).sort()).toEqual([2, 3, 4]);
    expect(await rows('daily')).toHaveLength(3);
  });

  it('stores nothing in a dry run', async () => {
    const { load, store } = newStore();
    expect(await load({ 'securities.csv': SECURITIES }, { dryRun: true })).toEqual({
      version: 0,
      changed: true,
      files: [{ file: 'securities.csv', table: 'securities', rows: 5 }],
      warnings: [],
    });
    expect([store.data.lastNumber(), store.objects.names()]).toEqual([0, []]);
  });

  it.each(['reading daily.csv', 'publishing'])('stores nothing when cancelled at "%s"', async (step) => {
    const { store } = newStore();
    const cancelled = new Error('cancelled');
    const checkpoint = (progress: string) =>
      progress === step ? Promise.reject(cancelled) : Promise.resolve();
    const paths = [folderWith({ 'securities.csv': SECURITIES, ...daily(...DAY) })];
    await expect(loadInto(store, { paths }, { checkpoint })).rejects.toBe(cancelled);
    expect([store.objects.names(), store.list('tmp')]).toEqual([[], []]);
  });

  it('interrupts a query that would run for hours', async () => {
    const cancelled = new Error('cancelled');
    const control = { checkpoint: () => Promise.reject(cancelled) };
    const endless = withLoadContext(newStore().store, { paths: [] }, control, ({ db }) =>
      db.run('SELECT max(hash(range)) FROM range(1e15::BIGINT)'),
    );
    await expect(endless).rejects.toBe(cancelled);
  });
});
