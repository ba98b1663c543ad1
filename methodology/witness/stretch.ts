// The diagnoses of one stretch that has a gap.
import { notice } from '../../notices/notice.js';
import { groupBy, unique } from '../collections.js';
import type { Day } from '../dates.js';
import { Books, type Span } from './books.js';
import { causeOf } from './causes.js';
import { assess, fit, without, type Fault, type Fit, type Guess } from './fit.js';
import { leftIn } from './gaps.js';
import { isHolding, movesOneDay, splitOn, type Hints } from './guesses.js';
import { Naming, type Rival } from './naming.js';
import { at, cheapest, total } from './numbers.js';
import { search } from './search.js';
import type { Cause, DayCheck, Diagnosis, Line, Stretch, Testimony } from './terms.js';

/** The chances at which a series is named, at which it is certain, and at which it is worth listing. */
const CHANCE = { named: 0.6, certain: 0.9, listed: 0.02 };
const MOST_ALTERNATIVES = 5;
/** Another line is an alternative if it costs at most this much more. */
const AS_GOOD = 6;
/** A twentieth of a basis point: rounded amounts and index shares do that much. */
const IMMATERIAL = 5e-6;
/** Levels that must agree, and that must not, before a basket is said to have changed. */
const FEWEST = 4;

/** Names each step in turn, the others staying as they are. */
function named(books: Books, hints: Hints, start: Fit): { fitted: Fit; doubts: Map<Guess, Rival[]> } {
  const naming = new Naming(books, hints);
  const doubts = new Map<Guess, Rival[]>();
  let fitted = start;
  for (const { guess } of start.faults) {
    const fault = fitted.faults.find((one) => one.guess === guess);
    if (!fault || guess.line || !movesOneDay(guess) || guess.shape === 'level' || guess.first < 0) continue;
    const rivals = naming.rivals(fitted, fault);
    const [best] = rivals;
    const chance = total(
      rivals.filter((one) => one.fault.guess.line === best?.fault.guess.line).map((one) => one.chance),
    );
    const chosen = best?.fault.guess.line && chance >= CHANCE.named ? best : undefined;
    fitted = chosen?.fit ?? fitted;
    const others = rivals.filter(
      (one) => one !== chosen && one.chance >= CHANCE.listed && (chosen ?? one.fault.guess.line),
    );
    doubts.set(chosen?.fault.guess ?? guess, (chosen?.chance ?? 0) >= CHANCE.certain ? [] : others);
  }
  return { fitted, doubts };
}

/** The other members whose index shares would explain the same days about as well. */
function lookalikes(books: Books, fitted: Fit, fault: Fault): Fault[] {
  const { guess } = fault;
  const rest = assess(books, without(fitted, fault));
  // Where the fault stands far above all noise, nothing else comes near it.
  if (!isHolding(guess) || Math.abs(at(fault.sizes, 0)) > 30 * at(fault.errors, 0)) return [];
  const fits = books.rows.members
    .filter((line) => line !== guess.line)
    .map((line) => {
      const parts = [books.holding([[line, 1]], guess.first, guess.last)];
      const other: Guess = { ...guess, shape: 'held', line, parts, reweighed: undefined };
      return fit(books, [...rest.faults, { guess: other, sizes: [0], errors: [0] }]);
    });
  return cheapest(fits, MOST_ALTERNATIVES)
    .filter(({ cost }) => cost < fitted.cost + AS_GOOD)
    .flatMap(({ faults }) => faults.slice(-1));
}

/** How much of the gap goes when a fault is put right, in the variant that it moves most. */
function shareOf(books: Books, fitted: Fit, fault: Fault): Pick<Diagnosis, 'effect' | 'explained' | 'left'> {
  const [before, after] = [books.gaps(books.ours), assess(books, [fault]).left];
  const spans = books.spans.map((span, i) => ({
    ...span,
    change: at(before, i) - at(after, i),
    left: at(fitted.left, i),
  }));
  const shares = [...groupBy(spans, ({ variant }) => variant).values()].map((own) => {
    let [sum, effect] = [0, 0];
    for (const { change } of own) if (Math.abs((sum += change)) > Math.abs(effect)) effect = sum;
    const moved = own.filter(({ change }) => Math.abs(change) > 1e-13);
    return { effect, explained: total(moved.map(({ change }) => Math.abs(change))), left: leftIn(moved) };
  });
  return shares.reduce((a, b) => (b.explained > a.explained ? b : a));
}

