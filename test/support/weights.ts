import { expect } from 'vitest';

export const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The same keys, with `change(value, key)` as their values. */
export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** Each series with `valueOf(series)`. */
export const each = (series, valueOf) => Object.fromEntries(series.map((code) => [code, valueOf(code)]));

/** Shares out `whole` in proportion to the sizes. */
export function inProportion(sizes, whole = 1) {
  const sum = total(Object.values(sizes));
  return mapValues(sizes, (size) => (whole * size) / sum);
}

/** For `toEqual`: exactly these series, each with its weight to nine decimals. */
export const near = (weights) => mapValues(weights, (weight) => expect.closeTo(weight, 9));

/** In proportion to the sizes, holding each that is over the cap at it until none is. */
export function capped(sizes, cap, whole = 1) {
  const weights = inProportion(sizes, whole);
  const over = Object.keys(weights).find((series) => weights[series] > cap);
  if (!over) return weights;
  const rest = Object.entries(sizes).filter(([series]) => series !== over);
  return { [over]: cap, ...capped(Object.fromEntries(rest), cap, whole - cap) };
}

export const mean = (values) => total(values) / values.length;

/** The sample standard deviation. */
export function deviation(values) {
  const centre = mean(values);
  return Math.sqrt(total(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** 1 for the largest value in the group; equal values share the better rank. */
export const rankIn = (group, valueOf, series) =>
  1 + group.filter((other) => valueOf(other) > valueOf(series)).length;

/** The series with the highest values, in order of code. */
export const highest = (count, group, valueOf) =>
  group
    .toSorted((a, b) => valueOf(b) - valueOf(a))
    .slice(0, count)
    .sort();
