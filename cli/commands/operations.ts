import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import { SCHEDULE_NAMES, type ScheduleName } from '../../activities/contract.js';
import { firstDayOf, isDay, isMonth, lastDayOf, type Day, type Month } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import { command, formatOption, parseCount, storeFolder, type Format } from '../options.js';
import type { PruneFlags } from '../upkeep/prune.js';
import { openStore, running, type RunFlags } from './runs.js';

interface StatusFlags {
  runs: number;
  check?: boolean;
  format: Format;
}

function addOperations(program: Command): void {
  command(
    program,
    'status',
    'show what is loaded, the latest runs, or the steps of one',
    'bmv status',
    'bmv status last',
    'bmv status --check',
  )
    .argument('[run]', 'a run id, its last characters, or "last"')
    .option('--runs <count>', 'how many runs to list', parseCount, 10)
    .option('--check', 'print what needs attention, a line for each cause, and exit 1 if anything does')
    .addOption(formatOption())
    .action(async (run: string | undefined, { runs, check, format }: StatusFlags, cmd: Command) => {
      if (check && run) throw new UsageError('--check looks at the whole store, so it takes no run.');
      if (check) return (await import('../runs/check.js')).checkStatus(openStore(cmd), format);
      const { showRun, showStatus } = await import('../runs/status.js');
      if (run) showRun(openStore(cmd), run, format);
      else showStatus(openStore(cmd), runs, format);
    });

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

export function addOperationCommands(program: Command): void {
  addOperations(program);
  addSchedules(program);

  command(program, 'verify', 'check every stored file against its hash', 'bmv verify')
    .addOption(formatOption())
    .action(async ({ format }: { format: Format }, cmd: Command) =>
      (await import('../upkeep/verify.js')).verify(storeFolder(cmd), format),
    );

  command(
    program,
    'prune',
    "remove a crash's remains and old journals, and nothing that a version needs",
    'bmv prune --dry-run',
  )
    .option('--keep-days <count>', 'keep the journals of runs for this long', parseCount, 90)
    .option('--dry-run', 'only show what would go')
    .addOption(formatOption())
    .action(async (flags: PruneFlags, cmd: Command) =>
      (await import('../upkeep/prune.js')).prune(openStore(cmd), flags),
    );
}
