// How a member came from its size to its weight, for `bmv explain`.
import type { SeriesExplanation } from '../../analysis/explain/series.js';
import * as units from '../../analysis/units.js';
import { listSeries } from '../../methodology/collections.js';
import { MEASURES } from '../../methodology/measures/catalogue.js';
import { renderTable } from '../output.js';
import { wrap } from '../prose.js';

type Weighted = NonNullable<SeriesExplanation['weight']>;

interface Stage {
  stage: string;
  weight: string;
  how: string;
}

const ownCap = ({ cap, cappedBy }: Weighted): string =>
  `its ${cappedBy === 'liquidity' ? 'liquidity ' : ''}cap of ${units.weight(cap ?? 1)}`;

function proportionalStages(member: Weighted, weight: string): Stage[] {
  const { rawWeight, afterSingleCaps, cap, topFiveCap } = member;
  const drift = (from: string, to: string): string => {
    if (from === to) return 'unchanged';
    return Number(to) > Number(from) ? 'takes its share of the excess of others' : 'scaled down';
  };
  const free = `${cap ? `under ${ownCap(member)}` : 'no cap of its own'}; ${drift(rawWeight, afterSingleCaps)}`;
  const how = cap === afterSingleCaps ? `held at ${ownCap(member)}` : free;
  const stages = [{ stage: 'After single caps', weight: afterSingleCaps, how }];
  if (!topFiveCap && weight === afterSingleCaps) return stages;
  const limit = topFiveCap ? `five largest at most ${units.percent(topFiveCap, 0)}; ` : '';
  return [...stages, { stage: 'After top-five cap', weight, how: limit + drift(afterSingleCaps, weight) }];
}

function leastSquaresStage(member: Weighted, weight: string): Stage {
  const { capPart, cappedBy, rawWeight, topFiveCap, tiedWith } = member;
  const factor = `x ${units.grouped(Number(weight) / Number(rawWeight), 4)}`;
  const limit = `so that the five largest add up to ${units.percent(topFiveCap ?? 1, 0)}`;
  const parts = {
    held: `${Number(weight) < Number(rawWeight) ? 'scaled down to' : 'scaled up as far as'} ${ownCap(member)}`,
    tied: `tied with ${listSeries(tiedWith)} at the weight of the fifth place, ${limit}`,
    'scaled-down': `scaled down (${factor}) ${limit}`,
    'scaled-up':
      cappedBy === 'top-five'
        ? `scaled up (${factor}), but less than the smaller members, ${limit}`
        : `scaled up (${factor}): it takes its share of what the largest give up`,
  };
  return { stage: 'By least squares', weight, how: capPart ? parts[capPart] : 'unchanged' };
}

export function weightPath(member: Weighted): string {
  const { measure, basis, totalBasis, rawWeight, phaseIn, sharesFrom } = member;
  const { label, unit } = MEASURES[measure];
  const size = `${label} ${units.inUnit(basis, unit)} of the members' ${units.inUnit(totalBasis, unit)}`;
  const capped = phaseIn?.full ?? member.weight;
  const stages: Stage[] = [
    { stage: 'Raw', weight: rawWeight, how: size },
    ...(member.method === 'least-squares'
      ? [leastSquaresStage(member, capped)]
      : proportionalStages(member, capped)),
  ];
  if (phaseIn) {
    const how = `${units.percent(phaseIn.share, 0)} of the way there from ${units.percent(phaseIn.earlier, 4)}, its weight under the earlier caps`;
    stages.push({ stage: 'Phased in', weight: member.weight, how });
  }
  const table = renderTable<Stage>(
    [
      { key: 'stage', title: 'Weight' },
      { key: 'weight', title: '', readable: (value) => units.percent(value, 4) },
      { key: 'how', title: '', value: ({ how }) => wrap(how, 80) },
    ],
    stages,
  );
  const awf = member.awf ? `, AWF ${units.grouped(member.awf, 4)}` : '';
  const ahead = sharesFrom ? `\nIts shares and IWF are those announced for ${sharesFrom}.` : '';
  return `${table}\nIndex shares ${units.whole(member.indexShares)} at MXN ${units.level(member.price)}; IWF ${units.percent(member.iwf, 0)}${awf}.${ahead}`;
}
