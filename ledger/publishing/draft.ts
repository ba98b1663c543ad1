// A ledger while a step works it out: which results are kept, which are new, and which replace a published one.
import { unique } from '../../methodology/collections.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { OFFICIAL } from '../../methodology/results.js';
import type { Notice } from '../../notices/notice.js';
import { worded } from '../../notices/words.js';
import { packageVersion } from '../../store/assets.js';
import { DamagedFile, sha256 } from '../../store/disk/files.js';
import { FORMAT } from '../../store/disk/format.js';
import type { HeldObject } from '../../store/disk/objects.js';
import { readResult, type Entry, type Ledger, type LedgerKind } from '../../store/results.js';
import type { Sequence } from '../../store/disk/sequence.js';
import { noticesOfGaps } from '../reading/checks.js';
import { noticesOfEffects, judge } from '../reading/effects.js';
import { ENGINE } from '../engine.js';
import { digestOf, hashesOf } from '../inputs/digests.js';
import type { StepResult } from '../job.js';
import { nameOfRead, type Dependency } from '../inputs/reads.js';
import type { TracedContext } from '../inputs/traced-context.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import { setAgainstEvidence } from './evidence.js';

const nonEmpty = <T>(items: T[] | undefined): T[] | undefined => (items?.length ? items : undefined);

/** A result that is due: its name and days in the ledger, and what it depends on besides its reads. */
export interface DueResult extends Pick<Entry, 'name' | 'from' | 'to' | 'notices' | 'effects' | 'coverage'> {
  dependencies?: Partial<Record<Dependency, unknown>>;
  /** Of a result that could be read before it was published. */
  firstVersion?: number;
}

/** How one step fills its ledger. */
export interface Publication<Result> {
  /** Names the ledger in messages. */
  label: string;
  index?: string;
  /** Of month-ends. */
  year?: number;
  ledgerIn(scope: string): Sequence<Ledger>;
  /** Whether a changed result only adds to the one published. */
  extends?: (published: Result, result: Result) => boolean;
  /** Whether the results of a ledger already reach as far as this step was to go. */
  covers(ledger: Ledger): boolean;
  fill(draft: LedgerDraft<Result>): Promise<void>;
}

/** A result whose warnings alone have changed, as when a check is added, is no restatement. */
export const sameFigures = (a: object, b: object): boolean =>
  JSON.stringify(worded({ ...a, warnings: [] })) === JSON.stringify(worded({ ...b, warnings: [] }));

/** The next state of a ledger while a step works it out. */
export class LedgerDraft<Result> {
  readonly entries: Entry[] = [];
  readonly outcome: StepResult = { published: 0, unchanged: 0, reused: 0, restated: [], warnings: [] };
  /** Of the results that it calculated, for the screen. */
  readonly warnings: Notice[] = [];

  private readonly calculated = new Set<string>();
  private readonly held: HeldObject[] = [];
  /** A what-if takes over official results that were made from the same inputs. */
  private readonly official: Ledger | undefined;

  constructor(
    readonly inputs: JobInputs,
    readonly previous: Ledger | undefined,
    private readonly publication: Publication<Result>,
    private readonly force = false,
  ) {
    this.official = inputs.job.scope === OFFICIAL ? undefined : publication.ledgerIn(OFFICIAL).latest();
  }

  /** Keeps the published result if nothing it read has changed. */
  reuse(due: DueResult): Entry | undefined {
    if (this.force) return undefined;
    const [own, official] = [this.previous, this.official].map((ledger) =>
      ledger?.entries.find(({ name }) => name === due.name),
    );
    const entry = [own, official].find((one) => one && one.key === digestOf(this.hashesOf(due, one.reads)));
    if (!entry) return undefined;
    this.outcome.reused++;
    return this.place(entry, () => readResult(this.inputs.store, entry));
  }

