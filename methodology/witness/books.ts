// A day's return is the basket's closing value over its opening one. Every fault adds something to those two.
import { unique } from '../collections.js';
import type { Variant } from '../inputs.js';
import { at, cell } from './numbers.js';
import type { DayCheck, Line, Rows } from './terms.js';

/** Values in pesos from day `first` on, with a slot for each day and variant. */
export interface Values {
  first: number;
  opening: Float64Array;
  closing: Float64Array;
}

/** A check, with the first and last of its days, and the place of its variant. */
export interface Span extends DayCheck {
  first: number;
  last: number;
  place: number;
}

/** Books a day's values. `dividends` are paid by `payer`. */
export type Enter = (day: number, open: number, close: number, dividends?: number, payer?: Line) => void;

export class Books {
  readonly variants: Variant[];
  /** By their last day. */
  readonly spans: Span[];
  readonly lastDay: number;
  readonly ours: Values;

  constructor(
    readonly rows: Rows,
    checks: readonly DayCheck[],
  ) {
    const { days, members } = rows;
    this.lastDay = days.length - 1;
    this.variants = unique(checks.map(({ variant }) => variant));
    this.spans = checks
      .map((check) => ({
        ...check,
        first: days.findIndex((day) => day > check.since),
        last: days.indexOf(check.date),
        place: this.variants.indexOf(check.variant),
      }))
      .sort((a, b) => a.last - b.last);
    // An index without members can still have a bad day.
    this.ours =
      members.length > 0
        ? this.holding(members.map((line) => [line, 1]))
        : this.values(0, this.lastDay, (enter) => days.forEach((_, day) => enter(day, 1, 1)));
  }

  /** What `write` enters from `first` to `last`, in every variant or in one. */
  values(first: number, last: number, write: (enter: Enter) => void, only?: Variant): Values {
    const { variants, rows } = this;
    const [from, to] = [Math.max(first, 0), Math.min(last, this.lastDay)];
    const slots = Math.max(0, to - from + 1) * variants.length;
    const [opening, closing] = [new Float64Array(slots), new Float64Array(slots)];
    write((day, open, close, dividends = 0, payer) => {
      if (day < from || day > to) return;
      let slot = (day - from) * variants.length;
      for (const variant of variants) {
        const paid = dividends && variant !== 'pr' ? dividends * (payer?.reinvested[variant] ?? 1) : 0;
        const early = rows.dividendsAtOpen[day] ? paid : 0;
        if (!only || only === variant) {
          opening[slot] = cell(opening, slot) + open - early;
          closing[slot] = cell(closing, slot) + close + paid - early;
        }
        slot++;
      }
    });
    return { first: from, opening, closing };
  }

  /** The values of so many times each line's index shares. */
  holding(lots: readonly (readonly [Line, number])[], first = 0, last = this.lastDay): Values {
    return this.values(first, last, (enter) => {
      for (const [line, times] of lots)
        for (let day = first; day <= last; day++) enterLine(enter, line, day, times);
    });
  }

  /** Some days of values that start on the first. */
  cut({ opening, closing }: Values, first: number, last: number): Values {
    const [from, to] = [first * this.variants.length, (last + 1) * this.variants.length];
    return { first, opening: opening.subarray(from, to), closing: closing.subarray(from, to) };
  }

  /** Our values with each of these added, so many times. */
  with(parts: readonly Values[], sizes: readonly number[]): Values {
    const [opening, closing] = [this.ours.opening.slice(), this.ours.closing.slice()];
    parts.forEach((part, k) => {
      const [offset, size] = [part.first * this.variants.length, at(sizes, k)];
      for (let i = 0; i < part.opening.length; i++) {
        opening[offset + i] = cell(opening, offset + i) + size * cell(part.opening, i);
        closing[offset + i] = cell(closing, offset + i) + size * cell(part.closing, i);
      }
    });
    return { first: 0, opening, closing };
  }

  /** The gap of each span, had we these values. It is NaN where they make no sense. */
  gaps({ opening, closing }: Values): number[] {
    const { ours, variants } = this;
    return this.spans.map(({ gap, first, last, place }) => {
      let change = 1;
      for (let day = first; day <= last; day++) {
        const slot = day * variants.length + place;
        if (!(cell(opening, slot) > 0 && cell(closing, slot) > 0)) return NaN;
        change *=
          (cell(closing, slot) * cell(ours.opening, slot)) / (cell(opening, slot) * cell(ours.closing, slot));
      }
      return gap + Math.log(change);
    });
  }

  /** How each span's gap moves as `part` is added to those values. */
  slopes(part: Values, { opening, closing }: Values): number[] {
    const width = this.variants.length;
    const end = part.first + part.opening.length / width - 1;
    return this.spans.map(({ first, last, place }) => {
      let slope = 0;
      for (let day = Math.max(first, part.first); day <= last && day <= end; day++) {
        const [slot, own] = [day * width + place, (day - part.first) * width + place];
        slope +=
          cell(part.closing, own) / cell(closing, slot) - cell(part.opening, own) / cell(opening, slot);
      }
      return slope;
    });
  }
}

export function enterLine(enter: Enter, line: Line, day: number, times = 1): void {
  const shares = times * at(line.shares, day);
  enter(
    day,
    shares * at(line.open, day),
    shares * at(line.close, day),
    shares * at(line.dividend, day),
    line,
  );
}
