// For how long a close or an exchange rate that jumps stays wrong.
import { compareText, type Day } from '../dates.js';
import { firstSpoiled, lastShown, type Finding } from '../findings.js';
import type { Market } from '../market/market.js';
import { factorOf, takesBack } from './effect.js';

/** Business days within which a jump that comes back counts as a passing one. */
export const SPIKE_DAYS = 5;

export interface Spell {
  finding: Finding;
  from: Day;
  /** The last day before the figure came back, if it has. */
  to?: Day;
}

export const hasSpells = ({ spoils }: Finding): boolean => ['close', 'jump', 'spike', 'fx'].includes(spoils);

function spellFrom(market: Market, finding: Finding, from: Day, knownOn: Day): Spell {
  const { calendar } = market;
  const { spoils, series } = finding;
  if (spoils === 'spike') return { finding, from, to: calendar.shift(lastShown(finding), -1) };
  const figureOn = (day: Day): number =>
    series
      ? Number(market.close(series, day)?.price) * Number(market.splitFactor(series, from, day, 'own'))
      : Number(market.rate(day)?.rate);
  let to = from;
  for (const day of calendar.businessDays(calendar.shift(from, 1), calendar.shift(from, SPIKE_DAYS))) {
    if (day > knownOn) break;
    // A wrong event is not put right by a close that drifts the other way.
    const since = spoils === 'close' ? to : from;
    if (takesBack(finding, figureOn(day) / figureOn(since))) return { finding, from, to };
    to = day;
  }
  return { finding, from };
}

/** The spells that begin by `to` and do not end before `from`. The way back from one is not another. */
export function spellsBetween(market: Market, from: Day, to: Day, knownOn: Day): Spell[] {
  const { calendar } = market;
  const earlier = calendar.shift(from, -2 * SPIKE_DAYS);
  const jumps = market
    .stretches(earlier, to)
    .filter((finding) => hasSpells(finding) && (!finding.series || market.knows(finding.series)))
    .flatMap((finding) => [firstSpoiled(finding), ...finding.dates.slice(1)].map((day) => ({ finding, day })))
    .filter(({ day }) => day <= to)
    .sort((a, b) => compareText(a.day, b.day));
  const spells: Spell[] = [];
  for (const { finding, day } of jumps) {
    const ends = (spell: Spell): boolean =>
      spell.finding.series === finding.series &&
      spell.to !== undefined &&
      calendar.shift(spell.to, 1) === day &&
      (spell.finding === finding || takesBack(spell.finding, factorOf(finding)));
    if (!spells.some(ends)) spells.push(spellFrom(market, finding, day, knownOn));
  }
  return spells.filter((spell) => (spell.to ?? lastShown(spell.finding)) >= from);
}
