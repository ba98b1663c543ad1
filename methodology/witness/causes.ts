// A fitted fault in the trade's terms, with the value that would fit.
import { notice } from '../../notices/notice.js';
import type { Day } from '../dates.js';
import type { Fault } from './fit.js';
import { splitOn } from './guesses.js';
import { at, isNear, range, roundest } from './numbers.js';
import type { Cause, EventFix, Line, Rows, Stretch } from './terms.js';

/** A count that must move so many times more than the index shares do is not what is wrong. */
const CAP_LEVERAGE = 5;

const figure = (value: number): string => String(Number(value.toPrecision(10)));
const nameOf = (type: EventFix['type']) => notice(`witness.${type}`);

export const countNotice = (kind: 'count' | 'weight', series: string, from: Day, factor: number) =>
  notice(kind === 'count' ? 'witness.count' : 'witness.weight', { series, from, factor: figure(factor) });

/** What every cause has, for the function of its shape to complete. */
type Outline = Pick<Cause, 'from' | 'to' | 'error'> & { series: string };

function ofHolding({ guess, sizes, errors }: Fault, outline: Outline, stretch: Stretch): Cause {
  const [size, error] = [at(sizes, 0), at(errors, 0)];
  const { series, from } = outline;
  const about = { ...outline, atReview: guess.reweighed !== undefined };
  if (guess.shape === 'outsider')
    return {
      ...about,
      kind: 'missing-member',
      value: null,
      notice: notice('witness.missing-member', { series, from }),
    };
  if (size < -0.6 && (size < -1 || isNear(size, -1, error)))
    return {
      ...about,
      kind: 'extra-member',
      value: null,
      notice: notice('witness.extra-member', { series, from }),
    };
  const factor = guess.reweighed ?? 1 + size;
  const leverage = Math.abs(Math.log(factor) / Math.log(1 + size));
  const setByCap =
    guess.first === 0 && stretch.capped.includes(series) && !(about.atReview && leverage < CAP_LEVERAGE);
  const counted = stretch.sharesFrom === 'review' ? guess.first === 0 : stretch.sharesFrom !== 'measure';
  const kind = counted && !setByCap ? 'count' : 'weight';
  const spread = kind === 'count' ? error * Math.max(1, leverage) : error;
  const value = roundest(kind === 'count' ? factor : 1 + size, spread);
  return {
    ...about,
    kind,
    value,
    factor: value,
    error: spread,
    notice: countNotice(kind, series, from, value),
  };
}

function ofCloses({ guess, sizes, errors }: Fault, outline: Outline, line: Line, { days }: Rows): Cause {
  const { first, last } = guess;
  const closes = range(first, last).map((day, i) => ({
    date: days[day] as Day,
    close: roundest(at(line.close, day) + at(sizes, i), at(errors, i)),
  }));
  const [ours, value] = [at(line.close, first), closes[0]?.close ?? 0];
  const carried = line.carried[first] || ours === at(line.open, first);
  return {
    ...outline,
    kind: carried ? 'carried-close' : 'bad-close',
    value,
    closes,
    notice: notice(carried ? 'witness.carried-close' : 'witness.bad-close', {
      series: line.series,
      dates: closes.map(({ date }) => date),
      ours: figure(ours),
      closes: closes.map(({ close }) => figure(close)),
    }),
  };
}

/** `ours` and `right` are an amount or a ratio, and null where there is no such event. */
function ofEvent(outline: Outline, events: EventFix[], ours: number | null, right: number | null): Cause {
  const { series, from } = outline;
  const event = nameOf(events[0]?.type ?? 'split');
  const about = { ...outline, events, value: right };
  if (right === null)
    return { ...about, kind: 'false-event', notice: notice('witness.false-event', { series, from, event }) };
  const value = figure(right);
  return ours === null
    ? {
        ...about,
        kind: 'missing-event',
        notice: notice('witness.missing-event', { series, from, event, value }),
      }
    : {
        ...about,
        kind: 'mistyped-event',
        notice: notice('witness.wrong-event', { series, from, event, value, ours: figure(ours) }),
      };
}

