import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { whole } from '../analysis/units.js';
import { FICTIONAL } from '../demo/listings.js';
import { writeMarket } from '../demo/market.js';
import { DEMO } from '../demo/settings.js';
import { latestTables } from '../ledger/inputs/market-data.js';
import { ask } from '../ledger/reading/gate.js';
import type { Published } from '../ledger/reading/published.js';
import { Refusal } from '../methodology/errors.js';
import { writeReport } from '../report/report.js';
import { Store } from '../store/store.js';
import { printReview } from './answers/show.js';
import { say, tell, warn } from './output.js';
import { runWithProgress } from './runs/run.js';
import { printRunSummary } from './runs/summary.js';
import { loadFiles } from './upkeep/load.js';

const MARKER = 'FICTIONAL.txt';
const BANNER = 'A fictional market, made by bmv demo. No issuer, price or level here is real.';

/** Fiction must never overwrite a user's files or get into a store of real data. */
async function claim(out: string, storeFolder: string): Promise<Store> {
  const taken = ['input', 'report'].find((name) => existsSync(join(out, name)));
  if (taken && !existsSync(join(out, MARKER)))
    throw new Refusal(`${join(out, taken)} is not the demo's. Name another folder with --out.`);
  const store = Store.openOrCreate(storeFolder);
  const { securities } = await latestTables(store, 'securities');
  if (store.data.lastNumber() > 0 && !securities.some(({ name }) => name?.endsWith(FICTIONAL))) {
    throw new Refusal(
      `The store in ${store.root} holds other data, and the demo's is fictional. Name an empty one with --store.`,
    );
  }
  mkdirSync(out, { recursive: true });
  writeFileSync(join(out, MARKER), `${BANNER}\n`);
  return store;
}

function nextSteps(published: Published, storeFolder: string, input: string, report: string): string {
  const { review, added, members } = published.review('ipc');
  // Under npm, the command is not on the PATH.
  const bmv = process.env.npm_command ? 'npx bmv' : 'bmv';
  const quoted = (text: string): string => (/^[\w./-]+$/.test(text) ? text : JSON.stringify(text));
  const commands = [
    `explain ipc ${review} ${quoted(added[0] ?? members[0]?.series ?? '')}`,
    'show watchlist ipc',
    'show levels inmex --currency USD',
    'status',
  ];
  return [
    `Open the report: ${report}`,
    `The input files are in ${input}, as models for your own. Try next:`,
    ...commands.map((command) => `  ${bmv} ${command} --store ${quoted(storeFolder)}`),
    `  ${bmv} --help`,
  ].join('\n');
}

export async function demo(options: { out: string; store?: string; inProcess?: boolean }): Promise<void> {
  const { out, store: storeFolder = join(out, 'store'), inProcess } = options;
  const store = await claim(out, storeFolder);
  const input = join(out, 'input');
  const rows = writeMarket(input);
  tell(
    `Made a fictional market in ${input}: ${rows.securities} series, ${whole(rows.trades ?? 0)} trades, ${whole(rows.events ?? 0)} events.`,
  );
  const { version } = await loadFiles(store, { paths: [resolve(input)] }, inProcess);
  tell(`Loaded it as data version ${version}.`);

  const request = { kind: 'replay', ...DEMO.replay } as const;
  const { plan } = await runWithProgress(store, request, { inProcess });
  const { notices } = await ask({ store }, async ({ behind }) => {
    say('');
    printReview('table', behind.review('ipc'));
    say('');
    if (plan) await printRunSummary(behind, request, plan, 'table');
    const report = await writeReport(behind, join(out, 'report'), { banner: BANNER });
    say(`\n${nextSteps(behind, storeFolder, input, report)}`);
  });
  notices.forEach(warn);
}
