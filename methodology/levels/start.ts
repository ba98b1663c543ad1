import type { Context } from '../context.js';
import type { Day } from '../dates.js';
import { dec, fixed, type Decimal } from '../decimal.js';
import type { Currency, Numeric, Variant } from '../inputs.js';
import { namesOf } from '../membership/records.js';
import type { Level, LevelPeriod } from '../results.js';

export type ByVariant<T = Decimal> = Record<Variant, T>;

export const byVariant = <T>(valueOf: (variant: Variant) => T): ByVariant<T> => ({
  pr: valueOf('pr'),
  tr: valueOf('tr'),
  ntr: valueOf('ntr'),
});

const BASE_LEVEL = 100;

/** The official level of that day, else 100. A return variant with no official level starts with the price level. */
export function startingLevels(context: Context, index: string, day: Day, currency: Currency): ByVariant {
  const rows = namesOf(context, index)
    .flatMap((name) => context.market.rows('official_levels', { from: day, to: day }, ['index', name]))
    .filter((row) => row.currency === currency);
  const official = (variant: Variant): Numeric | undefined =>
    rows.find((row) => row.variant === variant)?.level;
  return byVariant((variant) => dec(official(variant) ?? official('pr') ?? BASE_LEVEL));
}

/** A period's levels in dollars, on the days that have an exchange rate. */
export function inDollars({ levels, carry }: LevelPeriod): Level[] {
  const scale = carry?.usdScale;
  return levels.flatMap(({ date, fx, ...pesos }) =>
    scale && fx
      ? [
          {
            date,
            ...byVariant((variant) =>
              fixed(
                dec(pesos[variant] ?? 0)
                  .times(scale[variant])
                  .div(fx),
              ),
            ),
          },
        ]
      : [],
  );
}

export const inPesos = ({ levels }: LevelPeriod): Level[] =>
  levels.map(({ date, pr, tr, ntr }) => (tr === undefined ? { date, pr } : { date, pr, tr, ntr }));
