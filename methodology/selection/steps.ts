// The vocabulary of selection. Screens judge every candidate; the other steps compare those still standing.
import { notice, type Text } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { dec, Decimal, mean, present, ratio, sum } from '../decimal.js';
import { MEASURES } from '../measures/catalogue.js';
import type { Measure } from '../measures/names.js';
import { ranksOf } from '../measures/ranks.js';
import type { Verdict } from '../results.js';
import type { Step, StepOf } from '../rules/schema.js';
import { compare, type Entrant, type Placed, type SelectionRecord } from './record.js';
import { segment, segmentByCount } from './segments.js';

function placeVerdict(step: Step, { place, ranks }: Placed, places: number): Verdict<Decimal> {
  const check = compare('place', dec(place), 'max', dec(places));
  return { step: step.id, pass: check.pass, checks: [check], ranks, place };
}

function screen(record: SelectionRecord, step: StepOf<'screen'>): void {
  const checker = record.checker(step);
  for (const entrant of record.entrants) {
    const check = checker(entrant);
    record.add(entrant, { step: step.id, pass: check.pass, checks: [check] });
  }
}

function either(record: SelectionRecord, step: StepOf<'either'>): void {
  const options = step.options.map((conditions, i) => ({
    option: i + 1,
    only: conditions.find(({ only }) => only)?.only,
    checkers: conditions.map((condition) => record.checker(condition)),
  }));
  for (const entrant of record.entrants) {
    const tried = options
      .filter(({ only }) => !only || (only === 'members') === entrant.current)
      .map(({ option, only, checkers }) =>
        checkers.map((checker) => ({
          ...checker(entrant),
          option,
          ...(only === 'members' && { buffer: true as const }),
        })),
      );
    record.add(entrant, {
      step: step.id,
      pass: tried.some((checks) => checks.every(({ pass }) => pass)),
      checks: tried.flat(),
    });
  }
}

/** Each issuer's series in order of preference. */
const byIssuer = (record: SelectionRecord, group: readonly Entrant[], by: Measure): Placed[][] =>
  [...groupBy(group, ({ issuer }) => issuer).values()].map((classes) => record.rank(classes, [by]));

function onePerIssuer(record: SelectionRecord, step: StepOf<'one-per-issuer'>): void {
  const { context, rules, dataMonth, notes } = record.measures.rebalance;
  const lacking =
    MEASURES[step.by].needs?.includes('bursatilidad') &&
    rules.bursatilidad === 'loaded' &&
    context.market.bursatilidad(dataMonth).length === 0;
  const by = lacking && step.fallback ? step.fallback : step.by;
  for (const [best, ...others] of byIssuer(record, record.standing(), by)) {
    if (!best) continue;
    if (others.length === 0) {
      record.add(best.entrant, {
        step: step.id,
        pass: true,
        checks: [],
        note: notice('verdict.only-series'),
      });
      continue;
    }
    if (by !== step.by)
      notes.push(notice('no-bursatilidad', { month: dataMonth, measure: MEASURES[by].label }));
    record.add(best.entrant, placeVerdict(step, best, 1));
    for (const other of others)
      record.add(other.entrant, {
        ...placeVerdict(step, other, 1),
        note: notice('verdict.other-preferred', { series: best.entrant.series }),
      });
  }
}

function best(record: SelectionRecord, step: StepOf<'best'>): void {
  const { market } = record.measures.rebalance.context;
  const countryOf = ({ series }: Entrant): string =>
    market.security(series).type === 'adr' ? market.security(series).country : 'MX';
  const groups = groupBy(record.standing(), (entrant) => (step.perCountry ? countryOf(entrant) : ''));
  record.ranking = [];
  for (const group of groups.values()) {
    const placed = record.rank(group, step.by, step.tieBreak, step.equalWithin);
    const within = step.keepMembersWithin ?? 0;
    const kept = placed
      .filter(({ entrant, place }) => entrant.current && place <= within)
      .slice(0, step.count);
    const fillers = placed.filter((row) => !kept.includes(row)).slice(0, step.count - kept.length);
    // Members kept by the buffer use up places, which moves the line for everyone else.
    const line = kept.some(({ place }) => place > step.count) ? (fillers.at(-1)?.place ?? 0) : step.count;
    for (const row of placed) {
      const buffered = row.entrant.current && within > 0 && (kept.includes(row) || row.place > within);
      const verdict = placeVerdict(step, row, buffered ? Math.max(within, line) : line);
      if (buffered) verdict.checks.forEach((check) => (check.buffer = true));
      else if (!verdict.pass && row.place <= step.count) verdict.note = notice('verdict.crowded-out');
      record.add(row.entrant, verdict);
    }
    record.ranking.push(...placed.map(({ entrant }) => entrant.series));
  }
}