function ofPayment({ guess, sizes, errors }: Fault, outline: Outline, line: Line): Cause {
  const { shape, first: day } = guess;
  const [size, error] = [at(sizes, 0), at(errors, 0)];
  const has = (type: EventFix['type']): boolean =>
    line.events[day]?.some((one) => one.type === type) ?? false;
  const typeOf = (usual: EventFix['type'], loaded: number): EventFix['type'] =>
    loaded > 0 && !has(usual) ? 'capital_return' : usual;
  const [dividend, special] = (['dividend', 'special'] as const).map((name) => {
    const loaded = at(line[name], day);
    return { loaded, type: typeOf(name === 'dividend' ? name : 'special_dividend', loaded) };
  }) as [Payment, Payment];
  if (shape !== 'retyped') {
    const { loaded, type } = shape === 'dividend' ? dividend : special;
    const amount = loaded > 0 && isNear(-size, loaded, error) ? undefined : roundest(loaded + size, error);
    return ofEvent(outline, [{ type, amount }], loaded || null, amount ?? null);
  }
  const [source, target] = size > 0 ? [dividend, special] : [special, dividend];
  const isWhole = isNear(Math.abs(size), source.loaded, error);
  const value = isWhole ? source.loaded : roundest(Math.abs(size), error);
  return {
    ...outline,
    kind: 'mistyped-event',
    value,
    events: [
      { type: target.type, amount: target.loaded + value },
      { type: source.type, amount: isWhole ? undefined : source.loaded - value },
    ],
    notice: notice('witness.retyped-event', {
      series: line.series,
      from: outline.from,
      value: figure(value),
      ours: figure(source.loaded),
      event: nameOf(source.type),
      right: nameOf(target.type),
    }),
  };
}

interface Payment {
  loaded: number;
  type: EventFix['type'];
}

function ofSplit({ guess, sizes, errors }: Fault, outline: Outline, line: Line): Cause {
  const day = guess.first;
  const loaded = splitOn(line, day);
  const counted = guess.shape === 'counted-split';
  const error = counted ? 1e-5 : at(errors, 0) * loaded;
  const exact = counted ? at(line.shares, day) / at(line.shares, day - 1) : (1 + at(sizes, 0)) * loaded;
  const known = (['split', 'stock_dividend'] as const).find((one) =>
    line.events[day]?.some(({ type }) => type === one),
  );
  const type = known ?? (exact > 1 && exact < 1.4 ? 'stock_dividend' : 'split');
  const held = type === 'split' ? 0 : 1;
  const ratio = known && isNear(exact, 1, error) ? undefined : roundest(exact - held, error);
  return ofEvent({ ...outline, error }, [{ type, ratio }], known ? loaded - held : null, ratio ?? null);
}

function ofRights({ sizes, errors }: Fault, outline: Outline): Cause {
  if (at(sizes, 0) < 0) return ofEvent(outline, [{ type: 'rights' }], 0, null);
  const ratio = roundest(at(sizes, 0), at(errors, 0));
  const price = roundest(-at(sizes, 1) / at(sizes, 0), at(errors, 1) / at(sizes, 0) / 10);
  const { series, from } = outline;
  return {
    ...ofEvent(outline, [{ type: 'rights', ratio, price }], null, ratio),
    notice: notice('witness.missing-rights', { series, from, value: figure(ratio), price: figure(price) }),
  };
}

/** A fault of no one series. `next` is the review that ends the stretch. */
function ofNobody({ guess }: Fault, from: Day, to: Day, stretch: Stretch, rows: Rows, next?: string): Cause {
  const about = { series: null, from, to, value: null, error: 0 };
  const { shape, variant } = guess;
  if (shape === 'late' || shape === 'early') {
    const [review, date, ours] =
      shape === 'late'
        ? [stretch.review, to, stretch.from]
        : [next ?? '', rows.days[guess.first - 1] ?? stretch.from, stretch.to];
    const words = notice('witness.review-date', { review, date, ours });
    return { ...about, kind: 'review-date', moved: { review, date }, notice: words };
  }
  if (shape === 'level') {
    const words = notice('witness.official-level', { from, variant });
    return { ...about, kind: 'official-level', notice: words };
  }
  return shape === 'close'
    ? { ...about, kind: 'bad-close', notice: notice('witness.bad-day', { from }) }
    : { ...about, kind: 'missing-event', notice: notice('witness.step', { from }) };
}

export function causeOf(fault: Fault, stretch: Stretch, rows: Rows, next?: string): Cause {
  const { shape, line, first, last } = fault.guess;
  const [from, to] = [rows.days[first] ?? stretch.from, rows.days[last] ?? stretch.from];
  if (!line) return ofNobody(fault, from, to, stretch, rows, next);
  const outline = { series: line.series, from, to, error: at(fault.errors, 0) };
  if (shape === 'held' || shape === 'outsider') return ofHolding(fault, outline, stretch);
  if (shape === 'close') return ofCloses(fault, outline, line, rows);
  if (shape === 'counted-split') return ofSplit(fault, outline, line);
  const factor = 1 + at(fault.sizes, 0);
  if (shape === 'split') return { ...ofSplit(fault, outline, line), factor };
  return shape === 'rights' ? { ...ofRights(fault, outline), factor } : ofPayment(fault, outline, line);
}
