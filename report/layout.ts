import * as units from '../analysis/units.js';
import { lastOnOrBefore, monthsAfter, yearOf, type Day } from '../methodology/dates.js';
import type { Security } from '../methodology/inputs.js';
import type { Level } from '../methodology/results.js';
import type { Factsheet } from './factsheet.js';
import { html, type Html } from './html.js';
import type { Language, PageWords } from './words.js';

/** What every page of one language shares. */
export interface Edition {
  words: PageWords;
  /** The language of index.html. */
  main: Language;
  banner?: string;
  engine: string;
  dataVersion: number;
  securities: ReadonlyMap<string, Security>;
}

export const overviewFile = (language: Language, main: Language): string =>
  language === main ? 'index.html' : `index.${language}.html`;
export const factsheetFile = (id: string, language: Language): string => `indices/${id}.${language}.html`;
export const nameOf = ({ rulebook }: Factsheet, { language }: PageWords): string =>
  language === 'es' ? rulebook.nameEs : rulebook.name;

export function change(value: string | number | null | undefined): Html {
  if (value === null || value === undefined) return html`–`;
  return html`<span class="${Number(value) < 0 ? 'down' : 'up'}">${units.change(value)}</span>`;
}

/** The return since an earlier day's level; undefined if the index had not started. */
function returnSince(levels: readonly Level[], day: Day, variant: 'pr' | 'tr' | 'ntr'): number | undefined {
  const [then, now] = [
    levels[lastOnOrBefore(levels, day, ({ date }) => date)]?.[variant],
    levels.at(-1)?.[variant],
  ];
  return then && now && Number(then) > 0 ? Number(now) / Number(then) - 1 : undefined;
}

export function returnsOf(levels: readonly Level[], variant: 'pr' | 'tr' | 'ntr' = 'pr') {
  const last = levels.at(-1)?.date;
  const since = (day: Day | undefined): number | undefined =>
    day ? returnSince(levels, day, variant) : undefined;
  const months = (count: number): number | undefined => since(last && monthsAfter(last, -count));
  return {
    day: since(levels.at(-2)?.date),
    month: months(1),
    quarter: months(3),
    yearToDate: since(last && `${yearOf(last) - 1}-12-31`),
    year: months(12),
    all: since(levels[0]?.date),
  };
}

export const section = (
  title: string,
  lead: string | undefined,
  ...body: (Html | false | undefined)[]
): Html => html`<section><h2>${title}</h2>${lead && html`<p class="lead">${lead}</p>`}${body}</section>`;

/** `id` is the page's index; the overview has none. */
export function page(
  { words, main, banner, engine, dataVersion }: Edition,
  title: string,
  id: string | undefined,
  body: Html,
): string {
  const { language } = words;
  const other = language === 'en' ? 'es' : 'en';
  const root = id ? '../' : '';
  return html`<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${root}assets/report.css">
<script defer src="${root}assets/echarts.js"></script>
<script defer src="${root}assets/charts.js"></script>
</head>
<body>
<nav>
<a href="${root}${overviewFile(language, main)}">${id ? `← ${words.t('All indices')}` : 'bmv-indices'}</a>
<a lang="${other}" href="${root}${id ? factsheetFile(id, other) : overviewFile(other, main)}">${other === 'es' ? 'Español' : 'English'}</a>
</nav>
${banner && html`<p class="banner">${words.t(banner)}</p>`}
<main>${body}</main>
<footer>${words.t('Calculated by bmv-indices {0} from data version {1}. The project is independent of S&P Dow Jones Indices and the BMV, and these are not their official figures.', engine, dataVersion)}</footer>
</body>
</html>
`.text;
}
