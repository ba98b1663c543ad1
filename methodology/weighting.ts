import { notice } from '../notices/notice.js';
import { capWeights, type Capped } from './capping/cap-weights.js';
import { limitsOf } from './capping/limits.js';
import { dec, fixed, fixedOrNull, ratio, sum, ZERO, type Decimal } from './decimal.js';
import { MEASURES } from './measures/catalogue.js';
import type { Measures } from './measures/measures.js';
import type { Member } from './results.js';
import { capsBefore } from './rules/rulebook.js';
import type { Caps } from './rules/schema.js';

/** Each member's ceiling from its 6-month MDTV, under either form of the liquidity cap. */
function liquidityCaps(
  measures: Measures,
  members: readonly string[],
  { liquidityMultiple, liquidityBasket }: Caps,
): (series: string) => Decimal | undefined {
  if (!liquidityMultiple && !liquidityBasket) return () => undefined;
  const mdtv = (series: string): Decimal => measures.of('rawMdtv6m', series) ?? ZERO;
  const whole = liquidityMultiple ? sum(members.map(mdtv)).div(liquidityMultiple) : dec(liquidityBasket ?? 0);
  return (series) => ratio(mdtv(series), whole) ?? ZERO;
}

const basisOf = (measures: Measures, series: string): Decimal =>
  measures.of(measures.rebalance.rules.weighting, series) ?? ZERO;

function capUnder(caps: Caps, measures: Measures, members: readonly string[]): Capped[] {
  const { notes } = measures.rebalance;
  const capOf = liquidityCaps(measures, members, caps);
  const uncapped = members.map((series) => ({
    series,
    basis: basisOf(measures, series),
    liquidityCap: capOf(series),
  }));
  const capped = capWeights(uncapped, limitsOf(caps, members.length));
  notes.push(...capped.notes);
  if (members.length > 0 && members.length < (caps.minimumMembers ?? 0))
    notes.push(notice('cap.none', { count: caps.minimumMembers }));
  return capped.weights;
}

/** While new caps are phased in, a weight lies between what they and the earlier caps would give. */
function cappedWeights(measures: Measures, members: readonly string[]): (Capped & Pick<Member, 'phaseIn'>)[] {
  const { context, index, rules, effectiveDate, notes } = measures.rebalance;
  const full = capUnder(rules.caps, measures, members);
  if (!rules.caps.phaseIn) return full;
  const share = dec(rules.caps.phaseIn);
  const earlier = capUnder(capsBefore(context.rulebook(index), effectiveDate), measures, members);
  notes.push(notice('cap.phased-in', { percent: share.times(100).toFixed() }));
  return full.map((member, i) => {
    const { weight: start } = earlier[i] as Capped;
    return {
      ...member,
      weight: start.plus(member.weight.minus(start).times(share)),
      phaseIn: { share: fixed(share), earlier: fixed(start), full: fixed(member.weight) },
    };
  });
}

/** Capped weights and index shares, largest first. `measures` are those of the price date, over the members. */
export function weigh(measures: Measures): Member[] {
  const { market, rebalance } = measures;
  const { rules, priceDate, effectiveDate, warnings } = rebalance;
  const policy = market.policy(effectiveDate);
  const priced = measures.universe.filter(
    (series) => market.capital(series, priceDate) && market.close(series, priceDate),
  );
  measures.peers = priced;
  const weighted = priced.filter((series) => basisOf(measures, series).gt(0));
  for (const series of measures.universe.filter((one) => !weighted.includes(one))) {
    const about = { series, dates: [priceDate] };
    warnings.push(
      priced.includes(series)
        ? notice('zero-weight', { ...about, measure: MEASURES[rules.weighting].label })
        : notice('unweighted', about),
    );
  }

  const total = (measure: 'fmc' | 'marketCap'): Decimal =>
    sum(weighted.map((series) => measures.of(measure, series)));
  const value = total('fmc').gt(0) ? total('fmc') : total('marketCap');
  return cappedWeights(measures, weighted)
    .sort((a, b) => b.weight.cmp(a.weight) || b.rawWeight.cmp(a.rawWeight))
    .map(({ series, weight, rawWeight, afterSingleCaps, cap, cappedBy, part, phaseIn }) => {
      const price = market.price(series, priceDate) ?? ZERO;
      const capital = market.capital(series, priceDate);
      const indexShares = weight.times(value).div(price);
      return {
        series,
        weight: fixed(weight),
        indexShares: fixed(indexShares),
        basis: fixed(basisOf(measures, series)),
        rawWeight: fixed(rawWeight),
        afterSingleCaps: fixed(afterSingleCaps),
        cap: fixedOrNull(cap),
        cappedBy,
        capPart: part,
        phaseIn,
        price: fixed(price),
        shares: fixed(capital?.shares ?? ZERO),
        iwf: fixed(market.iwf(series, priceDate, policy) ?? ZERO),
        awf: fixedOrNull(ratio(indexShares, market.floatShares(series, priceDate, policy))),
        sharesFrom: capital && capital.date > priceDate ? capital.date : undefined,
      };
    });
}
