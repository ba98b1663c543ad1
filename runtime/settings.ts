import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { CLOSE_RULES } from '../ingest/request.js';
import { Refusal } from '../methodology/errors.js';
import { assetPath } from '../store/assets.js';
import type { Store } from '../store/store.js';

const FILE_NAME = 'temporal.yaml';
const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** Each look at the inbox adds about ten events to the run's history. */
const MOST_INBOX_CHECKS = 1000;

const DURATION_HINT = 'write a duration such as 30s, 5m or 6h';
const duration = z
  .string(DURATION_HINT)
  .regex(/^\d{1,6}(ms|s|m|h|d)$/, DURATION_HINT)
  .transform((text) => parseInt(text) * MILLISECONDS[text.replace(/\d+/, '') as keyof typeof MILLISECONDS]);
const period = duration.refine((length) => length > 0, 'must be more than zero');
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
  devServer: z.strictObject({ port, uiPort: port }),
  taskQueue: z.string().regex(/^[\w.-]{1,100}$/, 'use letters, digits, dots and dashes'),
  worker: z.strictObject({
    concurrentSteps: z.int().min(1).max(16),
    shutdownGrace: duration,
    metrics: listenAddress.optional(),
  }),
  steps: z.strictObject({
    timeout: period,
    heartbeatTimeout: period,
    retry: z.strictObject({
      maximumAttempts: z.int().min(1),
      initialInterval: period,
      backoffCoefficient: z.number().min(1),
      maximumInterval: period,
    }),
  }),
  inbox: z
    .strictObject({
      folder: z.string().min(1),
      settleFor: duration,
      waitFor: z.array(z.enum(['prices', 'daily', 'trades', 'fx'])).min(1),
      close: z.enum(CLOSE_RULES),
      checkEvery: period,
      deadline: duration,
    })
    .refine(
      ({ deadline, checkEvery }) => !(deadline / checkEvery > MOST_INBOX_CHECKS),
      `deadline may be at most ${MOST_INBOX_CHECKS} times checkEvery`,
    ),
  timeZone: z.string().refine(isTimeZone, 'name a time zone such as America/Mexico_City'),
  catchUp: period,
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
  const lineCounter = new LineCounter();
  const document = parseDocument(readFileSync(path, 'utf8'), { lineCounter, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const problem = error.code.toLowerCase().replaceAll('_', ' ');
    throw new Refusal(
      `${path}, line ${lineCounter.linePos(error.pos[0]).line}: not valid YAML (${problem}).`,
    );
  }
  return document.toJS();
}

const isSection = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function overlay(defaults: unknown, own: unknown): unknown {
  if (!isSection(defaults) || !isSection(own)) return own ?? defaults;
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
  const problems = parsed.error.issues.map(
    ({ path, message }) => `\n  ${path.join('.') || 'top'}: ${message}`,
  );
  throw new Refusal(`${file} cannot be used:${problems.join('')}\nEvery setting is shown in ${packaged}.`);
}