/** The spans at either end that scatter while the others fit exactly: there, the official basket is another. */
function strangeSpans({ spans }: Books, { scatter, left, faults }: Fit): Span[] {
  const { split, head, tail } = scatter;
  const all = spans.map((span, i) => ({ ...span, left: at(left, i) }));
  const [sound, strange] =
    head > 1 ? [all.slice(split), all.slice(0, split)] : [all.slice(0, split), all.slice(split)];
  const off = unique(strange.filter((span) => leftIn([span]) > IMMATERIAL).map(({ date }) => date));
  // Each size that was fitted can make one span fit.
  const fitting = sound.length - total(faults.map(({ sizes }) => sizes.length));
  return head > 1 !== tail > 1 && fitting >= FEWEST && off.length >= FEWEST ? strange : [];
}

/** The lists of index shares that would fit, at the closes before a fault begins and after it ends. */
function listsOf(
  { rows, lastDay }: Books,
  { faults }: Fit,
  { first, last, shape }: Guess,
  start: Day,
): Diagnosis['lists'] {
  const days = shape === 'early' || last === lastDay ? [first] : [first, last + 1];
  return days.map((day) => {
    const lots: [Line, number][] = (shape === 'early' ? rows.incoming() : rows.members).map((line) => [
      line,
      1,
    ]);
    for (const { guess, sizes } of shape === 'early' ? [] : faults) {
      const inForce = isHolding(guess) ? guess.first <= day : !movesOneDay(guess) && guess.first < day;
      if (guess.line && inForce && day <= guess.last) lots.push([guess.line, at(sizes, 0)]);
    }
    const shares = [...groupBy(lots, ([{ series }]) => series)].map(
      ([series, own]) =>
        [
          series,
          total(own.map(([line, times]) => (times * at(line.shares, day)) / splitOn(line, day))),
        ] as const,
    );
    return { date: rows.days[day - 1] ?? start, shares: new Map(shares) };
  });
}

export function diagnoseStretch(
  stretch: Stretch,
  checks: readonly DayCheck[],
  hints: Hints,
  next?: Stretch,
): Testimony {
  const rows = stretch.rows();
  const books = new Books(rows, checks);
  const { fitted, doubts } = named(books, hints, search(books, hints));
  const describe = (fault: Fault): Cause => causeOf(fault, stretch, rows, next?.review);
  const strange = strangeSpans(books, fitted);
  const [opens, closes] = [strange[0], strange.at(-1)];
  const isLate = fitted.faults.some(({ guess }) => guess.shape === 'late');
  const diagnoses = fitted.faults.flatMap((fault): Diagnosis[] => {
    const { guess } = fault;
    const [cause, share] = [describe(fault), shareOf(books, fitted, fault)];
    // The stretch before has reported the close of its last day.
    if (guess.first < 0 || Math.abs(share.effect) < IMMATERIAL) return [];
    // An unknown basket, or one priced on another day, accounts for its members' weights.
    if (
      isHolding(guess) &&
      opens &&
      closes &&
      guess.first >= opens.first - 2 &&
      guess.last <= closes.last + 2
    )
      return [];
    if ((isLate || hints.moved) && isHolding(guess) && hints.capped.late.includes(cause.series ?? ''))
      return [];
    const others = doubts.get(guess)?.map((rival) => rival.fault) ?? lookalikes(books, fitted, fault);
    const alternatives = others.slice(0, MOST_ALTERNATIVES).map(describe);
    const certain = alternatives.length === 0 && (!doubts.has(guess) || guess.line !== undefined);
    const listed = stretch.sharesFrom === 'list' && (isHolding(guess) || guess.shape === 'early');
    const lists = listed ? listsOf(books, fitted, guess, stretch.from) : undefined;
    if (cause.kind === 'extra-member')
      for (const { date, shares } of lists ?? []) if (date < cause.to) shares.delete(cause.series ?? '');
    return [{ ...cause, ...share, certain, alternatives, lists }];
  });
  if (opens && closes && !isLate) {
    const [from, to] = [rows.days[opens.first] as Day, closes.date];
    diagnoses.push({
      ...{ kind: 'unknown-review', series: null, from, to, value: null, error: 0 },
      ...{ effect: 0, explained: 0, left: leftIn(strange), certain: false, alternatives: [] },
      notice: notice('witness.unknown-review', { from, to }),
    });
  }
  return {
    diagnoses,
    checks: books.spans.map(({ variant, since, date, gap, rounding }, i) => ({
      ...{ variant, since, date, gap, rounding },
      left: at(fitted.left, i),
    })),
  };
}
