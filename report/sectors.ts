import { groupBy } from '../methodology/collections.js';
import { sectorGroupOf } from '../methodology/market/sectors.js';
import type { Factsheet } from './factsheet.js';
import { chart, type Html } from './html.js';
import { section, type Edition } from './layout.js';

export function sectorsSection({ words, securities }: Edition, { basket }: Factsheet): Html | undefined {
  const sectorOf = ({ series }: { series: string }): string => sectorGroupOf(securities.get(series));
  const sectors = [...groupBy(basket, sectorOf)]
    .map(([name, members]) => ({ name, weight: members.reduce((total, { weight }) => total + weight, 0) }))
    .sort((a, b) => b.weight - a.weight);
  const title = words.t('Weights by sector');
  if (sectors.length < 2) {
    return sectors[0]?.name === 'Unclassified'
      ? section(title, words.t('No member has an industry code. Load them in securities.'))
      : undefined;
  }
  const bars = [{ name: words.t('Weight'), values: sectors.map(({ weight }) => Number(weight.toFixed(6))) }];
  return section(
    title,
    undefined,
    chart('weights', title, { series: sectors.map(({ name }) => words.t(name)), bars }),
  );
}
