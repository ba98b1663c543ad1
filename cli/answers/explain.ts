import { checkFigures, subjectOf } from '../../analysis/explain/checks.js';
import type { Contribution, DayExplanation } from '../../analysis/explain/day.js';
import type { ExplainedRule, SeriesExplanation } from '../../analysis/explain/series.js';
import * as units from '../../analysis/units.js';
import { unique } from '../../methodology/collections.js';
import type { CorporateEvent } from '../../methodology/inputs.js';
import { MEASURES } from '../../methodology/measures/catalogue.js';
import type { Check, DivisorChange } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { type Column, print, renderTable } from '../output.js';
import { sayBlocks, sentences, trimmed, wrap } from '../prose.js';
import { weightPath } from './weight-path.js';

interface RuleRow {
  rule: ExplainedRule;
  check?: Check;
}

const RULE_CSV: Column<RuleRow>[] = [
  ...(['step', 'title', 'pass'] as const).map((key) => ({ key, value: ({ rule }: RuleRow) => rule[key] })),
  ...(['measure', 'value', 'test', 'threshold', 'option'] as const).map((key) => ({
    key,
    value: ({ check }: RuleRow) => check?.[key],
  })),
  { key: 'buffer', value: ({ check }) => check && check.buffer === true },
  { key: 'checkPass', value: ({ check }) => check?.pass },
  ...(['note', 'source'] as const).map((key) => ({ key, value: ({ rule }: RuleRow) => rule[key] })),
];

const verdictOf = ({ pass, admits }: ExplainedRule): string =>
  pass === null ? 'not reached' : pass ? (admits ? 'admitted' : 'pass') : 'FAIL';

function ruleTable(rules: readonly ExplainedRule[]): string {
  const sources = unique(rules.map(({ source }) => source));
  const rows = rules.flatMap((rule) => {
    const own = {
      rule: inEnglish(rule.title),
      verdict: verdictOf(rule),
      source: `[${sources.indexOf(rule.source) + 1}]`,
    };
    const figures = (check: Check) => ({ ...checkFigures(check), buffer: check.buffer && 'yes' });
    const [only, ...more] = rule.checks;
    const note = rule.note ? [{ rule: wrap(`  ${inEnglish(rule.note)}`, 46, '  ') }] : [];
    if (more.length === 0) return [{ ...own, ...(only && figures(only)) }, ...note];
    const parts = rule.checks.map((check, i) => {
      const ranked = check.measure === 'place' ? rule.ranks?.[i]?.measure : undefined;
      const label = ranked ? `place by ${MEASURES[ranked].label}` : subjectOf(check.measure).label;
      const joint = i === 0 ? '' : check.option === rule.checks[i - 1]?.option ? 'and ' : 'or ';
      return { rule: `  ${joint}${label}`, ...figures(check), verdict: check.pass ? '  met' : '  not met' };
    });
    return [own, ...parts, ...note];
  });
  const table = renderTable<object>(
    [
      { key: 'rule', title: 'Rule' },
      { key: 'value', title: 'Value', readable: String },
      { key: 'threshold', title: 'Threshold', readable: String },
      { key: 'buffer', title: 'Buffer' },
      { key: 'verdict', title: 'Verdict' },
      { key: 'source', title: 'Section' },
    ],
    rows,
  );
  return [table, sentences(...sources.map((source, i) => `[${i + 1}] ${source}`))].join('\n');
}

function describeRank({ rank, rules }: SeriesExplanation): string[] {
  const parts = (ranks: ExplainedRule['ranks'] = []): string =>
    ranks
      .map(
        ({ measure, value, rank: at }) =>
          `${MEASURES[measure].label} ${units.inUnit(value, MEASURES[measure].unit)} ranks ${at}`,
      )
      .join('; ');
  const others = rules.filter(({ step, ranks }) => ranks && step !== rank?.step);
  return [
    ...others.map(({ title, ranks }) => `${inEnglish(title)}: ${parts(ranks)}.`),
    ...(rank
      ? [
          `Rank: ${rank.place}${rank.of ? ` of ${rank.of}` : ''} in "${inEnglish(rank.title)}" (${parts(rank.ranks)}).`,
        ]
      : []),
  ];
}

function describeCrosses({ excessCrosses: crosses }: SeriesExplanation): string | null {
  if (!crosses) return null;
  const removed =
    Number(crosses.removed) > 0
      ? `${units.money(crosses.removed)} (${units.percent(crosses.share ?? 0)})`
      : 'none';
  return (
    `Excess crosses: ${removed} of the ${units.money(crosses.tradedValue)} traded in the 6 months to ${crosses.month}, ` +
    `at a threshold of ${units.weight(crosses.threshold ?? 0)} of a day's value. ` +
    (crosses.applied ? 'The measures above leave the excess out.' : "This index's rules count all crosses.")
  );
}

