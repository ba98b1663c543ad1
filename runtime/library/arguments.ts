// A JavaScript caller has no compiler, and a mistyped option must not pass for its default.
import { z } from 'zod';
import { CLOSE_RULES } from '../../ingest/request.js';
import { isDay, isMonth } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import { CURRENCIES } from '../../methodology/inputs.js';
import { TABLE_NAMES } from '../../store/data/tables.js';

export const text = z.string().min(1);
export const texts = z.array(z.string());
export const indexId = text.trim().toLowerCase();
export const month = z.string().refine(isMonth, 'Write a month as 2019-03');
const day = z.string().refine(isDay, 'Write a day as 2019-03-15');
const version = z.int().min(1);
const currency = z.enum(CURRENCIES);
const optional = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();

export const openOptions = optional({ create: z.boolean(), asOf: version, onNotice: z.instanceof(Function) });
export const versionOptions = optional({ version });
export const levelOptions = optional({ version, currency });
export const tableOptions = optional({ review: month, date: day, from: day, to: day, currency });

export const forecastOptions = optional({
  date: day,
  review: month,
  fund: z.string().regex(/^[1-9]\d*(\.\d+)?$/, 'Write pesos as digits, such as "500000000"'),
  estimateBursatilidad: z.boolean(),
});

export const loadOptions = optional({
  table: z.enum(TABLE_NAMES),
  dryRun: z.boolean(),
  replace: z.boolean(),
  dateOrder: z.enum(['dmy', 'mdy']),
  decimal: z.enum(['point', 'comma']),
  percent: texts,
  fraction: texts,
  columns: z.record(z.string(), z.string()),
  encoding: text,
  sheet: text,
  series: text,
  index: indexId,
  close: z.enum(CLOSE_RULES),
});

export const replayOptions = optional({
  indices: z.array(indexId).min(1),
  rules: text,
  followOfficial: z.boolean(),
  strict: z.boolean(),
  suspectAbove: z.number().min(1),
  inProcess: z.boolean(),
  signal: z.instanceof(AbortSignal),
  from: month,
  to: month,
});

export function checked<Value>(name: string, schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${[name, ...path].join('.')}: ${message}`);
  throw new UsageError(`${problems.join('; ')}.`);
}
