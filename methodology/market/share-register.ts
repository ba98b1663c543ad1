// Every code's shares outstanding through time: its rows, carried through the events that issue shares.
import { cached, groupBy } from '../collections.js';
import type { Day } from '../dates.js';
import { dec, type Decimal, ONE, ZERO } from '../decimal.js';
import type { CorporateEvent, Security } from '../inputs.js';
import { investableWeight, type Policy } from '../policy.js';
import { ratioOf } from './corporate-actions.js';
import { isTransfer, type Lineages, type Transfer } from './lineage.js';

export interface Investable {
  policy: Policy;
  iwf: Decimal;
  shares: Decimal;
}

/** A series' shares outstanding and float. */
export interface Capital {
  /** The day this count took effect. */
  date: Day;
  shares: Decimal;
  /** As reported, before rounding. */
  float: Decimal;
  /** Its rounding under each policy that has been asked for. With `fmcTexts`, 17% off the IPC's replay. */
  investable?: Investable[];
}

/** What one event did to a count: multiplied it, or added shares paid to another series' holders. */
export interface Issue {
  date: Day;
  ratio: Decimal;
  received: Decimal;
  receivedFloating: Decimal;
}

const MULTIPLYING = new Set(['split', 'stock_dividend', 'rights']);

export class ShareRegister {
  private readonly counts = new Map<string, Capital[]>();
  private readonly issues = new Map<string, Issue[]>();

  constructor(
    codes: readonly string[],
    private readonly lineages: Lineages,
    shareRatio: (event: CorporateEvent) => Decimal,
  ) {
    const events = groupBy(
      lineages.events.filter((event) => MULTIPLYING.has(event.type) || isTransfer(event)),
      ({ date }) => date,
    );
    const rows = groupBy(
      codes.flatMap((code) => lineages.sharesOf(code)),
      ({ date }) => date,
    );
    for (const day of [...new Set([...events.keys(), ...rows.keys()])].sort()) {
      const today = events.get(day) ?? [];
      for (const event of today) {
        if (!isTransfer(event)) this.multiply(event.series, day, shareRatio(event));
        else if (event.type === 'conversion') this.pay(event, this.latest(event.series));
      }
      // A row dated on an ex-date is the count after the event.
      for (const { series, shares, float } of rows.get(day) ?? [])
        this.countsOf(series).push({ date: day, shares: dec(shares), float: dec(float) });
      const spinOffs = today.filter(isTransfer).filter(({ type }) => type === 'spin_off');
      const parents = spinOffs.map(({ series }) => this.latest(series));
      spinOffs.forEach((event, i) => this.pay(event, parents[i]));
    }
  }

  /** In order. Of several on one day, the last stands. */
  countsOf(code: string): Capital[] {
    return cached(this.counts, code, () => []);
  }

  issuesOf(code: string): Issue[] {
    return cached(this.issues, code, () => []);
  }

  private latest(code: string): Capital | undefined {
    return this.countsOf(code).at(-1);
  }

  private multiply(code: string, date: Day, ratio: Decimal): void {
    const last = this.latest(code);
    this.issuesOf(code).push({ date, ratio, received: ZERO, receivedFloating: ZERO });
    if (last) this.countsOf(code).push({ date, shares: last.shares.times(ratio), float: last.float });
  }

  private pay(event: Transfer, payer: Capital | undefined): void {
    const { date, other } = event;
    const received = payer?.shares.times(ratioOf(event)) ?? ZERO;
    const receivedFloating = received.times(payer?.float ?? 0);
    const isRename = this.lineages.renamedInto.get(other) === event;
    this.issuesOf(other).push(
      isRename
        ? { date, ratio: ratioOf(event), received: ZERO, receivedFloating: ZERO }
        : { date, ratio: ONE, received, receivedFloating },
    );
    // A new series' own row counts these shares already, even if it is dated ahead of them.
    const isNew = !this.lineages.isIntoEstablished(event);
    const counted = this.lineages
      .sharesOf(other)
      .some((row) => row.date === date || (isNew && row.date < date));
    if (counted || received.isZero()) return;
    const last = this.latest(other);
    if (!last && !isNew) return;
    const shares = received.plus(last?.shares ?? 0);
    const floating = receivedFloating.plus(last?.shares.times(last.float) ?? 0);
    this.countsOf(other).push({ date, shares, float: floating.div(shares) });
  }
}

/** A rounding that turns on the series' size is not kept, since that moves with its price. */
export function investableOf(
  capital: Capital,
  security: Security,
  policy: Policy,
  isLarge: (capital: Capital) => boolean,
): Investable {
  const known = capital.investable?.find((one) => one.policy === policy);
  if (known) return known;
  let restsOnPrice = false;
  const iwf = investableWeight(capital.float, security, policy, () => {
    restsOnPrice = true;
    return isLarge(capital);
  });
  const investable = { policy, iwf, shares: capital.shares.times(iwf) };
  if (!restsOnPrice) (capital.investable ??= []).push(investable);
  return investable;
}
