import type { Month } from './dates.js';

/** Calculations do not wait, so one that needs a month-end stops, and starts again once that is measured. */
export class Unmeasured extends Error {
  constructor(readonly month: Month) {
    super(`The month-end of ${month} is not measured yet.`);
  }
}

export async function withMonthEnds<T>(
  calculate: () => T,
  measure: (month: Month) => Promise<unknown>,
): Promise<T> {
  for (const measured = new Set<Month>(); ;) {
    try {
      return calculate();
    } catch (error) {
      if (!(error instanceof Unmeasured) || measured.has(error.month)) throw error;
      measured.add(error.month);
      await measure(error.month);
    }
  }
}
