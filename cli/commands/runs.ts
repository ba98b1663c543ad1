import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import type { CalculationRequest } from '../../activities/contract.js';
import { firstDayOf, isDay, isMonth, lastDayOf, type Day, type Month } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import { Store } from '../../store/store.js';
import { SCHEDULE_NAMES, type ScheduleName } from '../../workflows/contract.js';
import {
  command,
  formatOption,
  inProcessOption,
  parseCount,
  parseDay,
  parseList,
  parseMonth,
  storeFolder,
  type Format,
} from '../options.js';

interface RunFlags {
  format: Format;
  inProcess?: boolean;
  index?: string[];
  rules?: string;
  estimateBursatilidad?: boolean;
}

const openStore = (cmd: Command): Store => Store.open(storeFolder(cmd));

const running = (cmd: Command): Command => cmd.addOption(inProcessOption()).addOption(formatOption());

const choosing = (cmd: Command): Command =>
  running(cmd)
    .option(
      '--index <ids>',
      'only these indices and their parents (default: all whose inputs are loaded)',
      parseList,
    )
    .option('--estimate-bursatilidad', 'estimate the score from trading data where no table gives it');

const whatIf = (cmd: Command): Command =>
  choosing(cmd).option(
    '--rules <file>',
    'a what-if rulebook; its results are kept apart from the official ones',
  );

async function calculate(cmd: Command, request: CalculationRequest): Promise<void> {
  const { index, rules, estimateBursatilidad, format, inProcess } = cmd.opts<RunFlags>();
  const { checkIndexIds, storeRulebook } = await import('../../activities/rulebooks.js');
  // A what-if may define ids of its own, which planning checks.
  if (index && !rules) checkIndexIds(index);
  const store = openStore(cmd);
  const choice = { indices: index, rules: rules && storeRulebook(store, rules), estimateBursatilidad };
  const { runWithProgress } = await import('../runs/run.js');
  await runWithProgress(store, { ...request, ...choice }, { format, inProcess });
}

function addCalculations(program: Command): void {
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
    .action((date: Day, _: RunFlags, cmd: Command) => calculate(cmd, { kind: 'close', date }));

  whatIf(
    command(
      program,
      'replay',
      'run every month-end, review and daily level of a period',
      'bmv replay --from 2018-09 --to 2020-09',
      'bmv replay --from 2018-09 --to 2020-09 --index ipc,inmex',
    ),
  )
    .requiredOption('--from <month>', 'the first month', parseMonth)
    .requiredOption('--to <month>', 'the last month', parseMonth)
    .option('--restart', 'begin each history anew at --from, not continue the published one')
    .action(({ from, to, restart }: { from: Month; to: Month; restart?: boolean }, cmd: Command) => {
      if (from > to) throw new UsageError(`--from ${from} is after --to ${to}.`);
      return calculate(cmd, { kind: 'replay', from, to, restart });
    });
}

function addOperations(program: Command): void {
  command(
    program,
    'status',
    'show what is loaded, the latest runs, or the steps of one',
    'bmv status',
    'bmv status last',
  )
    .argument('[run]', 'a run id, its last characters, or "last"')
    .option('--runs <count>', 'how many runs to list', parseCount, 10)
    .addOption(formatOption())
    .action(
      async (run: string | undefined, { runs, format }: { runs: number; format: Format }, cmd: Command) => {
        const { showRun, showStatus } = await import('../runs/status.js');
        if (run) showRun(openStore(cmd), run, format);
        else showStatus(openStore(cmd), runs, format);
      },
    );

  running(
    command(
      program,
      'rerun',
      'do what a run left undone, on the latest data, and reuse the rest',
      'bmv rerun last',
      'bmv rerun 20190315-230000-4f9c21 --step reviews:ipc',
    ),
  )
    .argument('<run>', 'a run id, its last characters, or "last"')
    .option('--step <step>', 'calculate this step and what follows from it again, even if up to date')
    .action(async (run: string, { step, format, inProcess }: RunFlags & { step?: string }, cmd: Command) => {
      await (await import('../runs/rerun.js')).rerun(openStore(cmd), run, step, { format, inProcess });
    });

  command(
    program,
    'worker',
    'run scheduled work, and the steps of other commands, until stopped',
    'bmv worker',
  )
    .addOption(
      new Option('--log-level <level>', 'the least to log')
        .choices(['info', 'warn', 'error'])
        .default('info'),
    )
    .action(async ({ logLevel }: { logLevel: string }, cmd: Command) => {
      await (await import('../runs/worker.js')).runWorker(openStore(cmd), logLevel);
    });
}

const dayOrMonth =
  (dayOf: (month: Month) => Day) =>
  (text: string): Day => {
    if (!isMonth(text) && !isDay(text)) throw new InvalidArgumentError('Write 2019-03 or 2019-03-15.');
    return isMonth(text) ? dayOf(text) : text;
  };

function addSchedules(program: Command): void {
  const schedule = command(program, 'schedule', 'keep the schedules of temporal.yaml', 'bmv schedule apply');
  const named = (name: string, description: string): Argument =>
    new Argument(name, description).choices(SCHEDULE_NAMES);
  const work = () => import('../runs/schedule.js');

  command(
    schedule,
    'apply',
    'create, update or remove schedules to match temporal.yaml',
    'bmv schedule apply',
  )
    .option('--take-over', 'replace schedules that another store applied under the same names')
    .addOption(formatOption())
    .action(async ({ takeOver, format }: { takeOver?: boolean; format: Format }, cmd: Command) =>
      (await work()).applySchedules(openStore(cmd), takeOver, format),
    );

  command(schedule, 'list', 'show each schedule with its last and next time', 'bmv schedule list')
    .addOption(formatOption())
    .action(async ({ format }: { format: Format }, cmd: Command) =>
      (await work()).listSchedules(openStore(cmd), format),
    );

  for (const [verb, description] of [
    ['pause', 'stop starting runs'],
    ['resume', 'start runs again after a pause'],
  ] as const) {
    command(schedule, verb, description, `bmv schedule ${verb} close`)
      .addArgument(named('[schedule]', 'all of them if left out'))
      .action(async (name: ScheduleName | undefined, _: unknown, cmd: Command) =>
        (await work()).pauseSchedules(openStore(cmd), name, verb === 'pause'),
      );
  }

  command(schedule, 'trigger', "start a schedule's run for today now", 'bmv schedule trigger close')
    .addArgument(named('<schedule>', 'which one'))
    .action(async (name: ScheduleName, _: unknown, cmd: Command) =>
      (await work()).triggerSchedule(openStore(cmd), name),
    );

  command(
    schedule,
    'backfill',
    "queue a schedule's runs for past days, in order",
    'bmv schedule backfill month-end --from 2019-01 --to 2019-06',
  )
    .addArgument(named('<schedule>', 'which one'))
    .requiredOption('--from <day>', 'the first day or month', dayOrMonth(firstDayOf))
    .requiredOption('--to <day>', 'the last day or month', dayOrMonth(lastDayOf))
    .action(async (name: ScheduleName, { from, to }: { from: Day; to: Day }, cmd: Command) =>
      (await work()).backfillSchedule(openStore(cmd), name, from, to),
    );
}

export function addRunCommands(program: Command): void {
  addCalculations(program);
  addOperations(program);
  addSchedules(program);
}
