// The calls that work an answer out. Each loads its code when it is first made.
import { resolve } from 'node:path';
import { ask, type Results, withMarks, withWarnings } from '../../ledger/reading/gate.js';
import type { Published } from '../../ledger/reading/published.js';
import type { Text } from '../../notices/notice.js';
import { worded } from '../../notices/words.js';
import * as is from './arguments.js';
import { checked } from './arguments.js';
import type { IndexStore } from './types.js';

type Questions = Pick<
  IndexStore,
  'forecast' | 'trades' | 'simulate' | 'explain' | 'reconcile' | 'solve' | 'calendar'
>;

export function questionsOf(results: Results, notify: (message: string) => void): Questions {
  const idOf = (index: string): string => checked('index', is.indexId, index);

  /** An answer that carries all its notices. */
  const warned = async <Answer extends { warnings: readonly Text[] }>(
    question: (published: Published) => Promise<Answer>,
  ) => worded(withMarks(withWarnings(await ask(results, question))));

  async function explain(index: string, ...given: unknown[]) {
    const { explainInReview, questionOf } = await import('../../analysis/explain/questions.js');
    const count = given.findLastIndex((one) => typeof one === 'string') + 1;
    const [when, series] = checked('arguments', is.texts.max(2), given.slice(0, count));
    const question = questionOf(when, series, checked('options', is.explainOptions, given[count] ?? {}));
    const name = idOf(index);
    if (question.of === 'series') return warned((published) => explainInReview(published, name, question));
    if (question.of === 'day') {
      const { explainDay } = await import('../../analysis/explain/day.js');
      return warned((published) => explainDay(published, name, question.date));
    }
    const { explainPeriod } = await import('../../analysis/fund/period.js');
    return warned((published) => explainPeriod(published, name, question));
  }

  return {
    async forecast(index, options = {}) {
      const { forecast } = await import('../../analysis/forecast/forecast.js');
      return warned((published) =>
        forecast(published, idOf(index), checked('options', is.forecastOptions, options)),
      );
    },
    trades: (async (index: string, options: unknown) => {
      const { tradesOf } = await import('../../analysis/fund/order-list.js');
      const { holdings, ...rest } = checked('options', is.tradesOptions, options);
      return warned((published) =>
        tradesOf(published, idOf(index), { ...rest, holdings: holdings && resolve(holdings) }),
      );
    }) as Questions['trades'],
    async simulate(index, options) {
      const { simulate } = await import('../../analysis/fund/simulate.js');
      return warned((published) =>
        simulate(published, idOf(index), checked('options', is.simulateOptions, options)),
      );
    },
    explain: explain as Questions['explain'],
    async reconcile(index, options = {}) {
      const { reconcile } = await import('../../analysis/reconcile/reconcile.js');
      const given = checked('options', is.reconcileOptions, options);
      const { memberTolerance = 0, weightTolerance = 5, returnTolerance = 2, levelTolerance = 10 } = given;
      const fraction = (points: number): string => `${points.toFixed(8)}e-4`;
      const tolerances = {
        members: memberTolerance,
        weight: fraction(weightTolerance),
        return: fraction(returnTolerance),
        level: fraction(levelTolerance),
      };
      return warned((published) => reconcile(published, idOf(index), tolerances, given));
    },
    async solve(index, options) {
      const { solve } = await import('../../analysis/solve/solve.js');
      const given = {
        ...checked('options', is.solveOptions, options),
        index: idOf(index),
        asOf: results.asOf,
      };
      return warned(({ store }) => solve(store, given));
    },
    async calendar(index, year, options = {}) {
      const { reviewCalendar } = await import('../../analysis/calendar.js');
      const { rules } = checked('options', is.calendarOptions, options);
      const { reviews, warnings } = await reviewCalendar(
        results,
        idOf(index),
        checked('year', is.year, year),
        rules,
      );
      for (const warning of warnings) notify(`warning: ${warning}`);
      return reviews;
    },
  };
}
