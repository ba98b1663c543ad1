// Decides whether figures are suspect, held or stale, and says why.
import { cached, groupBy, unique } from '../../methodology/collections.js';
import { isFollower } from '../../methodology/official/rulebooks.js';
import { FOLLOWED, OFFICIAL } from '../../methodology/results.js';
import { distinct, notice, type Notice } from '../../notices/notice.js';
import { ENGINE } from '../engine.js';
import { effectsOnLevels, effectsOnReview, judge, type JudgedEffect, noticesOfEffects } from './effects.js';
import type { Figure, Marks } from './figures.js';
import { Lineage } from './lineage.js';
import { noticesOfFigure } from './notices.js';
import type { Published } from './published.js';
import { prepareRowHashes } from './row-hashes.js';
import type { HeldResults } from './shelves.js';
import { Staleness } from './staleness.js';

/** The command that brings an index's results up to date. */
function replayOf({ scope }: { scope: string }): string {
  if (scope === OFFICIAL) return 'bmv replay';
  return scope === FOLLOWED ? 'bmv replay --follow-official' : `bmv replay --index ${scope}`;
}

export function noticesOfHolds(holds: readonly HeldResults[]): Notice[] {
  return [...groupBy(holds, ({ kind }) => kind)].map(([kind, same]) =>
    notice('held', { kind, indices: unique(same.map(({ index }) => index)) }),
  );
}

export class Inspection {
  private readonly lineage: Lineage;
  private readonly staleness: Staleness;
  private readonly holds: HeldResults[];
  private readonly effects = new Map<Figure, JudgedEffect[]>();

  constructor(private readonly published: Published) {
    this.lineage = new Lineage(published);
    this.staleness = new Staleness(published, this.lineage);
    this.holds = published.holds();
  }

  /** Reads ahead what judging those figures will need. It only saves time. */
  async prepare(figures: readonly Figure[]): Promise<this> {
    if (figures.length > 0) await prepareRowHashes(this.published.store, this.staleness.versionsFor(figures));
    return this;
  }

  marksOf(figures: readonly Figure[]): Marks {
    return {
      ...(figures.some((one) => this.effectsOf(one).some(({ suspect }) => suspect)) && { suspect: true }),
      ...(this.holdsOn(figures).length > 0 && { held: true }),
      ...(figures.some((one) => this.staleness.changeBehind(one)) && { stale: true }),
    };
  }

  /** The reasons for the marks of all, then whatever else is to be said of those `given`. */
  noticesOf(given: readonly Figure[], behind: readonly Figure[] = []): Notice[] {
    const all = [...given, ...behind];
    const effects = [
      ...given.flatMap((figure) => this.effectsOf(figure)),
      ...behind.flatMap((figure) => this.effectsOf(figure).filter(({ suspect }) => suspect)),
    ];
    return distinct([
      ...this.heldOrStale(all),
      ...noticesOfEffects(effects),
      ...given.flatMap((figure) => noticesOfFigure(this.published, figure, this.effectsOf(figure))),
    ]);
  }

  heldOrStale(figures: readonly Figure[]): Notice[] {
    return [...noticesOfHolds(this.holdsOn(figures)), ...this.noticesOfChanges(figures)];
  }

  /** The holds on the figures' own ledgers, and on those that they rest on. */
  private holdsOn(figures: readonly Figure[]): HeldResults[] {
    if (this.holds.length === 0) return [];
    const baskets = figures.flatMap((one) =>
      one.kind === 'basket' ? { ...this.published.address(one.name), kind: 'levels' } : [],
    );
    const ledgers = [...this.lineage.of(figures), ...baskets];
    return this.holds.filter(({ scope, index, kind }) =>
      ledgers.some(
        (one) => one.scope === scope && one.kind === kind && (kind === 'month-end' || one.index === index),
      ),
    );
  }

  /** Those that may be why an index has no result to give. */
  holdsAround(name: string): HeldResults[] {
    const [index] = isFollower(name) ? [name] : name.split('@');
    const latest = this.published.indices().includes(name) ? this.published.findReview(name) : undefined;
    return [
      ...this.holds.filter((one) => one.index === index),
      ...(latest ? this.holdsOn([{ kind: 'reviews', name, entry: latest }]) : []),
    ];
  }

  private noticesOfChanges(figures: readonly Figure[]): Notice[] {
    const months = new Map<string, Notice>();
    const indices = new Map<string, Notice>();
    // An index gets one line, and what makes it stale comes before another engine, which marks nothing.
    const changes = [
      ...figures.map((figure) => ({ figure, change: this.staleness.changeBehind(figure) })),
      ...figures.map((figure) => ({ figure, change: this.changeOfEngine(figure) })),
    ];
    for (const { figure, change } of changes) {
      if (!change) continue;
      if ('name' in figure) cached(indices, figure.name, () => change);
      else months.set(figure.kind === 'on-demand' ? figure.month : figure.entry.name, change);
    }
    const alike = groupBy([...indices], ([name, change]) =>
      JSON.stringify([change, replayOf(this.published.address(name))]),
    );
    const ofIndices = [...alike.values()].map((same) => {
      const [name, change] = same[0] as [string, Notice];
      const facts = {
        indices: same.map(([index]) => index),
        command: replayOf(this.published.address(name)),
      };
      return notice(change.code === 'stale.engine' ? 'older-engine' : 'stale', { ...facts, change });
    });
    // A stale index has stale month-ends behind it, which need no line of their own.
    const [month, change] = [...months][0] ?? [];
    return ofIndices.length > 0 || !month ? ofIndices : [notice('stale.month', { month, change })];
  }

  /** It is told but marks nothing: most releases change no figure, and only a run can tell. */
  private changeOfEngine(figure: Figure): Notice | undefined {
    const ledger =
      (figure.kind === 'reviews' || figure.kind === 'levels') && this.lineage.of([figure])[0]?.ledger;
    return ledger && ledger.engine !== ENGINE && this.published.asOf === Infinity
      ? notice('stale.engine')
      : undefined;
  }

  effectsOf(figure: Figure): JudgedEffect[] {
    const { published } = this;
    return cached(this.effects, figure, () => {
      if (figure.kind === 'reviews') return effectsOnReview(published, figure.name, figure.entry);
      if (figure.kind === 'levels') return effectsOnLevels(published, figure.name, figure.days);
      if (figure.kind !== 'basket') return [];
      return judge(published.store, figure.name, [figure], published.ledger(figure.name, 'reviews'));
    });
  }
}
