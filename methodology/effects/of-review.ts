// What the findings in a review's data are likely to do to its weights.
import type { Notice } from '../../notices/notice.js';
import type { Context } from '../context.js';
import { addMonths, firstDayOf, LONG_AGO, monthOf, type Day } from '../dates.js';
import { firstSpoiled, lastShown, type Finding, type Spoils } from '../findings.js';
import type { Market } from '../market/market.js';
import { MEASURES, tablesOf } from '../measures/catalogue.js';
import { namesOf } from '../membership/records.js';
import type { Snapshot } from '../results.js';
import { measuresOf, rulesOn, type Rules } from '../rules/rulebook.js';
import { inUniverse } from '../selection/select.js';
import { absenceOn } from './carried.js';
import { effectOf, factorOf, takesBack, weightAfter, weightShift, type Effect } from './effect.js';
import { spellsBetween, SPIKE_DAYS, type Spell } from './spells.js';

/** Medians and shares of days traded hardly feel fewer bad days than this. */
const FELT_DAYS = 5;
/** One close this many times too high lifts an average over three months by a quarter. */
const FELT_FACTOR = 15;
const TABLES_READ: Partial<Record<Spoils, string[]>> = {
  statements: ['fundamentals'],
  scores: ['sustainability', 'bursatilidad'],
  rates: ['rates'],
};

class ReviewEffects {
  private readonly market: Market;
  readonly rules: Rules;
  /** The first day of the longest window that its measures look at. */
  readonly start: Day;

  constructor(
    private readonly context: Context,
    private readonly snapshot: Snapshot,
  ) {
    const { index, kind, referenceDate, effectiveDate } = snapshot;
    this.market = context.market;
    this.rules = rulesOn(context.rulebook(index), effectiveDate);
    const measures = kind === 'reconstitution' ? measuresOf(this.rules) : [this.rules.weighting];
    const months = Math.max(1, ...measures.map((measure) => MEASURES[measure].window ?? 0));
    this.start = firstDayOf(addMonths(monthOf(referenceDate), 1 - months));
  }

  /** As a share of the index. */
  shareOf(finding: Finding): number {
    const { market, snapshot } = this;
    const { priceDate } = snapshot;
    const { spoils, series } = finding;
    const tables = TABLES_READ[spoils];
    if (spoils !== 'count' && !tables && lastShown(finding) < this.start) return 0;
    // An official list gives the members and their weights, whatever else the data says.
    if (this.rules.listed && spoils !== 'unpriced') return 0;
    if (tables) return this.ofFigure(finding, tables);
    if (spoils === 'unpriced') return this.officialWeight(finding);
    if (!series || !market.knows(series)) return 0;
    const days = finding.dates.filter((day) => day >= this.start && day <= priceDate);
    switch (spoils) {
      case 'count':
        return this.standsOn(finding, series) ? this.ofSize(series, factorOf(finding)) : 0;
      case 'scale':
        return this.ofSize(series, factorOf(finding));
      case 'idle':
      case 'value':
        return days.length >= FELT_DAYS ? this.ofLiquidity(series) : 0;
      case 'volumes':
        return this.ofLiquidity(series);
      case 'gone':
        return days.length > 0 && inUniverse(this.rules.universe, market.security(series))
          ? this.ifLargeEnough(series, 1)
          : 0;
      default:
        return 0;
    }
  }

  /** A wrong close sets weights on the price date, and may decide who is in before that. */
  shareOfSpell({ finding, from, to }: Spell): number {
    const { market, snapshot } = this;
    const { kind, referenceDate, priceDate, added, removed } = snapshot;
    const [{ series }, factor] = [finding, factorOf(finding)];
    if (!series) return 0;
    const member = this.memberFor(series);
    if (to && to < priceDate) {
      const felt = from <= referenceDate && (referenceDate <= to || factor > FELT_FACTOR);
      if (!felt || kind !== 'reconstitution') return 0;
      const code = market.codeOn(series, priceDate);
      const { weight, least } = this.outside(series, 1);
      if (!member) return removed.includes(code) ? weight : 0;
      // A newcomer owes its place to too high a close only if it is among the smallest at the right one.
      return added.includes(code) && factor > 1 && weight < 2 * least ? Number(member.weight) : 0;
    }
    const ofSize = this.ofSize(series, factor);
    if (!member || market.calendar.shift(from, SPIKE_DAYS) <= priceDate) return ofSize;
    // If the close comes back, index shares that were set at it lose even a weight that a cap had fixed.
    const fit = Math.min(weightAfter(Number(member.rawWeight), factor), Number(member.cap ?? 1));
    const pinned = member.cappedBy ? Math.abs(weightAfter(Number(member.weight), factor) - fit) : 0;
    return Math.max(ofSize, pinned);
  }

  /** Whether the count or float that looks wrong is still the one in use, give or take ordinary changes. */
  private standsOn(finding: Finding, series: string): boolean {
    const { market, snapshot } = this;
    const [then, now] = [firstSpoiled(finding), snapshot.priceDate].map((day) => market.capital(series, day));
    if (!then || !now) return false;
    const splits = market.splitFactor(series, firstSpoiled(finding), snapshot.priceDate, 'own');
    const floating = ({ shares, float }: typeof now): number =>
      Number(shares) * Math.max(Number(float), 1e-9);
    return !takesBack(finding, floating(now) / floating(then) / Number(splits), Infinity);
  }

