import { addDays, earliest, latest, yearOf, type Day } from '../methodology/dates.js';
import { explained, Refusal, required } from '../methodology/errors.js';
import { currencyPeriod, leveragedPeriod } from '../methodology/levels/formulas.js';
import { calculatePeriod } from '../methodology/levels/period.js';
import type { Carry, LevelPeriod } from '../methodology/results.js';
import { lastLoadedDay } from '../store/data.js';
import { indexLedger, readResult, type Entry } from '../store/results.js';
import type { Store } from '../store/store.js';
import type { IndexPlan, Job, StepControl, StepResult } from './contract.js';
import { publish, type Slot } from './publish.js';
import { Reading, type Workspace } from './workspace.js';

/** A stretch of levels that is calculated and stored as one. */
interface Stretch extends Slot {
  calculate(reading: Reading, carry: Carry | null): LevelPeriod;
}

function basketStretches(workspace: Workspace, index: string, to: Day): Stretch[] {
  const reviews = workspace.entries(index, 'reviews');
  const last = reviews.at(-1);
  const due =
    last &&
    workspace.timetable
      .between(index, last.name, to.slice(0, 7))
      .find(({ review, effectiveDate }) => review > last.name && effectiveDate < to);
  if (due)
    throw new Refusal(
      `The levels of ${index} to ${to} need its review of ${due.review}, which has not been run.`,
    );
  return reviews.flatMap((review, i) => {
    const until = earliest(to, reviews[i + 1]?.to ?? to);
    const calculate = (reading: Reading, carry: Carry | null): LevelPeriod =>
      calculatePeriod(reading, workspace.basket(review), until, carry);
    return review.to > to
      ? []
      : [
          {
            name: review.name,
            from: review.to,
            to: until,
            given: { snapshot: review.content },
            caveats: review.caveats,
            calculate,
          },
        ];
  });
}

function stretchesOf(workspace: Workspace, index: string, from: Day, to: Day): Stretch[] {
  const { formula } = workspace.rulebook(index);
  const { manifest } = workspace.loaded;
  if (!formula) return basketStretches(workspace, index, earliest(to, lastLoadedDay(manifest) ?? to));
  if (formula.kind === 'leveraged') {
    return workspace.entries(formula.underlying, 'levels').map((entry) => ({
      ...entry,
      given: { underlying: entry.content },
      calculate: (reading, carry) =>
        leveragedPeriod(
          reading,
          index,
          formula,
          readResult<LevelPeriod>(workspace.store, entry).levels,
          carry,
        ),
    }));
  }
  const stretches: Stretch[] = [];
  for (let first = from; first <= to; first = addDays(`${yearOf(first)}-12-31`, 1)) {
    const span = { from: first, to: earliest(to, `${yearOf(first)}-12-31`) };
    stretches.push({
      name: String(yearOf(first)),
      ...span,
      calculate: (reading) => currencyPeriod(reading, formula, span.from, span.to),
    });
  }
  return stretches;
}

/** New days leave the version as it is; only a changed figure is a restatement. */
function onlyAdds(published: LevelPeriod, period: LevelPeriod): boolean {
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  const scale = published.carry?.usdScale;
  const kept = published.levels.every(({ fx, ...level }, i) => {
    const { fx: rate, ...now } = period.levels[i] ?? {};
    return same(level, now) && (fx ?? rate) === rate;
  });
  return kept && (!scale || same(scale, period.carry?.usdScale));
}

/** An index's daily levels, a period at a time, each starting from the one before. */
export function publishLevels(
  store: Store,
  job: Job,
  plan: IndexPlan,
  control: StepControl,
): Promise<StepResult> {
  const { index } = plan;
  const { from, to } = required(plan.levels, `levels to run for ${index}`);
  return publish<LevelPeriod>(store, job, control, {
    label: `${index} levels`,
    ledgerIn: (scope) => indexLedger(store, scope, index, 'levels'),
    extends: onlyAdds,
    covers: ({ entries }) =>
      entries.some((entry) => entry.from <= from) && entries.some((entry) => entry.to >= to),
    async fill(draft) {
      const { workspace } = draft;
      // Another run may have gone further since this one was planned.
      const published = plan.restart ? [] : (draft.previous?.entries ?? []);
      const stretches = stretchesOf(
        workspace,
        index,
        earliest(from, published[0]?.from ?? from),
        latest(to, published.at(-1)?.to ?? to),
      );
      let before: { entry: Entry; period?: LevelPeriod } | undefined;
      for (const stretch of stretches) {
        const slot = {
          name: stretch.name,
          from: stretch.from,
          to: stretch.to,
          caveats: stretch.caveats,
          given: { ...stretch.given, previous: before?.entry.content },
        };
        const reused = draft.reuse(slot);
        if (reused) {
          before = { entry: reused };
          continue;
        }
        await control.checkpoint(stretch.to);
        const carry = before ? (before.period ?? readResult<LevelPeriod>(store, before.entry)).carry : null;
        const reading = new Reading(workspace, index);
        const period = explained(`${index} levels from ${stretch.from}`, () =>
          stretch.calculate(reading, carry),
        );
        before = {
          entry: draft.add(
            slot,
            reading,
            period,
            period.alerts.map(({ message }) => message),
          ),
          period,
        };
      }
    },
  });
}
