import { z } from 'zod';
import { isDay, isMonth } from '../dates.js';
import { SECURITY_TYPES } from '../inputs.js';
import { MEASURE_NAMES } from '../measures/names.js';

const id = z.string().regex(/^[a-z0-9][a-z0-9-]{0,59}$/, 'Use lower-case letters, digits and hyphens');
const day = z.string().refine(isDay, 'Write a day as 2019-03-15');
const text = z.string().min(1);
const measure = z.enum(MEASURE_NAMES).meta({ id: 'measure' });
const measures = z.array(measure).min(1);
const count = z.int().min(1).max(100_000);
const share = z.number().gt(0).max(1, 'Write a share as a fraction, such as 0.15 for 15%');
const months = z.array(z.int().min(1).max(12));
const sizeSegment = z.enum(['large', 'mid', 'small']);
const businessDays = z.int().min(0).max(20);

const condition = {
  measure,
  min: z.number().optional().describe('Passes at or above this'),
  max: z.number().optional().describe('Passes at or below this'),
  above: z.number().optional().describe('Passes above this'),
  memberMin: z.number().optional().describe('The easier minimum for current members'),
  only: z
    .enum(['members', 'newcomers'])
    .optional()
    .describe('In an `either`: the option is open only to these'),
  shareOf: id
    .optional()
    .describe("Thresholds are shares of this index's current members' total; `self` is this index"),
};
export const conditionSchema = z.strictObject(condition);

const ranking = {
  by: measures.describe('One measure, or several whose ranks are added up'),
  tieBreak: measure.optional(),
};

const step = <Rule extends string, Shape extends z.ZodRawShape>(rule: Rule, shape: Shape) =>
  z.strictObject({ id, rule: z.literal(rule), title: text.optional(), source: text.optional(), ...shape });

const screen = step('screen', condition);

export const stepSchema = z
  .discriminatedUnion('rule', [
    screen,
    step('either', { options: z.array(z.array(conditionSchema).min(1)).min(1) }),
    step('one-per-issuer', {
      by: measure,
      fallback: measure
        .optional()
        .describe('Used, with a note, when the table that `by` needs is not loaded'),
    }),
    step('best', {
      count,
      ...ranking,
      keepMembersWithin: count.optional().describe('Current members placed this well stay'),
      perCountry: z.boolean().optional(),
      equalWithin: count.optional().describe('Ranks up to this all score 1, the next 2, and so on'),
    }),
    step('top-up', {
      to: count,
      forgive: z.array(id).min(1).describe('Draws on series that failed only these steps'),
      ...ranking,
      require: conditionSchema.optional(),
      onePerIssuer: measure.optional(),
      all: z.boolean().optional().describe('When short, takes every such series'),
    }),
    step('rank-sum', { by: measures }),
    step('score', {
      parts: z
        .array(z.strictObject({ measure, weight: share, scale: z.enum(['of-best', 'inverse-rank']) }))
        .min(1),
    }),
    step('above-average', { measure, ofBest: share }),
    step('drop-worst', { by: measures, count }),
    step('segment', {
      take: sizeSegment,
      indices: z.strictObject({ large: id, mid: id, small: id }),
      accumulate: z.enum(['fmc', 'marketCap']),
      large: share,
      mid: share,
      buffer: z.number().min(0).max(1),
      minimum: count,
    }),
    step('segment-by-count', { take: sizeSegment, each: count }),
  ])
  .meta({ id: 'step' });

const schedule = z.strictObject({
  day: z.enum(['third-friday', 'last-business-day']),
  reconstitution: months.min(1),
  reweight: months,
  reference: z.enum(['month-end', 'previous-month-end', 'five-weeks']),
  price: z.enum(['business-days', 'wednesday-before-second-friday']),
  count: z
    .enum(['trading-days', 'weekdays'])
    .describe(
      'Price and pro-forma days: trading days before the effective date, or weekdays before the third Friday',
    ),
  priceDays: businessDays,
  proFormaDays: businessDays,
  reconstitutionPriceDays: businessDays.nullable(),
  reconstitutionProFormaDays: businessDays.nullable(),
  skip: z.array(z.string().refine(isMonth, 'Write a month as 2019-03')),
});

const universe = z
  .strictObject({
    types: z.array(z.enum(SECURITY_TYPES)).min(1),
    parent: id.describe("Only this index's members"),
    adrCountries: z.array(z.string().length(2)),
    adrLevels: z.array(z.int()),
    sectors: z.array(z.int().min(1).max(10)),
    industries: z.array(z.int()),
    series: z.array(text),
  })
  .partial();

