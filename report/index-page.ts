import { drawdowns } from '../analysis/backtest.js';
import { subjectOf } from '../analysis/explain/checks.js';
import * as units from '../analysis/units.js';
import { VARIANTS } from '../methodology/inputs.js';
import { rulesOn } from '../methodology/rules/rulebook.js';
import type { Factsheet } from './factsheet.js';
import { chart, html, type Html, table, type TableColumn } from './html.js';
import { change, type Edition, nameOf, page, returnsOf, section } from './layout.js';
import {
  changesSection,
  forecastSection,
  historySection,
  plotSection,
  watchlistSection,
} from './membership.js';
import { officialSection } from './official.js';
import { contributionsSection, yearsSection } from './returns.js';
import { sectorsSection } from './sectors.js';
import { markBanners, warningsSection } from './warnings.js';

const CHARTED_MEMBERS = 15;
const VARIANT_NAMES = { pr: 'Price', tr: 'Total return', ntr: 'Net return' };
const PERIODS = {
  month: '1 month',
  quarter: '3 months',
  yearToDate: 'Year to date',
  year: '1 year',
  all: 'Since start',
};

const rounded = (value: string | number): number => Number(Number(value).toPrecision(7));

function summary({ words }: Edition, { performance, review, basket }: Factsheet): Html {
  const share = (value: string | number | null | undefined): string | undefined =>
    value ? units.percent(value) : undefined;
  const weights = basket.map(({ weight }) => weight);
  const facts = {
    'Return a year': share(performance?.annualReturn),
    Volatility: share(performance?.volatility),
    'Deepest drawdown': share(performance?.maxDrawdown),
    Members: review && basket.length,
    'Largest weight': share(weights[0]),
    'Top five': share(weights.slice(0, 5).reduce((total, weight) => total + weight, 0)),
  };
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  return html`<dl class="facts">${known.map(([name, value]) => html`<div><dt>${words.t(name)}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function levelsSection({ words }: Edition, { levels }: Factsheet): Html {
  const title = words.t('Levels and drawdown');
  const [first] = levels;
  if (!first) return section(title, words.t('No levels are published yet.'));
  const variants = VARIANTS.filter((variant) => first[variant] !== undefined);
  const lines = variants.slice(0, 2).map((variant) => ({
    name: words.t(VARIANT_NAMES[variant]),
    values: levels.map((level) => rounded(level[variant] ?? 0)),
  }));
  const drawdown = {
    name: words.t('Drawdown'),
    values: drawdowns(levels).map((fall) => Number(fall.toFixed(4))),
  };
  const periods = Object.entries(PERIODS).map(([period, name]): TableColumn<(typeof VARIANTS)[number]> => ({
    title: words.t(name),
    style: period === 'month' || period === 'quarter' ? 'number wide' : 'number',
    cell: (variant) => change(returnsOf(levels, variant)[period as keyof typeof PERIODS]),
  }));
  return section(
    title,
    words.t('In pesos, from {0}.', words.day(first.date)),
    chart('levels', title, { dates: levels.map(({ date }) => date), lines, below: drawdown }),
    table([{ title: '', cell: (variant) => words.t(VARIANT_NAMES[variant]) }, ...periods], variants),
  );
}

function weightsSection({ words }: Edition, { review, rulebook }: Factsheet): Html | undefined {
  if (!review?.calculated || review.coverage) return undefined;
  const { members, priceDate, effectiveDate } = review;
  const shown = members.slice(0, CHARTED_MEMBERS);
  const { single, minimumMembers, phaseIn } = rulesOn(rulebook, effectiveDate).caps;
  const title = words.t('Weights before and after capping');
  const capped = members.filter(({ cappedBy }) => cappedBy).length;
  const lead = [
    words.t(
      'The {0} largest of the review of {1}, at the closes of {2}.',
      shown.length,
      review.review,
      words.day(priceDate),
    ),
    capped > 0
      ? words.t('Caps bind on {0} of the {1} members.', capped, members.length)
      : words.t('No cap binds.'),
  ];
  const cap =
    single && !phaseIn && members.length >= (minimumMembers ?? 0) && Number(members[0]?.weight) > single / 2
      ? { value: single, label: words.t('Cap {0}', units.percent(single, 0)) }
      : undefined;
  const bars = (name: string, field: 'rawWeight' | 'weight') => ({
    name: words.t(name),
    values: shown.map((member) => rounded(member[field])),
  });
  const data = {
    series: shown.map(({ series }) => series),
    bars: [bars('Before caps', 'rawWeight'), bars('After caps', 'weight')],
    cap,
  };
  return section(title, lead.join(' '), chart('weights', title, data));
}

function membersSection(
  { words, securities }: Edition,
  { review, basket, performance }: Factsheet,
): Html | undefined {
  if (!review || basket.length === 0) return undefined;
  const reviewed = new Map(review.members.map((member) => [member.series, member]));
  const columns: TableColumn<Factsheet['basket'][number]>[] = [
    { title: words.t('Series'), style: 'series', cell: ({ series }) => series },
    { title: words.t('Name'), style: 'wide text', cell: ({ series }) => securities.get(series)?.name },
    { title: words.t('Weight'), style: 'number', cell: ({ weight }) => html`<b>${units.weight(weight)}</b>` },
    {
      title: words.t('Review of {0}', review.review),
      style: 'number',
      cell({ series }) {
        const weight = reviewed.get(series)?.weight;
        return weight && units.weight(weight);
      },
    },
    {
      title: words.t('Capped by'),
      style: 'wide',
      cell({ series }) {
        const cap = reviewed.get(series)?.cappedBy;
        return cap && words.t(`${cap} cap`);
      },
    },
  ];
  const lead = performance
    ? words.t('At the close of {0}.', words.day(performance.to))
    : words.t('Effective after the close of {0}.', words.day(review.effectiveDate));
  return section(words.t('Members'), lead, table(columns, basket));
}

function provenanceSection({ words }: Edition, { review, levelsLedger }: Factsheet): Html {
  const version = (number: number, dataVersion: number): string =>
    words.t('version {0}, from data version {1}', number, dataVersion);
  const rows = {
    Rules: review && words.t(review.rules.source),
    Review: review && `${review.review}, ${version(review.version, review.provenance.dataVersion)}`,
    'Snapshot hash': review && html`<code>${review.provenance.hash}</code>`,
    Levels: levelsLedger && version(levelsLedger.version, levelsLedger.dataVersion),
    'Hash of the last period': levelsLedger && html`<code>${levelsLedger.entries.at(-1)?.content}</code>`,
    Engine: review?.provenance.inputs.engine,
  };
  const known = Object.entries(rows).filter(([, value]) => value);
  return section(
    words.t('Provenance'),
    undefined,
    html`<dl class="provenance">${known.map(([name, value]) => html`<dt>${words.t(name)}</dt><dd>${value}</dd>`)}</dl>`,
  );
}

export function indexPage(edition: Edition, sheet: Factsheet): string {
  const { words } = edition;
  const { id, performance, levels, whatIf, review } = sheet;
  const name = nameOf(sheet, words);
  const quote = performance
    ? html`<strong>${units.level(performance.level)}</strong><span>${change(returnsOf(levels).day)} · ${words.day(performance.to)}</span>`
    : html`<span>${words.t('not calculated')}</span>`;
  const about = [
    id,
    whatIf && words.t('what-if'),
    review &&
      !review.coverage &&
      words.t('weighted by {0}', words.t(subjectOf(review.rules.weighting).label)),
  ];
  const sections = [
    levelsSection,
    yearsSection,
    contributionsSection,
    officialSection,
    forecastSection,
    weightsSection,
    sectorsSection,
    changesSection,
    historySection,
    plotSection,
    watchlistSection,
    membersSection,
    warningsSection,
    provenanceSection,
  ];
  const header = html`<header><div><h1>${name}</h1><p class="lead">${about.filter(Boolean).join(' · ')}</p></div><p class="quote">${quote}</p></header>`;
  return page(
    edition,
    name,
    id,
    html`${header}${markBanners(edition, sheet)}${summary(edition, sheet)}${sections.map((write) => write(edition, sheet))}`,
  );
}
