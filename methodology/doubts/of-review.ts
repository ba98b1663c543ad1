// What the findings in a review's data are likely to do to its weights.
import type { Context } from '../context.js';
import { addMonths, firstDayOf, LONG_AGO, monthOf, type Day } from '../dates.js';
import type { Episode } from '../findings.js';
import type { Market } from '../market/market.js';
import { MEASURES } from '../measures/catalogue.js';
import { namesOf } from '../membership/records.js';
import type { Snapshot } from '../results.js';
import { measuresOf, rulesOn, tablesOf, type Rules } from '../rules/rulebook.js';
import { inUniverse } from '../selection/select.js';
import { doubtOf, factorOf, HARMS, lastDayOfSpike, takesBack, weightShift, type Doubt } from './doubt.js';

/** Medians and shares of days traded hardly feel fewer bad days than this. */
const FELT_DAYS = 5;
const TABLES_READ: Partial<Record<Episode['code'], string[]>> = {
  'statement-jump': ['fundamentals'],
  'score-jump': ['sustainability', 'bursatilidad'],
  'rate-jump': ['rates'],
};

class ReviewDoubts {
  private readonly market: Market;
  private readonly rules: Rules;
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
  effectOf(episode: Episode): number {
    const { market, snapshot } = this;
    const { priceDate } = snapshot;
    const { code, series, last } = episode;
    const harm = HARMS[code];
    if (harm !== 'count' && harm !== 'figure' && last < this.start) return 0;
    // An official list gives the members and their weights, whatever else the data says.
    if (this.rules.listed && harm !== 'unpriced') return 0;
    if (harm === 'figure') return this.ofFigure(episode);
    if (harm === 'unpriced') return this.officialWeight(episode);
    if (!series || !market.knows(series)) return 0;
    const days = episode.dates.filter((day) => day >= this.start && day <= priceDate);
    switch (harm) {
      case 'count':
        return this.standsOn(episode, series) ? this.ofSize(series, factorOf(episode)) : 0;
      case 'scale':
        return this.ofSize(series, factorOf(episode));
      case 'close':
        return (lastDayOfSpike(market, episode, priceDate) ?? priceDate) < priceDate
          ? 0
          : this.ofSize(series, factorOf(episode));
      case 'idle':
      case 'liquidity':
        return days.length >= FELT_DAYS || code === 'volume-jump' || code === 'unknown-volume'
          ? this.ofLiquidity(series)
          : 0;
      case 'gone':
        return days.length > 0 && inUniverse(this.rules.universe, market.security(series))
          ? this.ifLargeEnough(series, 1)
          : 0;
      default:
        return 0;
    }
  }

  /** Whether the count or float in doubt is still the one in use, give or take ordinary changes. */
  private standsOn(episode: Episode, series: string): boolean {
    const { market, snapshot } = this;
    const [then, now] = [episode.first, snapshot.priceDate].map((day) => market.capital(series, day));
    if (!then || !now) return false;
    const splits = market.splitFactor(series, episode.first, snapshot.priceDate, 'own');
    const floating = ({ shares, float }: typeof now): number =>
      Number(shares) * Math.max(Number(float), 1e-9);
    return !takesBack(episode, floating(now) / floating(then) / Number(splits));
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
    if (!candidate) return 0;
    if (candidate.current) return this.outside(series, factor).weight;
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
  private ofFigure({ code, series, last }: Episode): number {
    const { referenceDate, members } = this.snapshot;
    const oldest = addMonths(monthOf(referenceDate), code === 'statement-jump' ? -72 : -12);
    if (last < oldest || !tablesOf(this.rules).some((table) => TABLES_READ[code]?.includes(table))) return 0;
    if (!series) return Number(members[0]?.weight ?? 0) / 2;
    if (!this.market.knows(series) || !this.candidateFor(series)) return 0;
    return Number(this.memberFor(series)?.weight ?? 1 / Math.max(1, members.length));
  }

  private officialWeight({ index = '', series = '', dates }: Episode): number {
    const { context, market, snapshot } = this;
    if (!namesOf(context, snapshot.index).includes(index)) return 0;
    const rows = market.rows('constituents', { from: this.start, to: snapshot.priceDate }, ['index', index]);
    const list = rows.filter(({ date }) => date === rows.at(-1)?.date && dates.includes(date));
    const row = list.find((one) => one.series === series);
    return row ? Number(row.weight ?? 1 / list.length) : 0;
  }
}

export function doubtsOfReview(context: Context, snapshot: Snapshot): Doubt[] {
  const { priceDate, effectiveDate } = snapshot;
  const episodes = context.market.episodes(LONG_AGO, priceDate);
  if (episodes.length === 0) return [];
  const doubts = new ReviewDoubts(context, snapshot);
  const reach = { of: 'weight', from: effectiveDate } as const;
  return episodes.flatMap((episode) =>
    doubtOf(episode, doubts.effectOf(episode), reach, [doubts.start, priceDate]),
  );
}
