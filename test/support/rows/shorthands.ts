import { calendar } from './tables.js';

/** Adds readers that give plain numbers to a class that has `review`, `levels` and `periods`. */
export const withShorthands = (Results) =>
  class extends Results {
    members(index, review) {
      return Object.keys(this.weights(index, review)).sort();
    }

    weights(index, review) {
      const { members } = this.review(index, review);
      return Object.fromEntries(members.map(({ series, weight }) => [series, Number(weight)]));
    }

    /** The ids of the steps that a candidate failed. */
    failed(index, review, series) {
      const { verdicts } = this.review(index, review).candidates.find((one) => one.series === series);
      return verdicts.filter(({ pass }) => !pass).map(({ step }) => step);
    }

    level(index, day, variant = 'pr', currency = 'MXN') {
      return Number(this.levels(index, currency).find(({ date }) => date === day)?.[variant]);
    }

    /** The level of a day over that of the business day before. */
    move(index, day, variant = 'pr') {
      return this.level(index, day, variant) / this.level(index, calendar.shift(day, -1), variant);
    }

    /** Changes of members between reviews, as `2019-04-01 remove A01`. */
    changes(index) {
      return this.periods(index)
        .flatMap(({ changes }) => changes)
        .map(({ date, action, series }) => `${date} ${action} ${series}`);
    }

    alerts(index) {
      return this.periods(index).flatMap(({ alerts }) => alerts);
    }

    divisorChanges(index) {
      return this.periods(index).flatMap(({ divisorChanges }) => divisorChanges);
    }
  };
