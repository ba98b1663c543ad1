import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MEASURES } from '../../methodology/measures/catalogue.js';
import { PageWords } from '../../report/words.js';
import { bmv, tempFolder } from '../support/cli.js';
import { BILLION, listOf, many, marketOf, MILLION, steps } from '../support/market.js';

const HOSTILE = '<script>';
const HOSTILE_NAME = '"><img src=x onerror="document.title=1">';

/** CHROME_BIN, an installed browser, or else the Linux build that comes from npm. */
async function findChromium() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'google-chrome'].map((name) => join(folder, name)));
  const usual = [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  ];
  const installed = process.env.CHROME_BIN ?? [...onPath, ...usual].find(existsSync);
  if (installed) return installed;
  // With this set, the package also unpacks the system libraries that its build needs.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  return (await import('@sparticuz/chromium')).default.executablePath();
}

let browser, page, folder;
/** Console errors and any request that is not for a local file, since the last page was opened. */
const problems = [];
beforeAll(async () => {
  const series = {
    [HOSTILE]: { cap: 400 * BILLION, value: 2000 * MILLION, price: steps(100, { '2019-04-10': 120 }) },
    THIN: { float: 0.05 },
    ...many('S', 30),
  };
  const constituents = listOf('ipc', '2018-12-31', ['THIN', ...Object.keys(many('S', 30))]);
  const events = [{ date: '2019-05-07', series: 'S30', type: 'delisting' }];
  const market = await marketOf({ from: '2018-08', to: '2019-05', series, constituents, events, fx: 19 });
  await market.load({ securities: [{ series: 'S01', issuer: 'S01', type: 'equity', name: HOSTILE_NAME }] });
  await market.replay('2019-03', '2019-05', ['ipc', 'ipc-2x', 'mxn-usd']);
  folder = join(tempFolder(), 'report');
  expect(await bmv(['report', '--out', folder, '--store', market.store.root])).toMatchObject({ code: 0 });
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
  ];
  browser = await chromium.launch({ executablePath: await findChromium(), args });
  page = await (await browser.newContext({ offline: true })).newPage();
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
  );
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.url().startsWith('file:') || problems.push(request.url()));
});
afterAll(() => browser?.close());

/** Opens a page offline. One tab serves all, since each new one would compile the charts' code again. */
async function open(name, width = 1100) {
  await page.setViewportSize({ width, height: 800 });
  problems.length = 0;
  await page.goto(pathToFileURL(join(folder, name)).href);
}

describe.each([1100, 375])('at %i pixels', (width) => {
  test.each([
    'index.html',
    'index.es.html',
    'indices/ipc.en.html',
    'indices/ipc.es.html',
    'indices/ipc-2x.en.html',
    'indices/mxn-usd.es.html',
  ])('%s draws every chart, with no errors and no sideways scroll', async (name) => {
    await open(name, width);
    const charts = await page.locator('.chart').count();
    expect(charts).toBeGreaterThan(0);
    expect(await page.locator('.chart:has(svg path)').count()).toBe(charts);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
    expect(problems).toEqual([]);
  });
});

test("users' text is shown as text, in tables, charts and tooltips", async () => {
  await open('indices/ipc.en.html');
  expect(await page.locator('td').allTextContents()).toEqual(expect.arrayContaining([HOSTILE, HOSTILE_NAME]));
  expect(await page.locator('.weights svg text').allTextContents()).toContain(HOSTILE);
  await page.locator('.weights').hover({ position: { x: 300, y: 58 } });
  await expect.poll(() => page.locator('.weights svg text', { hasText: HOSTILE }).count()).toBe(2);
  expect(await page.locator('body script, img').count()).toBe(0);
  expect([await page.title(), problems]).toEqual(['S&P/BMV IPC', []]);
});

test('a factsheet gives the level, the capping, the reasons and the thresholds', async () => {
  await open('index.html');
  await page.getByRole('link', { name: 'S&P/BMV IPC', exact: true }).click();
  await page.waitForLoadState();
  // 400 of 1,000 billion is capped to 25%, and then gains 20%.
  expect(await page.locator('.quote strong').textContent()).toBe('105.00');
  // At the last close it is 30 of 102.5, since one of the 31 members has gone.
  expect(await page.locator('.facts div', { hasText: 'Members' }).textContent()).toBe('Members30');
  expect(await page.locator('tr', { hasText: HOSTILE }).last().textContent()).toMatch(
    /29\.27%25\.00%single cap/,
  );
  expect(await page.locator('tr', { hasText: 'THIN' }).first().textContent()).toContain(
    'IWF: 5.0%, needs ≥ 10.0%',
  );
  expect(await page.locator('.scatter svg text').allTextContents()).toEqual(
    expect.arrayContaining(['MXN 10.0 bn', 'MXN 8.0 bn', 'MXN 50.0 m', 'MXN 30.0 m']),
  );

  await page.getByRole('link', { name: 'Español' }).click();
  await page.waitForLoadState();
  expect(await page.locator('h2').allTextContents()).toEqual([
    'Niveles y caída desde el máximo',
    'Contribuciones del año',
    'Pronóstico de 2019-06',
    'Pesos antes y después de los topes',
    'Pesos por sector',
    'Altas y bajas',
    'Tamaño y liquidez',
    'Lista de seguimiento',
    'Componentes',
    'Advertencias y notas',
    'Procedencia',
  ]);
});

test('every measure has a Spanish name', () => {
  const untranslated = Object.values(MEASURES).filter(({ label }) => new PageWords('es').t(label) === label);
  expect(untranslated.map(({ label }) => label)).toEqual(['IWF']);
});

test('a forecast lists no weight that stays as it is', async () => {
  const market = await marketOf({ from: '2018-08', to: '2019-04', series: many('S', 10) });
  await market.replay('2019-03', '2019-04', ['ipc']);
  const out = join(tempFolder(), 'report');
  await bmv(['report', '--out', out, '--store', market.store.root]);
  const text = readFileSync(join(out, 'indices/ipc.en.html'), 'utf8');
  expect(text).toContain('No weight would change.');
  expect(text).not.toContain('Largest changes of weight');
});
