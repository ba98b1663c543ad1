// Tells which delivered days a run may have changed, without working out their baskets again.
import { digestOf } from '../../ledger/inputs/digests.js';
import { loadMarket } from '../../ledger/inputs/market-data.js';
import { effectsOnReview } from '../../ledger/reading/effects.js';
import { Published } from '../../ledger/reading/published.js';
import { cached } from '../../methodology/collections.js';
import { type Day, earliest, LONG_AGO } from '../../methodology/dates.js';
import type { RowKind } from '../../methodology/market/read-log.js';
import { acceptances } from '../../store/acceptances.js';
import type { Bases } from '../../store/running/outbox.js';
import type { Store } from '../../store/store.js';

/** These shape a basket from any earlier day, up to the next open. Earlier prices show in the day's level. */
const LASTING: RowKind[] = ['securities', 'shares', 'events', 'decisions', 'suspensions'];
const PASSING: RowKind[] = ['daily', 'fx', 'findings'];

export class BasisFinder {
  private readonly published: Published;
  private readonly histories = new Map<string, ReturnType<BasisFinder['historyOf']>>();

  constructor(
    private readonly store: Store,
    private readonly firstDay: Day,
    readonly dataVersion: number,
  ) {
    this.published = new Published(store);
  }

  /** An index's coming events are kept up to date until it has a later close. */
  isLastClose(index: string, day: Day): boolean {
    return (this.history(index).lastDay ?? day) <= day;
  }

  /** A later close alone changes no `past`. An acceptance matters only to what is `suspect`. */
  async of(index: string, day: Day, suspect: boolean): Promise<Bases[string]> {
    const { levels, reviews } = this.history(index);
    const inForce = reviews.findLast(({ to }) => to < day);
    const pending = reviews.filter(({ from, to }) => from <= day && day <= to);
    const { digests, data } = await loadMarket(this.store, this.dataVersion);
    const open = data.calendar.shift(day, 1);
    const since = earliest(day, ...pending.map(({ from }) => from));
    const past = digestOf([
      [levels.get(day), inForce, pending, open],
      LASTING.map((source) => digests.of(source, { from: LONG_AGO, to: open })),
      PASSING.map((source) => digests.of(source, { from: since, to: day })),
      suspect && [...acceptances(this.store).keys()],
    ]);
    return { past, ahead: this.dataVersion };
  }

  private history(index: string) {
    return cached(this.histories, index, () => this.historyOf(index));
  }

  private historyOf(index: string) {
    const { published, firstDay } = this;
    const entries = (kind: 'levels' | 'reviews') =>
      published.indices().includes(index) ? published.entries(index, kind) : [];
    const levels =
      entries('levels').length > 0 ? published.levels(index, 'MXN', undefined, { from: firstDay }) : [];
    const reviews = entries('reviews').map((entry) => {
      const suspect = effectsOnReview(published, index, entry).some((effect) => effect.suspect);
      return { from: entry.from, to: entry.to, content: entry.content, suspect };
    });
    return { levels: new Map(levels.map((one) => [one.date, one])), lastDay: levels.at(-1)?.date, reviews };
  }
}
