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
export const year = z.int().min(1900).max(2199);
export const day = z.string().refine(isDay, 'Write a day as 2019-03-15');
const version = z.int().min(1);
const currency = z.enum(CURRENCIES);
const optional = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();

export const openOptions = optional({ create: z.boolean(), asOf: version, onNotice: z.instanceof(Function) });
export const versionOptions = optional({ version });
export const levelOptions = optional({ version, currency });
export const tableOptions = optional({ review: month, date: day, from: day, to: day, currency });

const pesos = z.string().regex(/^[1-9]\d{0,15}(\.\d+)?$/, 'Write pesos as digits, such as "500000000"');
const basisPoints = z.number().min(0).lt(10_000);
const participation = z.number().positive();

export const forecastOptions = optional({
  date: day,
  review: month,
  fund: pesos,
  estimateBursatilidad: z.boolean(),
});

export const tradesOptions = optional({
  holdings: text,
  fund: pesos,
  flow: z.string().regex(/^-?\d{1,16}(\.\d+)?$/, 'Write pesos as digits, such as "-20000000"'),
  lot: z.int().min(1),
  participation,
  review: month,
  date: day,
});

export const simulateOptions = optional({
  cost: basisPoints,
  fee: basisPoints,
  participation,
  days: z.int().min(1),
  from: day,
  to: day,
}).extend({ fund: pesos });

export const explainOptions = optional({ version, from: day, to: day, against: indexId });
export const solveOptions = optional({ series: z.array(text).min(1) }).extend({ from: day, to: day });
export const calendarOptions = optional({ rules: text });

export const reconcileOptions = optional({
  from: day,
  to: day,
  memberTolerance: z.int().min(0),
  weightTolerance: basisPoints,
  returnTolerance: basisPoints,
  levelTolerance: basisPoints,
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
  redate: z.boolean(),
  set: z.record(z.string(), z.string()),
  aliases: z.record(z.string(), z.string()),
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

export const closeOptions = replayOptions.omit({ from: true, to: true, rules: true });

export function checked<Value>(name: string, schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${[name, ...path].join('.')}: ${message}`);
  throw new UsageError(`${problems.join('; ')}.`);
}
