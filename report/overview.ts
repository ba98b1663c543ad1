import * as units from '../analysis/units.js';
import { groupBy } from '../methodology/collections.js';
import type { Factsheet } from './factsheet.js';
import { chart, html, type Html, table, type TableColumn } from './html.js';
import { change, type Edition, factsheetFile, nameOf, page, returnsOf, section } from './layout.js';
import { markTags } from './warnings.js';

const HEADLINES = 4;
const SPARK_POINTS = 80;

/** From the shape of the rules, so that a new rulebook finds its place. */
function groupOf({ whatIf, rulebook: { formula, versions } }: Factsheet): string {
  const rules = versions.at(-1);
  if (whatIf) return 'What-if indices';
  if (rules?.listed) return 'Official baskets';
  if (formula || !rules) return 'Leveraged and currency';
  if (rules.universe.sectors ?? rules.universe.industries) return 'Sectors and activities';
  if (rules.universe.types?.includes('adr')) return 'International';
  const themed =
    rules.weighting.match(/dividends|multiFactor|optimal/) ??
    rules.selection.some(({ rule }) => rule === 'above-average');
  return themed ? 'Strategy' : 'Market and size';
}

const GROUPS = [
  'Official baskets',
  'Market and size',
  'Strategy',
  'Sectors and activities',
  'International',
  'Leveraged and currency',
  'What-if indices',
];

function spark({ levels }: Factsheet, label: string): Html | false {
  const step = Math.ceil(levels.length / SPARK_POINTS);
  const values = levels
    .filter((_, i) => (levels.length - 1 - i) % step === 0)
    .map(({ pr }) => Number(Number(pr).toPrecision(5)));
  return levels.length > 1 && chart('spark', label, { values });
}

function columns({ words }: Edition): TableColumn<Factsheet>[] {
  const statistic = (name: 'volatility' | 'maxDrawdown') => (sheet: Factsheet) => {
    const value = sheet.performance?.[name];
    return value ? units.percent(value) : '–';
  };
  return [
    {
      title: words.t('Index'),
      style: 'name',
      cell: (sheet) =>
        html`<a href="${factsheetFile(sheet.id, words.language)}">${nameOf(sheet, words)}</a>${markTags(words, sheet)}`,
    },
    { title: '', style: 'wide trend', cell: (sheet) => spark(sheet, words.t('Levels')) },
    {
      title: words.t('Level'),
      style: 'number level',
      cell: ({ performance }) => (performance ? units.level(performance.level) : words.t('not calculated')),
    },
    { title: words.t('Day'), style: 'number wide', cell: ({ levels }) => change(returnsOf(levels).day) },
    {
      title: words.t('YTD'),
      style: 'number',
      cell: ({ levels }) => change(returnsOf(levels).yearToDate),
    },
    { title: words.t('1 year'), style: 'number wide', cell: ({ levels }) => change(returnsOf(levels).year) },
    { title: words.t('Volatility'), style: 'number wide', cell: statistic('volatility') },
    { title: words.t('Drawdown'), style: 'number wide', cell: statistic('maxDrawdown') },
    {
      title: words.t('Members'),
      style: 'number wide',
      cell: ({ review, basket }) => (review ? basket.length : '–'),
    },
  ];
}

export function overviewPage(edition: Edition, sheets: readonly Factsheet[]): string {
  const { words } = edition;
  const last = sheets
    .map(({ performance }) => performance?.to ?? '')
    .sort()
    .at(-1);
  const cards = sheets
    .filter(({ performance, rulebook }) => performance && !rulebook.formula)
    .slice(0, HEADLINES)
    .map(
      (sheet) => html`<a class="card" href="${factsheetFile(sheet.id, words.language)}">
<span class="label">${nameOf(sheet, words)}</span><strong>${units.level(sheet.performance?.level ?? 0)}</strong>
<span>${change(returnsOf(sheet.levels).day)} ${words.t('on the day')}${markTags(words, sheet)}</span>${spark(sheet, words.t('Levels'))}</a>`,
    );
  const groups = groupBy(sheets, groupOf);
  const tables = GROUPS.filter((name) => groups.has(name)).map((name) =>
    section(words.t(name), undefined, table(columns(edition), groups.get(name) ?? [])),
  );
  const title = words.t('S&P/BMV indices');
  const lead = last
    ? words.t('Price levels in pesos at the close of {0}', words.day(last))
    : words.t('No levels are published yet.');
  return page(
    edition,
    title,
    undefined,
    html`<header><div><h1>${title}</h1><p class="lead">${lead}</p></div></header><div class="cards">${cards}</div><div class="overview">${tables}</div>`,
  );
}