  private memberFor(series: string): Snapshot['members'][number] | undefined {
    const code = this.market.codeOn(series, this.snapshot.priceDate);
    return this.snapshot.members.find((member) => member.series === code);
  }

  private candidateFor(series: string): Snapshot['candidates'][number] | undefined {
    const codes = [this.snapshot.referenceDate, this.snapshot.priceDate].map((day) =>
      this.market.codeOn(series, day, this.snapshot.priceDate),
    );
    return this.snapshot.candidates.find((candidate) => codes.includes(candidate.series));
  }

  /** The weight that a series which is left out would have by its size, and that of the smallest member. */
  private outside(series: string, factor: number): { weight: number; least: number } {
    const { market, snapshot } = this;
    const { priceDate, members } = snapshot;
    const sizes = members.map(({ price, shares, iwf }) => Number(price) * Number(shares) * Number(iwf));
    const capital = market.capital(series, priceDate);
    const float = Math.max(Number(capital?.float), 1e-9);
    const size =
      (Number(market.close(series, priceDate)?.price) * Number(capital?.shares) * float) / factor || 0;
    const total = sizes.reduce((sum, one) => sum + one, size);
    return { weight: Math.min(size / total, this.rules.caps.single ?? 1), least: Math.min(...sizes) / total };
  }

  private ifLargeEnough(series: string, factor: number): number {
    if (this.snapshot.kind !== 'reconstitution') return 0;
    const { weight, least } = this.outside(series, factor);
    return weight >= least / 2 ? weight : 0;
  }

  private ofSize(series: string, factor: number): number {
    const member = this.memberFor(series);
    if (member) return weightShift(Number(member.rawWeight), factor, Number(member.cap ?? 1));
    const candidate = this.candidateFor(series);
    // A series that its parent index has dropped is no candidate.
    const dropped = this.snapshot.removed.includes(this.market.codeOn(series, this.snapshot.priceDate));
    if (!candidate && !dropped) return 0;
    if (dropped || candidate?.current) return this.outside(series, factor).weight;
    // Too small a size fails the size screens, and one many times too large those of turnover.
    return factor < 1 || factor > 5 ? this.ifLargeEnough(series, factor) : 0;
  }

  /** Liquidity decides who enters and leaves, and some indices' weights. */
  private ofLiquidity(series: string): number {
    const [member, candidate] = [this.memberFor(series), this.candidateFor(series)];
    if (!member) return candidate?.current ? this.outside(series, 1).weight : 0;
    const weighs = Boolean(MEASURES[this.rules.weighting].window) || member.cappedBy === 'liquidity';
    return weighs ? Number(member.weight) / 2 : 0;
  }

  /** Growth rates reach years back, but a score or a rate is soon replaced. */
  private ofFigure(finding: Finding, tables: string[]): number {
    const { spoils, series } = finding;
    const { referenceDate, members } = this.snapshot;
    const oldest = addMonths(monthOf(referenceDate), spoils === 'statements' ? -72 : -12);
    if (lastShown(finding) < oldest || !tablesOf(this.rules).some((table) => tables.includes(table)))
      return 0;
    if (!series) return Number(members[0]?.weight ?? 0) / 2;
    if (!this.market.knows(series) || !this.candidateFor(series)) return 0;
    return Number(this.memberFor(series)?.weight ?? 1 / Math.max(1, members.length));
  }

  private officialWeight({ index = '', series = '', dates }: Finding): number {
    const { context, market, snapshot } = this;
    if (!namesOf(context, snapshot.index).includes(index)) return 0;
    const rows = market.rows('constituents', { from: this.start, to: snapshot.priceDate }, ['index', index]);
    const list = rows.filter(({ date }) => date === rows.at(-1)?.date && dates.includes(date));
    const row = list.find((one) => one.series === series);
    return row ? Number(row.weight ?? 1 / list.length) : 0;
  }
}

export function estimateEffects(context: Context, snapshot: Snapshot): Effect[] {
  const { market } = context;
  const { priceDate, effectiveDate, members } = snapshot;
  const effects = new ReviewEffects(context, snapshot);
  const effect = (finding: Notice, share: number): Effect[] =>
    effectOf(finding, share, { of: 'weight', from: effectiveDate }, [effects.start, priceDate]);
  const ofFindings = market
    .stretches(LONG_AGO, priceDate)
    .flatMap((one) => effect(one, effects.shareOf(one)));
  if (effects.rules.listed) return ofFindings;
  const spells = spellsBetween(market, effects.start, priceDate, priceDate);
  const absence = absenceOn(
    market,
    priceDate,
    members.map(({ series, weight }) => [series, Number(weight)]),
  );
  return [
    ...ofFindings,
    ...spells.flatMap((spell) => effect(spell.finding, effects.shareOfSpell(spell))),
    ...(absence ? effect(absence.finding, absence.share) : []),
  ];
}