export function printSeriesExplanation(format: Format, explanation: SeriesExplanation): void {
  const { index, review, kind, version, series, outcome, reason, rules, weight, current } = explanation;

  if (format !== 'table') {
    const rows = rules.flatMap((rule): RuleRow[] =>
      rule.checks.length > 0 ? rule.checks.map((check) => ({ rule, check })) : [{ rule }],
    );
    return print(format, { json: explanation, columns: RULE_CSV, rows });
  }
  const standing =
    current === null || kind === 'reweight'
      ? ''
      : current
        ? ' A member on the reference date.'
        : ' Not a member on the reference date.';
  sayBlocks(
    sentences(
      `${series} in the ${index} ${review} ${kind}, ${explanation.asOf ? 'as forecast' : `version ${version}`}: ${outcome}${weight ? `, at ${units.weight(weight.weight)}` : ''}`,
      `Why: ${reason}.`,
      `Reference ${explanation.referenceDate}, priced ${explanation.priceDate}, effective ${explanation.effectiveDate}.${standing}`,
    ),
    rules.length > 0 && ruleTable(rules),
    sentences(...describeRank(explanation), describeCrosses(explanation)),
    weight && weightPath(weight),
    sentences(
      ...explanation.notes.map((note) => `Note: ${inEnglish(note)}`),
      ...explanation.see.map((command) => `See: ${command}`),
    ),
  );
}

const signedPoints = (value: string): string => units.signed(units.grouped(value, 3));

const CONTRIBUTION_COLUMNS: Column<Partial<Contribution>>[] = [
  { key: 'series', title: 'Series' },
  { key: 'weight', title: 'Weight', readable: units.weight },
  { key: 'previousClose', title: 'Previous close', readable: units.level },
  { key: 'close', title: 'Close', readable: units.level },
  { key: 'return', title: 'Return', readable: units.change },
  { key: 'contribution', title: 'Contribution', readable: (value) => units.signed(units.basisPoints(value)) },
  { key: 'points', title: 'Points', readable: signedPoints },
];

const DIVISOR_COLUMNS: Column<DivisorChange>[] = [
  { key: 'cause', title: 'Divisor change', value: ({ cause }) => wrap(inEnglish(cause), 36) },
  { key: 'series', title: 'Series' },
  { key: 'before', title: 'Before', readable: units.level },
  { key: 'after', title: 'After', readable: units.level },
  {
    key: 'change',
    title: 'Change',
    value: ({ before, after }) => Number(after) / Number(before) - 1,
    readable: (value) => units.signed(units.percent(value, 4)),
  },
];

function describeEvent({ series, type, amount, ratio, price, other }: CorporateEvent): string {
  const terms = Object.entries({ amount, ratio, price, 'new series': other }).flatMap(([name, value]) =>
    value ? `${name} ${trimmed(value)}` : [],
  );
  return `Event: ${[`${series} ${type.replace('_', ' ')}`, ...terms].join(', ')}${type === 'dividend' ? ' (reinvested in total return)' : ''}`;
}

export function printDayExplanation(format: Format, day: DayExplanation): void {
  const { index, date, level, previous, members, divisorChanges } = day;

  if (format !== 'table') return print(format, { json: day, columns: CONTRIBUTION_COLUMNS, rows: members });
  const moved = members.some(({ contribution }) => contribution !== null);
  const total = {
    series: 'Total',
    weight: '1',
    contribution: day.return,
    points: String(Number(level.pr) - Number(previous?.pr)),
  };
  const columns = CONTRIBUTION_COLUMNS.filter(
    ({ key }) => moved || ['series', 'weight', 'close'].includes(key),
  );
  const move =
    previous && day.return
      ? `, ${units.signed(units.percent(day.return, 4))} from ${units.level(previous.pr)} on ${previous.date}`
      : '';
  sayBlocks(
    sentences(
      `${index} on ${date}: ${units.level(level.pr)}${move}`,
      day.totalReturn &&
        `Total return ${units.signed(units.percent(day.totalReturn, 4))}, to ${units.level(level.tr ?? 0)}`,
    ),
    members.length > 0 && renderTable(columns, moved ? [...members, total] : members),
    divisorChanges.length > 0 && renderTable(DIVISOR_COLUMNS, divisorChanges),
    sentences(
      day.divisor &&
        divisorChanges.length === 0 &&
        `The divisor ${moved ? 'stayed at' : 'is'} ${units.level(day.divisor)}.`,
      ...day.events.map(describeEvent),
      ...day.memberChanges.map(
        ({ action, series, other, cause }) =>
          `Members: ${action} ${series}${other ? `, which brings in ${other}` : ` (${inEnglish(cause)})`}`,
      ),
      ...day.notes,
    ),
  );
}
