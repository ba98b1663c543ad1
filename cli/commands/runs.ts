import { Option, type Command } from 'commander';
import type { CalculationRequest } from '../../ledger/planning/plan.js';
import type { Day, Month } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import { loadedMonths } from '../../store/data/versions.js';
import { Store } from '../../store/store.js';
import {
  command,
  formatOption,
  inProcessOption,
  parseDay,
  parseList,
  parseMonth,
  storeFolder,
  suspectAboveOption,
  type Format,
} from '../options.js';

export interface RunFlags {
  format: Format;
  inProcess?: boolean;
  index?: string[];
  rules?: string;
  estimateBursatilidad?: boolean;
  followOfficial?: boolean;
  strict?: boolean;
  suspectAbove?: number;
}

export const openStore = (cmd: Command): Store => Store.open(storeFolder(cmd));

export const running = (cmd: Command): Command => cmd.addOption(inProcessOption()).addOption(formatOption());

const choosing = (cmd: Command): Command =>
  running(cmd)
    .option(
      '--index <ids>',
      'only these and their parents: built-in ids, published what-ifs, ipc@official (default: the built-in ones)',
      parseList,
    )
    .option('--estimate-bursatilidad', 'estimate the score from trading data where no table gives it')
    .option('--strict', 'publish nothing that rests on suspect data, and exit 1')
    .addOption(suspectAboveOption());

const whatIf = (cmd: Command): Command =>
  choosing(cmd).option(
    '--rules <file>',
    'a what-if rulebook; its results are kept apart from the official ones',
  );

const followOption = (): Option =>
  new Option(
    '--follow-official',
    'take the baskets from the constituents lists; read the results as ipc@official',
  );

async function calculate(cmd: Command, request: CalculationRequest): Promise<void> {
  const { index, rules, estimateBursatilidad, followOfficial, strict, suspectAbove, format, inProcess } =
    cmd.opts<RunFlags>();
  const store = openStore(cmd);
  // A what-if may define an id of its own, which planning checks.
  if (index && !rules) (await import('../../ledger/planning/choice.js')).checkChoice(store, index);
  const choice = {
    indices: index,
    rules: rules && (await import('../../ledger/inputs/what-ifs.js')).storeRulebook(store, rules),
    estimateBursatilidad,
    followOfficial,
    strict,
    suspectAbove,
  };
  const { runWithProgress } = await import('../runs/run.js');
  await runWithProgress(store, { ...request, ...choice }, { format, inProcess });
}

export function addRunCommands(program: Command): void {
  const run = command(
    program,
    'run',
    'calculate one month-end, review or daily close',
    'bmv run review 2019-03',
  );

  choosing(command(run, 'month-end', "measure liquidity at a month's end", 'bmv run month-end 2019-01'))
    .argument('<month>', 'such as 2019-01', parseMonth)
    .action((month: Month, _: RunFlags, cmd: Command) => calculate(cmd, { kind: 'month-end', month }));

  whatIf(
    command(run, 'review', 'select and weigh the members of a review', 'bmv run review 2019-03 --index ipc'),
  )
    .argument('<month>', 'the month of the review, such as 2019-03', parseMonth)
    .action((review: Month, _: RunFlags, cmd: Command) => calculate(cmd, { kind: 'review', review }));

  choosing(command(run, 'close', 'continue the published levels up to a day', 'bmv run close 2019-03-15'))
    .argument('<day>', 'such as 2019-03-15', parseDay)
    .addOption(followOption())
    .action((date: Day, _: RunFlags, cmd: Command) => calculate(cmd, { kind: 'close', date }));

  whatIf(
    command(
      program,
      'replay',
      'run every month-end, review and daily level of a period',
      'bmv replay',
      'bmv replay --from 2018-09 --to 2020-09 --index ipc,inmex',
    ),
  )
    .option(
      '--from <month>',
      'the first month (default: where the published history starts, else the first that is loaded)',
      parseMonth,
    )
    .option('--to <month>', 'the last month (default: the last that is loaded)', parseMonth)
    .addOption(followOption())
    .option('--restart', 'begin each history anew at --from, not continue the published one')
    .action((options: { from?: Month; to?: Month; restart?: boolean }, cmd: Command) => {
      const {
        from = loadedMonths(openStore(cmd)).from,
        to = loadedMonths(openStore(cmd)).to,
        restart,
      } = options;
      if (from > to) throw new UsageError(`--from ${from} is after --to ${to}.`);
      return calculate(cmd, {
        kind: 'replay',
        from,
        to,
        restart,
        keepStart: options.from ? undefined : true,
      });
    });
}
