import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { CLOSE_RULES } from '../ingest/request.js';
import { Refusal } from '../methodology/errors.js';
import { parseYaml, YAML_LIMITS } from '../methodology/rules/yaml.js';
import { assetPath } from '../store/assets.js';
import type { Store } from '../store/store.js';

const FILE_NAME = 'temporal.yaml';
const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** Each look at the inbox adds about ten events to the run's history. */
const MOST_INBOX_CHECKS = 1000;

/** How often a running step tells Temporal that it is alive, and so how soon it hears that it is cancelled. */
export const HEARTBEAT_EVERY = 1000;

const DURATION_HINT = 'write a duration such as 30s, 5m or 6h';
const millisecondsOf = (text: string): number =>
  parseInt(text) * MILLISECONDS[text.replace(/\d+/, '') as keyof typeof MILLISECONDS];
/** Temporal's durations overflow at 292 years. */
const duration = (least = '1ms', most = '36500d') =>
  z
    .string(DURATION_HINT)
    .regex(/^\d{1,6}(ms|s|m|h|d)$/, DURATION_HINT)
    .transform(millisecondsOf)
    .pipe(
      z
        .number()
        .min(millisecondsOf(least), `must be at least ${least}`)
        .max(millisecondsOf(most), `must be at most ${most}`),
    );
const text = z.string().min(1).optional();
const port = z.int().min(1).max(65_535).optional();
const ADDRESS_HINT = 'write an IP address and a port, such as 127.0.0.1:9464';
const listenAddress = z.string(ADDRESS_HINT).regex(/^(\d+(\.\d+){3}|\[[\da-f:]+\]):\d{1,5}$/i, ADDRESS_HINT);

const schedule = z.union([
  z.literal(false),
  z.strictObject({
    cron: z.string().min(1),
    indices: z.array(z.string()).min(1).optional(),
    estimateBursatilidad: z.boolean().optional(),
    strict: z.boolean().optional(),
    suspectAbove: z.number().min(0).optional(),
  }),
]);

const schema = z.strictObject({
  connection: z.strictObject({
    address: text,
    namespace: text,
    apiKeyFile: text,
    tls: z
      .union([z.boolean(), z.strictObject({ caFile: text, certFile: text, keyFile: text, serverName: text })])
      .optional(),
  }),
  devServer: z
    .strictObject({ port, uiPort: port })
    .refine(({ port, uiPort }) => !port || port !== uiPort, 'port and uiPort must differ'),
  taskQueue: z.string().regex(/^[\w.-]{1,100}$/, 'use letters, digits, dots and dashes'),
  worker: z.strictObject({
    concurrentSteps: z.int().min(1).max(16),
    // Node's timers overflow at 25 days.
    shutdownGrace: duration('0s', '24d'),
    metrics: listenAddress.optional(),
  }),
  steps: z.strictObject({
    timeout: duration(),
    // With less, a step that is alive would be given up between two heartbeats.
    heartbeatTimeout: duration(`${(2 * HEARTBEAT_EVERY) / 1000}s`),
    retry: z
      .strictObject({
        maximumAttempts: z.int32().min(1),
        initialInterval: duration(),
        backoffCoefficient: z.number().min(1),
        maximumInterval: duration(),
      })
      .refine(
        ({ initialInterval, maximumInterval }) => !(initialInterval > maximumInterval),
        'initialInterval may not be longer than maximumInterval. Raise that too',
      ),
  }),
  inbox: z
    .strictObject({
      folder: z.string().min(1),
      settleFor: duration('0s'),
      waitFor: z.array(z.enum(['prices', 'daily', 'trades', 'fx'])).min(1),
      close: z.enum(CLOSE_RULES),
      checkEvery: duration(),
      deadline: duration('0s'),
    })
    .refine(
      ({ deadline, checkEvery }) => !(deadline / checkEvery > MOST_INBOX_CHECKS),
      `deadline may be at most ${MOST_INBOX_CHECKS} times checkEvery`,
    ),
  timeZone: z.string().refine(isTimeZone, 'name a time zone such as America/Mexico_City'),
  // Temporal takes anything shorter as ten seconds.
  catchUp: duration('10s'),
  schedules: z.strictObject({ close: schedule, 'month-end': schedule, review: schedule }),
});

/** Durations are in milliseconds. */
export type Settings = z.infer<typeof schema> & {
  /** The file that was read over the defaults. Paths under `connection` are relative to its folder. */
  file: string;
  folder: string;
};

function isTimeZone(timeZone: string): boolean {
  try {
    // Loading the zone data costs every command tens of milliseconds, so the default is taken as known.
    return timeZone === 'America/Mexico_City' || Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

/** Messages give positions and names only: a line of the file may hold a secret. */
function readYaml(path: string): unknown {
  const found = statSync(path);
  if (!found.isFile()) throw new Refusal(`${path} is not a file.`);
  if (found.size > YAML_LIMITS.bytes)
    throw new Refusal(`${path} is larger than ${YAML_LIMITS.bytes / 1024} kB, the limit for settings.`);
  const text = readFileSync(path, 'utf8');
  if (text.includes('\0')) throw new Refusal(`${path} is not UTF-8 text. Save it as UTF-8.`);
  return parseYaml(path, text, ({ code }) => `not valid YAML (${code.toLowerCase().replaceAll('_', ' ')}).`)
    .value;
}

const isSection = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A section may be left empty. A setting may not: a template that failed to fill in `tls:` must not turn it off. */
function overlay(defaults: unknown, own: unknown): unknown {
  if (!isSection(defaults)) return own;
  if (!isSection(own)) return own ?? defaults;
  const changed = Object.entries(own).map(([key, value]) => [key, overlay(defaults[key], value)]);
  return { ...defaults, ...Object.fromEntries(changed) };
}

function ownFile(store: Store): string | undefined {
  const named = process.env.BMV_TEMPORAL_CONFIG;
  if (named && !existsSync(named)) throw new Refusal(`BMV_TEMPORAL_CONFIG names ${named}, which is missing.`);
  return named ? resolve(named) : [join(store.root, FILE_NAME), resolve(FILE_NAME)].find(existsSync);
}

/** The packaged temporal.yaml with the user's own laid over it. */
export function readSettings(store: Store): Settings {
  const packaged = assetPath(FILE_NAME);
  const own = ownFile(store);
  const file = own ?? packaged;
  const parsed = schema.safeParse(overlay(readYaml(packaged), own && readYaml(own)));
  if (parsed.success) return { ...parsed.data, file, folder: dirname(file) };
  const problems = parsed.error.issues
    .slice(0, 20)
    .map(({ path, message }) => `\n  ${path.join('.') || 'top'}: ${message}`);
  throw new Refusal(`${file} cannot be used:${problems.join('')}\nEvery setting is shown in ${packaged}.`);
}
