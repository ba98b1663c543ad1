// Why a series has no record in a snapshot, and how a reweight's members came to be there.
import type { Published } from '../../ledger/reading/published.js';
import { type Day, FAR_AHEAD } from '../../methodology/dates.js';
import type { Security } from '../../methodology/inputs.js';
import type { Market } from '../../methodology/market/market.js';
import type { MemberChange, Snapshot } from '../../methodology/results.js';
import type { Universe } from '../../methodology/rules/schema.js';
import { inEnglish } from '../../notices/words.js';
import { whyIn, whyOut } from './verdicts.js';

const TYPE_NAMES = {
  equity: 'an equity',
  fibra: 'a FIBRA',
  mortgage_trust: 'a mortgage trust',
  adr: 'an ADR',
};

function misfit(
  universe: Universe,
  { series, type, country, adr_level, industry }: Security,
): string | undefined {
  const { parent, adrCountries, adrLevels, sectors, industries } = universe;
  const types = universe.types ?? (parent || universe.series ? undefined : ['equity']);
  if (types && !types.includes(type))
    return `it is ${TYPE_NAMES[type]}, and the universe is of type ${types.join(' or ')}`;
  if (type === 'adr' && adrCountries && !adrCountries.includes(country))
    return `it is an ADR from ${country}, and the universe takes those from ${adrCountries.join(' or ')}`;
  if (type === 'adr' && adr_level && adrLevels && !adrLevels.includes(Number(adr_level)))
    return `it is a level ${adr_level} ADR, and the universe takes level ${adrLevels.join(' or ')}`;
  if ((sectors ?? industries) && !industry) return 'it has no industry code';
  if (sectors && !sectors.includes(Math.floor(Number(industry) / 1000)))
    return `its industry code ${industry} is not in sector ${sectors.join(' or ')}`;
  if (industries && !industries.includes(Number(industry)))
    return `its industry code ${industry} is not one that the index covers`;
  if (universe.series && !universe.series.includes(series))
    return "it is not in the rulebook's list of series";
  return undefined;
}

/** Why a series was no candidate of a reconstitution. `parent` is how the user names the parent index. */
export function whyOutside(
  market: Market,
  { referenceDate }: Snapshot,
  universe: Universe,
  series: string,
  parent?: string,
): string {
  if (!market.knows(series)) return 'it was not in the securities table';
  const { since, security } = market.history(series, referenceDate);
  const end = market.endOf(series, referenceDate);
  if (end) {
    return end.type === 'conversion'
      ? `it was converted into ${end.other} on ${end.date}`
      : `it was gone by the reference date (${end.type} on ${end.date})`;
  }
  if (!market.listed(referenceDate).some((listed) => listed.series === series))
    return security.listed_on
      ? `it was listed on ${since}, after the reference date`
      : `${since === FAR_AHEAD ? 'it has no prices' : `its prices start on ${since}, after the reference date`}, and securities gives no listing date`;
  return (
    misfit(universe, security) ??
    (parent
      ? `it is not a member of ${parent}, which the index draws on`
      : 'the snapshot has no record of it')
  );
}

/** The last change between reviews that brought a series in or took it out, after one day and up to another. */
function lastChangeOf(
  changes: readonly MemberChange[],
  series: string,
  after: Day,
  to: Day,
): string | undefined {
  const change = changes.findLast(
    (one) =>
      one.date > after &&
      one.date <= to &&
      (one.other === series || (one.series === series && one.action !== 'spin-off')),
  );
  if (!change) return undefined;
  if (change.other === series) return `joined on ${change.date} by a ${change.action} of ${change.series}`;
  if (change.action === 'conversion') return `converted into ${change.other} on ${change.date}`;
  return `${change.action === 'add' ? 'joined' : 'left'} on ${change.date} (${inEnglish(change.cause)})`;
}

/** The reconstitution that chose a review's members: itself, or the last one published before it. */
export function reconstitutionOf(
  published: Published,
  name: string,
  snapshot: Snapshot,
): Snapshot | undefined {
  if (snapshot.kind === 'reconstitution') return snapshot;
  for (const entry of published.entries(name, 'reviews').toReversed()) {
    const earlier = entry.name < snapshot.review ? published.behind.review(name, entry.name) : undefined;
    if (earlier?.kind === 'reconstitution') return earlier;
  }
  return undefined;
}

/** What last decided a series' membership by a day: a change between reviews, or else the reconstitution. */
export function whatDecided(
  reconstitution: Snapshot | undefined,
  changes: readonly MemberChange[],
  series: string,
  day: Day,
): string {
  const change = lastChangeOf(changes, series, reconstitution?.priceDate ?? '', day);
  if (change) return change;
  if (!reconstitution) return 'no earlier reconstitution is published, so the official list gave the members';
  const member = reconstitution.members.some((one) => one.series === series);
  const reason = member ? whyIn(reconstitution, series) : whyOut(reconstitution, series);
  const at = `at the ${reconstitution.review} reconstitution`;
  if (!reason) return `${member ? 'selected under an earlier code' : 'outside the universe'} ${at}`;
  return `${member ? 'selected' : 'not selected'} ${at}: ${reason}`;
}