  add(due: DueResult, context: TracedContext, result: Result, warnings: readonly Notice[] = []): Entry {
    const { job } = this.inputs;
    const reads = unique(context.reads().map(nameOfRead)).sort();
    const hashes = this.hashesOf(due, reads);
    const json = JSON.stringify(result);
    const content = sha256(json);
    const same = this.previous?.entries.find((entry) => entry.name === due.name && entry.content === content);
    const kept = same && this.published(same) !== undefined ? same : undefined;
    const object =
      kept?.object ??
      this.store(
        `{"format":${FORMAT},"inputs":${JSON.stringify(Object.fromEntries(hashes))},"result":${json}}`,
      );
    const { name, from, to, coverage } = due;
    const [notices, effects] = [nonEmpty(due.notices), nonEmpty(due.effects)];
    const dataVersion = same?.dataVersion ?? job.dataVersion;
    this.outcome[same ? 'unchanged' : 'published']++;
    // The run ends with its notices and its findings' effects, whether or not it had to calculate anything.
    const told = new Set(notices?.map((one) => JSON.stringify(one)));
    this.warnings.push(...warnings.filter((one) => !told.has(JSON.stringify(one)) && !isSeriesFinding(one)));
    this.calculated.add(name);
    const key = digestOf(hashes);
    return this.place(
      {
        name,
        version: 0,
        from,
        to,
        object,
        content,
        dataVersion,
        reads,
        key,
        notices,
        effects,
        coverage,
        engine: ENGINE,
      },
      () => result,
      due.firstVersion,
    );
  }

  /** Once every result is in and written. A run that nobody watches tells what is new to it. */
  async weigh(kind: LedgerKind): Promise<void> {
    const { inputs, entries } = this;
    const { index = '' } = this.publication;
    const before = this.previous?.entries ?? [];
    entries.splice(
      0,
      entries.length,
      ...(await setAgainstEvidence(inputs, { index, kind }, entries, before)),
    );
    if (!inputs.job.unattended) return;
    const news = entries.filter(
      ({ name, witness }) =>
        this.calculated.has(name) || witness?.key !== before.find((old) => old.name === name)?.witness?.key,
    );
    for (const entry of news)
      this.warnings.push(...noticesOfEffects(judge(inputs.store, index, [entry], inputs.job)));
    this.warnings.push(...noticesOfGaps(news));
  }

  /** Carries over a result that this step was not asked about. */
  keep(entry: Entry): void {
    this.entries.push(entry);
  }

  /** The published results that it no longer has. */
  dropped(): Entry[] {
    return this.previous?.entries.filter((old) => !this.entries.some(({ name }) => name === old.name)) ?? [];
  }

  finish(): Ledger {
    const { previous, entries } = this;
    const { dataVersion, rules, estimateBursatilidad, suspectAbove } = this.inputs.job;
    const dropped = this.dropped();
    const retired = {
      ...previous?.retired,
      ...Object.fromEntries(dropped.map(({ name, version }) => [name, version])),
    };
    const restated = dropped.length > 0 || this.outcome.restated.length > 0;
    const version = (previous?.version ?? 1) + Number(restated);
    return {
      dataVersion,
      version,
      engine: ENGINE,
      release: packageVersion(),
      suspectAbove,
      rules,
      estimateBursatilidad,
      entries,
      ...(Object.keys(retired).length > 0 && { retired }),
    };
  }

  /** Puts every new result's file on disk. */
  write(): Promise<void> {
    return this.inputs.store.objects.write(this.held.splice(0));
  }

  private store(json: string): string {
    const object = this.inputs.store.objects.hold(json);
    this.held.push(object);
    return object.name;
  }

  private hashesOf(due: DueResult, reads: readonly string[]): [name: string, hash: string][] {
    return hashesOf(due, reads, (read) => this.inputs.hashOf(read));
  }

  /** Undefined if its file is damaged, in which case calculating it again writes a sound one. */
  private published(entry: Entry): Result | undefined {
    try {
      return readResult<Result>(this.inputs.store, entry);
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  private place(entry: Entry, result: () => Result, firstVersion = 1): Entry {
    const old = this.previous?.entries.find(({ name }) => name === entry.name);
    let version = old?.version ?? Math.max(firstVersion, (this.previous?.retired?.[entry.name] ?? 0) + 1);
    if (old && old.content !== entry.content) {
      const before = this.publication.extends && this.published(old);
      if (!before || !this.publication.extends?.(before, result()))
        this.outcome.restated.push(`${this.publication.label} ${entry.name} v${++version}`);
    }
    this.entries.push({ ...entry, version });
    return { ...entry, version };
  }
}
