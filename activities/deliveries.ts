// Delivers pro-forma files, and keeps those already delivered in step with corrections.
import { stringify } from 'csv-stringify/sync';
import { proFormaOf } from '../analysis/baskets.js';
import { inertText } from '../analysis/spreadsheet-text.js';
import { digestOf } from '../ledger/inputs/digests.js';
import { loadMarket } from '../ledger/inputs/market-data.js';
import type { StepControl, StepResult } from '../ledger/job.js';
import { scopeOf } from '../ledger/planning/choice.js';
import { bounded } from '../ledger/publishing/publish.js';
import { ask, askAtOnce } from '../ledger/reading/gate.js';
import { cached, unique } from '../methodology/collections.js';
import { type Day, LONG_AGO } from '../methodology/dates.js';
import type { RowKind } from '../methodology/market/read-log.js';
import { OFFICIAL } from '../methodology/results.js';
import { inEnglish } from '../notices/words.js';
import { acceptances } from '../store/acceptances.js';
import { sha256 } from '../store/disk/files.js';
import { type Entry, publishedIndices, writeProForma } from '../store/results.js';
import {
  type Delivery,
  deliveryDays,
  deliveryOf,
  proFormaName,
  recordDelivery,
  withdrawProForma,
} from '../store/running/deliveries.js';
import type { Store } from '../store/store.js';
import type { IndexStates } from './contract.js';

/** What can move a basket between its price date and a later close. */
const ROW_KINDS: RowKind[] = [
  'securities',
  'daily',
  'shares',
  'events',
  'fx',
  'decisions',
  'suspensions',
  'holidays',
  'findings',
];

const indexOfFile = (name: string): string => name.slice(0, -'-2019-03'.length);

class ProFormaWriter {
  private readonly ledgers = new Map<string, Entry[]>();
  readonly result: StepResult = { published: 0, unchanged: 0, reused: 0, restated: [], warnings: [] };

  constructor(
    private readonly store: Store,
    private readonly control: StepControl,
  ) {}

  entries(index: string, kind: 'reviews' | 'levels'): Entry[] {
    return cached(
      this.ledgers,
      `${index} ${kind}`,
      () => askAtOnce({ store: this.store }, (published) => published.entries(index, kind)).answer,
    );
  }

  /** Makes an index's file of a day what the results call for. Unless `anew`, one whose basis holds is left. */
  async deliver(index: string, day: Day, { files }: Delivery, anew: boolean): Promise<void> {
    const pending = this.entries(index, 'reviews').find(({ from, to }) => from <= day && day <= to);
    const name = `${index}-${pending?.name}`;
    const stands = pending && (await this.write(index, pending, day, files, anew));
    for (const other of Object.keys(files).filter((one) => indexOfFile(one) === index)) {
      if (stands && other === name) continue;
      withdrawProForma(this.store, day, other);
      delete files[other];
      this.result.restated.push(`${proFormaName(day, other)} (withdrawn)`);
    }
  }

  /** False if the review has no file on that day. */
  private async write(
    index: string,
    entry: Entry,
    day: Day,
    files: Delivery['files'],
    anew: boolean,
  ): Promise<boolean> {
    const name = `${index}-${entry.name}`;
    const old = files[name];
    const { store } = this;
    const { digests } = await loadMarket(store);
    const inputs = ROW_KINDS.map((source) => digests.of(source, { from: LONG_AGO, to: day }));
    const basis = digestOf([
      entry.content,
      entry.effects,
      entry.notices,
      inputs,
      [...acceptances(store).keys()],
    ]);
    if (old?.basis === basis && !anew) return true;

    await this.control.checkpoint(`${index} ${day}`);
    const { answer, notices: reasons } = await ask({ store }, async ({ behind }) =>
      behind.review(index, entry.name).proFormaDate > day
        ? undefined
        : proFormaOf(behind, index, entry.name, day),
    );
    if (!answer?.constituents.length) return false;
    const { review, effectiveDate, constituents } = answer;
    const notices = [...reasons, ...(entry.notices ?? [])].map(inEnglish);
    const rows = constituents.map((row) => ({
      index,
      review,
      date: day,
      effectiveDate,
      ...row,
      series: inertText(row.series),
      ...(notices.length > 0 && { caveats: inertText(notices.join(' ')) }),
    }));
    const csv = stringify(rows, { header: true });
    const hash = sha256(csv);
    const changed = hash !== old?.hash;
    if (changed || anew) writeProForma(this.store, day, name, csv);
    files[name] = { hash, basis };
    this.result[changed ? 'published' : 'unchanged']++;
    if (changed && old) this.result.restated.push(proFormaName(day, name));
    if (changed && notices.length > 0)
      this.result.warnings.push(
        `The pro-forma files of ${index} ${review} carry caveats, in their last column.`,
      );
    return true;
  }
}

/**
 * At a close, writes the pro-forma constituents of each review that is pending on `date`. In any run, rewrites the
 * earlier files that a correction has made wrong, and makes up those that a hold kept back.
 */
export async function writeProFormaFiles(
  store: Store,
  date: Day | undefined,
  { current, held }: IndexStates,
  control: StepControl,
): Promise<StepResult> {
  const writer = new ProFormaWriter(store, control);
  const indices = publishedIndices(store, OFFICIAL);
  for (const day of unique([...deliveryDays(store), ...(date ? [date] : [])])) {
    const delivery = deliveryOf(store, day);
    const before = JSON.stringify(delivery);
    if (day === date)
      delivery.withheld = unique([...delivery.withheld, ...held.filter((id) => scopeOf(id) === OFFICIAL)]);
    const delivered = Object.keys(delivery.files).map(indexOfFile);
    for (const index of indices.filter((id) => !held.includes(id))) {
      const isCurrent = current.includes(index);
      const withheld = delivery.withheld.includes(index);
      const released = withheld && isCurrent && (writer.entries(index, 'levels').at(-1)?.to ?? day) >= day;
      if (withheld && !released) continue;
      if (day === date || released || (isCurrent && delivered.includes(index)))
        await writer.deliver(index, day, delivery, day === date);
      delivery.withheld = delivery.withheld.filter((id) => id !== index);
    }
    if (JSON.stringify(delivery) !== before) recordDelivery(store, day, delivery);
  }
  const { restated, warnings } = writer.result;
  return { ...writer.result, restated: bounded(restated), warnings: bounded(warnings) };
}
