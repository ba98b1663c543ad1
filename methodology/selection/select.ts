import { notice, quoted, type Notice } from '../../notices/notice.js';
import { cached } from '../collections.js';
import { addDays, monthOf } from '../dates.js';
import { present } from '../decimal.js';
import type { Security } from '../inputs.js';
import { MEASURES } from '../measures/catalogue.js';
import { Measures } from '../measures/measures.js';
import { decisionsOf, followEvents, officialList } from '../membership/records.js';
import type { Rebalance } from './rebalance.js';
import { refusal } from '../refusal.js';
import type { SizeSegment } from '../results.js';
import type { Step, Universe } from '../rules/schema.js';
import { SelectionRecord, type Entrant } from './record.js';
import { SEGMENTS } from './segments.js';
import { applyStep } from './steps.js';

/** The steps that every selection has besides its rulebook's. */
export const COMMON_STEPS = {
  listed: { id: 'Listed', title: 'Still listed on the price date', source: 'Eliminaciones' },
  trading: {
    id: 'Trading',
    title: 'Not suspended on the price date, if it is to be added',
    source: 'Suspensión de Listado en Bolsa',
  },
  committee: { id: 'Committee', title: "Committee's decision", source: 'Comité de los Índices' },
  weight: {
    id: 'Weight',
    title: 'Has a close, shares and a weight',
    source: 'Ponderación de los Componentes',
  },
};

export interface Standpoint {
  rebalance: Rebalance;
  /** Any index's members on the reference date, if it has any. */
  membersOf: (index: string) => ReadonlySet<string> | undefined;
  /** The members of the universe's parent index, as of the price date. */
  parentMembers?: ReadonlySet<string>;
  /** The index's own members on the price date. */
  outgoing: ReadonlySet<string>;
}

export function inUniverse(universe: Universe, { type, country, adr_level, industry }: Security): boolean {
  const { types, parent, adrCountries, adrLevels, sectors, industries } = universe;
  const allows = <T>(list: readonly T[] | undefined, value: T): boolean => list?.includes(value) ?? true;
  // An ADR traded on an exchange is level II or III, so one with no level given is taken as such.
  const adrFits =
    type !== 'adr' || (allows(adrCountries, country) && (!adr_level || allows(adrLevels, Number(adr_level))));
  // The last three digits of a code are its sub-sector, branch and sub-branch.
  const industryFits =
    allows(sectors, Math.floor(Number(industry) / 1000)) && allows(industries, Number(industry));
  return (
    allows(types ?? (parent || universe.series ? undefined : ['equity']), type) && adrFits && industryFits
  );
}

function universeOf({ rebalance, parentMembers }: Standpoint): Security[] {
  const { context, rules, referenceDate, priceDate, warnings } = rebalance;
  const { market } = context;
  const listed = market.listed(referenceDate);
  const { sectors, industries } = rules.universe;
  const unclassified = listed.filter(
    ({ type, industry }) => (sectors ?? industries) && type === 'equity' && !industry,
  );
  if (unclassified.length > 0)
    warnings.push(notice('no-industry', { members: unclassified.map(({ series }) => series) }));
  const unknown = rules.universe.series?.filter((series) => !market.knows(series)) ?? [];
  if (unknown.length > 0) throw refusal('refused.universe', { members: unknown });
  const inParent = (series: string): boolean =>
    parentMembers?.has(market.successor(series, priceDate) ?? series) ?? true;
  const named = rules.universe.series?.map((series) => market.codeOn(series, referenceDate, priceDate));
  return listed.filter(
    (security) =>
      inUniverse(rules.universe, security) &&
      inParent(security.series) &&
      (named?.includes(security.series) ?? true),
  );
}

/** The segments of the index's own last review, or else the official lists of the three. */
function currentSegments(
  { rebalance }: Standpoint,
  indices: Record<SizeSegment, string>,
): Map<string, SizeSegment> {
  const { context, index, referenceDate } = rebalance;
  const [basket] = context.baskets(index, referenceDate, referenceDate);
  const seriesOf = (segment: SizeSegment): Iterable<string> =>
    basket?.segments
      ? followEvents(context.market, basket.segments[segment], basket.referenceDate, referenceDate)
      : (officialList(context, indices[segment], referenceDate) ?? []);
  return new Map(
    SEGMENTS.flatMap((segment) => [...seriesOf(segment)].map((series) => [series, segment] as const)),
  );
}

