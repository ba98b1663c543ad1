import { capWeights, type Limits } from './capping.js';
import { dec, fixed, fixedOrNull, ratio, sum, ZERO, type Decimal } from './decimal.js';
import { MEASURES } from './measures/catalogue.js';
import type { Measures } from './measures/measures.js';
import type { Member } from './results.js';
import type { Caps } from './rules/schema.js';

export function limitsOf({ single, topFive, minimumMembers }: Caps, members: number): Limits {
  const applies = members >= (minimumMembers ?? 0);
  return {
    single: applies && single ? dec(single) : null,
    topFive: applies && topFive ? dec(topFive) : null,
  };
}

/** Each member's ceiling from its 6-month MDTV, under either form of the liquidity cap. */
function liquidityCaps(
  measures: Measures,
  members: readonly string[],
): (series: string) => Decimal | undefined {
  const { liquidityMultiple, liquidityBasket } = measures.moment.rules.caps;
  if (!liquidityMultiple && !liquidityBasket) return () => undefined;
  const mdtv = (series: string): Decimal => measures.of('rawMdtv6m', series) ?? ZERO;
  const whole = liquidityMultiple ? sum(members.map(mdtv)).div(liquidityMultiple) : dec(liquidityBasket ?? 0);
  return (series) => ratio(mdtv(series), whole) ?? ZERO;
}

/** Capped weights and index shares, largest first. `measures` are those of the price date, over the members. */
export function weigh(measures: Measures): Member[] {
  const { context, rules, priceDate, effectiveDate, notes, warnings } = measures.moment;
  const { market } = context;
  const policy = market.policy(effectiveDate);
  const priced = measures.universe.filter(
    (series) => market.capital(series, priceDate) && market.close(series, priceDate),
  );
  measures.peers = priced;
  const basisOf = (series: string): Decimal => measures.of(rules.weighting, series) ?? ZERO;
  const weighted = priced.filter((series) => basisOf(series).gt(0));
  for (const series of measures.universe.filter((one) => !weighted.includes(one))) {
    const lacks = priced.includes(series)
      ? `has zero ${MEASURES[rules.weighting].label}`
      : 'lacks a close or shares';
    warnings.add(`${series} gets no weight and is left out: it ${lacks} on ${priceDate}.`);
  }

  const capOf = liquidityCaps(measures, weighted);
  const uncapped = weighted.map((series) => ({
    series,
    basis: basisOf(series),
    liquidityCap: capOf(series),
  }));
  const capped = capWeights(uncapped, limitsOf(rules.caps, weighted.length));
  for (const note of capped.notes) notes.add(note);
  if (weighted.length > 0 && weighted.length < (rules.caps.minimumMembers ?? 0)) {
    notes.add(`With fewer than ${rules.caps.minimumMembers} members no cap applies.`);
  }

  const total = (measure: 'fmc' | 'marketCap'): Decimal =>
    sum(weighted.map((series) => measures.of(measure, series)));
  const value = total('fmc').gt(0) ? total('fmc') : total('marketCap');
  return capped.weights
    .sort((a, b) => b.weight.cmp(a.weight) || b.rawWeight.cmp(a.rawWeight))
    .map(({ series, weight, rawWeight, afterSingleCaps, cap, cappedBy }) => {
      const price = market.price(series, priceDate) ?? ZERO;
      const indexShares = weight.times(value).div(price);
      return {
        series,
        weight: fixed(weight),
        indexShares: fixed(indexShares),
        basis: fixed(basisOf(series)),
        rawWeight: fixed(rawWeight),
        afterSingleCaps: fixed(afterSingleCaps),
        cap: fixedOrNull(cap),
        cappedBy,
        price: fixed(price),
        shares: fixed(market.capital(series, priceDate)?.shares ?? ZERO),
        iwf: fixed(market.iwf(series, priceDate, policy) ?? ZERO),
        awf: fixedOrNull(ratio(indexShares, market.floatShares(series, priceDate, policy))),
      };
    });
}