function topUp(record: SelectionRecord, step: StepOf<'top-up'>): void {
  const standing = record.standing();
  const short = step.to - standing.length;
  if (short <= 0) return;
  const required = step.require && record.checker(step.require);
  let pool = record.entrants.filter(
    (entrant) =>
      !entrant.selected &&
      entrant.verdicts.every(({ pass, admits, step: id }) => pass || admits || step.forgive.includes(id)) &&
      (required?.(entrant).pass ?? true),
  );
  if (step.onePerIssuer) {
    const taken = new Set(standing.map(({ issuer }) => issuer));
    const free = pool.filter(({ issuer }) => !taken.has(issuer));
    pool = byIssuer(record, free, step.onePerIssuer).flatMap(([first]) => first?.entrant ?? []);
  }
  for (const row of record.rank(pool, step.by, step.tieBreak)) {
    const note = notice('verdict.short-of-series', { count: standing.length, places: step.to });
    const verdict = placeVerdict(step, row, step.all ? pool.length : short);
    record.add(row.entrant, {
      ...verdict,
      ...(step.all && required && { checks: [required(row.entrant)] }),
      admits: true,
      note,
    });
  }
}

function rankSum(record: SelectionRecord, step: StepOf<'rank-sum'>): void {
  const placed = record.rank(record.standing(), step.by);
  record.measures.define(
    'rankSum',
    new Map(placed.map(({ entrant, total }) => [entrant.series, dec(total)])),
  );
  for (const { entrant, ranks } of placed)
    record.add(entrant, { step: step.id, pass: true, checks: [], ranks });
}

function score(record: SelectionRecord, step: StepOf<'score'>): void {
  const standing = record.standing();
  const parts = step.parts.map(({ measure, weight, scale }) => {
    const valueOf = ({ series }: Entrant): Decimal | null => record.measures.of(measure, series);
    const ranks = ranksOf(standing, valueOf, MEASURES[measure].ascending);
    const highest = Decimal.max(0, ...present(standing.map(valueOf)));
    return (entrant: Entrant) => {
      const [value, rank] = [valueOf(entrant), ranks.get(entrant) as number];
      const scaled = scale === 'of-best' ? ratio(value, highest) : dec(1).div(rank);
      return { shown: { measure, value, rank }, points: scaled?.times(weight) };
    };
  });
  const scores = new Map<string, Decimal>();
  for (const entrant of standing) {
    const scored = parts.map((part) => part(entrant));
    scores.set(entrant.series, sum(scored.map(({ points }) => points)));
    record.add(entrant, { step: step.id, pass: true, checks: [], ranks: scored.map(({ shown }) => shown) });
  }
  record.measures.define('score', scores);
}

/** The bar is the mean of the best-scoring share of issuers; a score on the bar is not below it. */
function aboveAverage(record: SelectionRecord, step: StepOf<'above-average'>): void {
  const scores = present(
    byIssuer(record, record.standing(), step.measure).map(([first]) => first?.ranks[0]?.value),
  );
  const top = scores
    .sort((a, b) => b.cmp(a))
    .slice(0, dec(step.ofBest).times(scores.length).ceil().toNumber());
  const bar = top.length > 0 ? mean(top) : dec(0);
  for (const entrant of record.entrants) {
    const check = compare(step.measure, record.measures.of(step.measure, entrant.series), 'min', bar);
    record.add(entrant, {
      step: step.id,
      pass: check.pass,
      checks: [check],
      note: notice('verdict.mean-of-best', { count: top.length, issuers: scores.length }),
    });
  }
}

function dropWorst(record: SelectionRecord, step: StepOf<'drop-worst'>): void {
  const standing = record.standing();
  const columns = step.by.map(
    (measure) => new Map(record.rank(standing, [measure]).map((row) => [row.entrant, row])),
  );
  for (const entrant of standing) {
    const rows = present(columns.map((column) => column.get(entrant)));
    const checks = rows.map(({ place }) =>
      compare('place', dec(place), 'max', dec(standing.length - step.count)),
    );
    record.add(entrant, {
      step: step.id,
      pass: checks.every(({ pass }) => pass),
      checks,
      ranks: rows.flatMap(({ ranks }) => ranks),
    });
  }
}

const STEPS: { [Rule in Step['rule']]: (record: SelectionRecord, step: StepOf<Rule>) => void } = {
  screen,
  either,
  'one-per-issuer': onePerIssuer,
  best,
  'top-up': topUp,
  'rank-sum': rankSum,
  score,
  'above-average': aboveAverage,
  'drop-worst': dropWorst,
  segment,
  'segment-by-count': segmentByCount,
};

export function applyStep(record: SelectionRecord, step: Step): void {
  record.measures.peers = record.standing().map(({ series }) => series);
  (STEPS[step.rule] as (record: SelectionRecord, step: Step) => void)(record, step);
}

/** The rulebook's own title, or one made from the step. */
export function titleOf(step: Step): Text {
  if (step.title) return step.title;
  if (step.rule === 'screen')
    return MEASURES[step.measure].label.replace(/^./, (first) => first.toUpperCase());
  if (step.rule === 'one-per-issuer') return 'One series per issuer';
  if (step.rule === 'best') return notice('step.best', { count: step.count });
  return step.rule === 'top-up' ? notice('step.top-up', { count: step.to }) : step.id;
}