function entrantOf({ series, issuer }: Security, current: ReadonlySet<string> | undefined): Entrant {
  return { series, issuer, current: current?.has(series) ?? false, selected: true, verdicts: [] };
}

/** The committee's last word on each series from the reference date to the effective date overrides the rules. */
function judge(
  standpoint: Standpoint,
  securities: Security[],
  steps: readonly Step[],
  measures: Measures,
): SelectionRecord {
  const { rebalance, membersOf, outgoing } = standpoint;
  const { context, index, referenceDate, priceDate, effectiveDate } = rebalance;
  const { market } = context;
  const known = new Map<string, ReadonlySet<string> | undefined>();
  const members = (id: string): ReadonlySet<string> | undefined => cached(known, id, () => membersOf(id));
  const entrants = securities.map((security) => entrantOf(security, members(index)));
  const record = new SelectionRecord(entrants, measures, members, (indices) =>
    currentSegments(standpoint, indices),
  );
  const decisions = new Map(
    decisionsOf(context, index, addDays(referenceDate, 1), effectiveDate).map((one) => [
      market.codeOn(one.series ?? '', measures.day, one.date),
      one,
    ]),
  );
  const overrule = (entrant: Entrant, pass: boolean, reason: string): void =>
    record.add(entrant, {
      step: COMMON_STEPS.committee.id,
      pass,
      checks: [],
      note: quoted(reason),
      ...(pass && { admits: true }),
    });

  for (const entrant of entrants) {
    const decision = decisions.get(entrant.series);
    const code = market.successor(entrant.series, priceDate);
    const { end } = market.history(entrant.series, priceDate);
    const suspension = code && !outgoing.has(code) && market.history(code, priceDate).suspensionOn(priceDate);
    const fail = (step: { id: string }, note: Notice): void =>
      record.add(entrant, { step: step.id, pass: false, checks: [], note });
    if (!code)
      fail(COMMON_STEPS.listed, notice('verdict.gone', { type: end?.type, dates: present([end?.date]) }));
    else if (suspension)
      fail(COMMON_STEPS.trading, notice('verdict.suspended', { dates: [suspension.from] }));
    else if (decision?.action === 'remove' && decision.date <= priceDate)
      overrule(entrant, false, decision.reason);
  }
  for (const step of steps) applyStep(record, step);
  for (const [series, { action, date, reason }] of decisions) {
    const entrant = entrants.find((one) => one.series === series);
    if (action === 'remove' && entrant && date > priceDate) overrule(entrant, false, reason);
    if (action !== 'add' || !series || !market.successor(series, priceDate)) continue;
    if (!entrant) entrants.push(entrantOf(market.security(series), members(index)));
    overrule(entrant ?? (entrants.at(-1) as Entrant), true, reason);
  }
  return record;
}

/** A reconstitution: the rulebook's steps over its universe. */
export function select(standpoint: Standpoint): SelectionRecord {
  const { rebalance } = standpoint;
  const { context, referenceDate, warnings } = rebalance;
  const universe = universeOf(standpoint);
  const codes = universe.map(({ series }) => series);
  const uncounted = codes.filter((series) => !context.market.capital(series, referenceDate));
  if (uncounted.length > 0 && uncounted.length === codes.length)
    throw refusal('refused.shares', { index: rebalance.index, dates: [referenceDate] });
  if (uncounted.length > 0)
    warnings.push(notice('no-shares', { month: monthOf(referenceDate), members: uncounted }));
  return judge(standpoint, universe, rebalance.rules.selection, new Measures(MEASURES, rebalance, codes));
}

/** A reweight: the members of the price date, less any that fail the rulebook's screens for reweights. */
export function retain(standpoint: Standpoint): SelectionRecord {
  const { rebalance } = standpoint;
  const { market } = rebalance.context;
  const codes = [...standpoint.outgoing].sort();
  const unknown = codes.filter((series) => !market.knows(series));
  if (unknown.length > 0) rebalance.warnings.push(notice('unknown-members', { members: unknown }));
  const known = codes.filter((series) => market.knows(series));
  const securities = known.map((series) => market.security(series));
  return judge(
    standpoint,
    securities,
    rebalance.rules.reweightScreens,
    new Measures(MEASURES, rebalance, known, rebalance.priceDate),
  );
}
