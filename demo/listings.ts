import type { Day } from '../methodology/dates.js';
import type { Security } from '../methodology/inputs.js';
import type { Random } from './random.js';
import { DEMO } from './settings.js';
import type { Tables } from './tables.js';

/** A fictional series as the generator moves it along. */
export interface Listing {
  series: string;
  issuer: string;
  type: Security['type'];
  country: string;
  industry?: number;
  shares: number;
  float: number;
  price: number;
  /** The market value its price drifts back to, which keeps decades plausible. */
  anchor: number;
  /** The share of floating shares traded on a usual day, the part of that crossed, and the chance of an idle day. */
  turnover: number;
  crossing: number;
  idleness: number;
  dividendYield: number;
  /** The day of the month, and the months, of its two dividends a year. */
  payDay: number;
  payMonth: number;
  suspendedTo?: Day;
  monthValue: number;
}

const ANIMALS = DEMO.animals.split(' ');
/** Ends every name, so that no one takes these for real issuers. */
export const FICTIONAL = 'Ficticia';
const FIRST_LISTING: Day = '1995-01-02';

/** Names new series after animals and writes their reference rows. */
export class Registry {
  readonly live: Listing[] = [];
  /** The day of each series' last row of shares. */
  readonly countedOn = new Map<string, Day>();
  private issuers = 0;

  constructor(
    private readonly random: Random,
    private readonly tables: Tables,
  ) {}

  /** A new issuer of about that market value. */
  found(type: Security['type'], value: number, listedOn: Day, country = 'MX'): Listing {
    const { random } = this;
    const number = this.issuers++;
    const issuer = `${ANIMALS[number % ANIMALS.length]}${Math.floor(number / ANIMALS.length) || ''}`;
    const price = Math.round(random.between(15, 180));
    const small = type !== 'adr' && value < 12e9;
    const listing: Listing = {
      series:
        issuer +
        (type === 'equity' ? random.pick(['-A', '-B', '*', '-CPO']) : type === 'adr' ? '-ADR' : '-14'),
      issuer,
      type,
      country,
      industry: type === 'equity' ? DEMO.industries[number % DEMO.industries.length] : undefined,
      shares: Math.round(value / price / 1000) * 1000,
      float: random.chance(0.05) && number > 5 ? random.between(0.06, 0.14) : random.between(0.2, 0.75),
      price,
      anchor: value,
      turnover: random.between(0.0006, 0.005) * (small ? 0.4 : 1),
      crossing: random.chance(0.08) ? 0.7 : random.between(0.1, 0.3),
      idleness: small && random.chance(0.4) ? random.between(0.03, 0.3) : 0,
      dividendYield: random.chance(0.8) ? random.between(0.01, 0.06) : 0,
      payDay: Math.floor(random.between(3, 25)),
      payMonth: Math.floor(random.between(1, 7)),
      monthValue: 0,
    };
    return this.list(listing, listedOn);
  }

  list(listing: Listing, listedOn: Day): Listing {
    const { series, issuer, type, country, industry } = listing;
    const name = `${issuer.charAt(0)}${issuer.slice(1).toLowerCase()} ${FICTIONAL}`;
    const adr = type === 'adr';
    this.tables.add(
      'securities',
      series,
      issuer,
      type,
      name,
      country,
      adr ? 'USD' : 'MXN',
      industry,
      listedOn,
      adr ? 2 : undefined,
    );
    this.recount(listing, listedOn);
    this.live.push(listing);
    return listing;
  }

  recount({ series, shares, float }: Listing, day: Day, announced?: Day): void {
    this.countedOn.set(series, day);
    this.tables.add('shares', day, series, Math.round(shares), float.toFixed(3), announced);
  }

  retire(listing: Listing): void {
    this.live.splice(this.live.indexOf(listing), 1);
  }

  /** Two thirds local equities, a few giants and a long tail, then trusts and ADRs. */
  populate(series: number): void {
    const count = (share: number): number[] =>
      Array.from({ length: Math.max(1, Math.round(series * share)) }, (_, i) => i);
    const scale = Math.max(1, series / 150);
    for (const i of count(0.62)) {
      const first = this.found('equity', 1.5e12 / (i / scale + 1) ** 1.02, FIRST_LISTING);
      if (i % 16 !== 4) continue;
      const second = {
        ...first,
        series: `${first.issuer}-L`,
        turnover: first.turnover * this.random.between(0.3, 1.6),
      };
      this.list({ ...second, shares: first.shares / 2, anchor: first.anchor / 2 }, FIRST_LISTING);
    }
    for (const i of count(0.065)) this.found('fibra', 1.1e11 / (i + 1), FIRST_LISTING);
    this.found('mortgage_trust', 6e9, FIRST_LISTING);
    for (const i of count(0.155)) this.found('adr', 2e11 / (i + 1), FIRST_LISTING, 'CN');
    for (const i of count(0.115)) this.found('adr', 7e10 / (i + 1), FIRST_LISTING, 'BR');
  }
}
