// Delivers a close to the outbox, and keeps the days already delivered in step with corrections.
import { isDeepStrictEqual } from 'node:util';
import { keepingMarkets, loadMarket } from '../../ledger/inputs/market-data.js';
import type { StepControl, StepResult } from '../../ledger/job.js';
import { bounded } from '../../ledger/publishing/publish.js';
import { unique } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { sha256 } from '../../store/disk/files.js';
import * as outbox from '../../store/running/outbox.js';
import type { Bases, OutboxManifest } from '../../store/running/outbox.js';
import type { Store } from '../../store/store.js';
import type { LevelStates } from '../contract.js';
import { BasisFinder } from './bases.js';
import { assemble, deliveredParts, NO_PART, type Part, partOf } from './parts.js';

/** A new data version alone makes no revision. */
function saysTheSame(manifest: OutboxManifest, { said, texts }: ReturnType<typeof assemble>): boolean {
  return (
    isDeepStrictEqual({ ...manifest, ...said }, manifest) &&
    isDeepStrictEqual(
      manifest.files.map((file) => [file.table, file.sha256]),
      Object.entries(texts).map(([table, text]) => [table, sha256(text)]),
    )
  );
}

class Deliverer {
  readonly result: StepResult = { published: 0, unchanged: 0, reused: 0, restated: [], warnings: [] };

  constructor(
    private readonly store: Store,
    private readonly states: LevelStates,
    private readonly finder: BasisFinder,
    private readonly control: StepControl,
  ) {}

  /** `closing` is for the day of the run's own close. False if another process recorded a revision meanwhile. */
  async deliver(day: Day, closing: boolean): Promise<boolean> {
    const { store, finder } = this;
    await this.control.checkpoint(day);
    outbox.putOut(store, day, closing);
    const last = outbox.lastRevision(store, day);
    const bases = last ? outbox.basesOf(store, last) : {};
    const due = await this.indicesDue(day, closing, last, bases);
    if (due.length === 0) {
      if (last) this.result.reused++;
      return true;
    }

    const parts = last ? deliveredParts(store, last) : new Map<string, Part>();
    for (const index of due) {
      await this.control.checkpoint(`${day} ${index}`);
      const part = await this.newPart(index, day, parts.get(index));
      parts.set(index, part);
      bases[index] = await finder.of(index, day, part.marks.suspect ?? false);
    }
    const made = assemble(parts);
    const { complete, ...said } = made.said;
    const facts = { date: day, complete, dataVersion: finder.dataVersion, ...said };
    const manifest =
      last && saysTheSame(last, made) ? last : outbox.recordRevision(store, last, facts, made.texts);
    if (!manifest) return false;
    outbox.putOut(store, day);
    outbox.noteBases(store, manifest, bases);
    this.report(manifest, manifest !== last);
    return true;
  }

  /** On other days than its own, a run speaks only for the indices that it has brought up to date. */
  private async indicesDue(
    day: Day,
    closing: boolean,
    last: OutboxManifest | undefined,
    bases: Bases,
  ): Promise<string[]> {
    const due: string[] = [];
    const open = last ? [...last.held, ...last.stale, ...last.missing.map(({ index }) => index)] : [];
    for (const [index, state] of Object.entries(this.states)) {
      const delivered = last?.indices.includes(index);
      if (!closing && !(delivered && state === 'done')) continue;
      const anew = closing && (!delivered || state !== 'done' || this.control.force);
      if (anew || open.includes(index) || !(await this.holds(index, day, bases[index], last)))
        due.push(index);
    }
    return due;
  }

  private async holds(index: string, day: Day, old?: Bases[string], last?: OutboxManifest): Promise<boolean> {
    const { past, ahead } = await this.finder.of(index, day, last?.suspect.includes(index) ?? false);
    return old?.past === past && (old.ahead === ahead || !this.finder.isLastClose(index, day));
  }

  private async newPart(index: string, day: Day, old = NO_PART): Promise<Part> {
    if (this.states[index] === 'held') return { ...old, marks: { ...old.marks, held: true } };
    const part = await partOf(this.store, index, day);
    // An event that is announced after a later close is news of that close, and no correction of this one.
    const settled =
      !this.finder.isLastClose(index, day) && !old.missing.some(({ table }) => table === 'events');
    if (settled && old.rows.closing && part.rows.closing) part.rows.events = old.rows.events;
    return part;
  }

  private report({ date, revision, missing }: OutboxManifest, isNew: boolean): void {
    const { result } = this;
    result[isNew ? 'published' : 'unchanged']++;
    if (!isNew) return;
    if (revision > 1) result.restated.push(`${outbox.OUTBOX}/${date} revision ${revision}`);
    for (const { index, table, reason } of missing)
      result.warnings.push(`${outbox.OUTBOX}/${date} lacks the ${table} table of ${index}. ${reason}`);
  }
}

/** `date` is that of a close. In any run, a delivered day that has become wrong or can be completed gets a new revision. */
export function deliverOutbox(
  store: Store,
  date: Day | undefined,
  states: LevelStates,
  control: StepControl,
): Promise<StepResult> {
  return keepingMarkets(async () => {
    const { manifest, data } = await loadMarket(store);
    const close = date && data.calendar.onOrBefore(date);
    // The close comes first, so that no trouble with an earlier day delays it.
    const days = unique([...(close ? [close] : []), ...outbox.outboxDays(store)]);
    const finder = new BasisFinder(store, days.toSorted()[0] ?? '', manifest.version);
    const deliverer = new Deliverer(store, states, finder, control);
    for (const day of days) while (!(await deliverer.deliver(day, day === close)));
    const { restated, warnings } = deliverer.result;
    return { ...deliverer.result, restated: bounded(restated), warnings: bounded(warnings) };
  });
}