const caps = z.strictObject({
  single: share.nullable(),
  topFive: share.nullable(),
  method: z.enum(['proportional', 'least-squares']).describe('How the top five are brought under their cap'),
  phaseIn: share
    .nullable()
    .describe('The part of the way that weights go to these caps, from the last ones that applied in full'),
  minimumMembers: count.nullable().describe('With fewer members no cap applies'),
  liquidityMultiple: z
    .number()
    .gt(0)
    .nullable()
    .describe("Times the series' share of the members' 6-month MDTV"),
  liquidityBasket: z
    .number()
    .gt(0)
    .nullable()
    .describe('Pesos of the index that must trade in a day of 6-month MDTV'),
});

const maintenance = z.strictObject({
  shares: z.enum(['follow', 'fixed']).describe('Whether index shares follow shares and IWF between reviews'),
  replaceDeleted: z.boolean().nullable(),
  totalReturn: z.enum(['exchange', 'standard']).nullable(),
  spinOffs: z.enum(['keep', 'drop-after-first-day']),
  leaveWithParent: z.boolean(),
  alertBelow: count.nullable(),
  recapAfterDays: count.nullable(),
  newListings: z
    .strictObject({
      months: months
        .optional()
        .describe('Added after the last business day of these months, else as soon as they qualify'),
      minimumShare: share.optional(),
      whileBelow: count.optional(),
    })
    .nullable(),
});

/** Any of the rules. A block changes only the keys it names, except `universe` and lists, which it replaces. */
const changes = {
  source: text.optional().describe('Where the rules are published'),
  assumed: z.array(text).optional().describe('Rules the source does not give, shown in each snapshot'),
  warning: text.nullable().optional(),
  schedule: schedule.partial().meta({ id: 'schedule' }).optional(),
  universe: universe.meta({ id: 'universe' }).optional(),
  selection: z.array(stepSchema).optional(),
  amend: z
    .record(id, z.record(z.string(), z.unknown()).nullable())
    .optional()
    .describe('Changes to steps by id; null drops one'),
  reweightScreens: z.array(screen).optional().describe('Members failing one of these leave at a reweight'),
  weighting: measure.optional(),
  caps: caps.partial().meta({ id: 'caps' }).optional(),
  maintenance: maintenance.partial().meta({ id: 'maintenance' }).optional(),
  bursatilidad: z.enum(['loaded', 'estimate']).optional(),
};
export const changesSchema = z.strictObject(changes);

const identity = { id, name: text, nameEs: text.optional() };

const formula = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('leveraged'), underlying: id, factor: z.number() }),
  z.strictObject({
    kind: z.literal('currency'),
    quote: z.enum(['pesos-per-dollar', 'dollars-per-peso']),
    scale: z.number().gt(0),
  }),
]);

const later = z
  .array(z.strictObject({ from: day, ...changes }))
  .optional()
  .describe('Changes from a day on');

export const rulebookSchema = z
  .strictObject({
    $schema: z.string().optional(),
    ...identity,
    name: text.optional(),
    extends: id.optional().describe('A built-in index; the rules here change every one of its versions'),
    formula: formula.optional().describe('For an index with no members of its own'),
    ...changes,
    earlier: z
      .array(z.strictObject({ before: day, ...changes }))
      .optional()
      .describe('Changes that lead back to older rules'),
    later,
  })
  .meta({ title: 'bmv-indices rulebook' });

/** Built-in files only: several indices that share the file's rules. */
export const familySchema = rulebookSchema.omit({ id: true }).extend({
  family: z.array(z.strictObject({ ...identity, formula: formula.optional(), later, ...changes })),
});

export type Condition = z.infer<typeof conditionSchema>;
export type Step = z.infer<typeof stepSchema>;
export type StepOf<Rule extends Step['rule']> = Extract<Step, { rule: Rule }>;
export type Schedule = z.infer<typeof schedule>;
export type Universe = z.infer<typeof universe>;
export type Caps = z.infer<typeof caps>;
export type Maintenance = z.infer<typeof maintenance>;
export type Formula = z.infer<typeof formula>;
export type RuleChanges = z.infer<typeof changesSchema>;
export type RulebookFile = z.infer<typeof rulebookSchema>;
