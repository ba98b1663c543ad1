import { Command, CommanderError, Option } from 'commander';
import { Refusal, UsageError } from '../methodology/errors.js';
import { packageVersion } from '../store/assets.js';

import { addCorrectionCommands } from './commands/corrections.js';
import { addDataCommands } from './commands/data.js';
import { addForecastCommand } from './commands/forecast.js';
import { addOperationCommands } from './commands/operations.js';
import { addDemoCommand, addReportCommand } from './commands/presentation.js';
import { addResultCommands } from './commands/results.js';
import { addRunCommands } from './commands/runs.js';
import { addDiffCommand } from './commands/diff.js';
import { addExplainCommand } from './commands/explain.js';
import { addReconcileCommand } from './commands/reconcile.js';
import { addSolveCommand } from './commands/solve.js';
import { addExportCommand, addSqlCommand } from './commands/tables.js';
import { addSimulateCommand } from './commands/simulate.js';
import { addTradesCommand } from './commands/trades.js';

/** Command files only declare arguments; each action imports its work, so that start-up stays quick. */
export function buildProgram(): Command {
  const program = new Command('bmv')
    .description("Calculates Mexico's S&P/BMV equity indices from raw exchange data.")
    .version(packageVersion(), '-V, --engine-version', 'print the version of bmv-indices')
    .addOption(
      new Option('--store <dir>', 'folder of loaded data and results').env('BMV_STORE').default('.bmv'),
    )
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help for the options and an example.')
    .addHelpText('after', '\nExample:\n  bmv demo')
    .exitOverride();
  addDemoCommand(program);
  addDataCommands(program);
  addCorrectionCommands(program);
  addRunCommands(program);
  addResultCommands(program);
  addExplainCommand(program);
  addDiffCommand(program);
  addTradesCommand(program);
  addSimulateCommand(program);
  addReconcileCommand(program);
  addSolveCommand(program);
  addExportCommand(program);
  addSqlCommand(program);
  addForecastCommand(program);
  addReportCommand(program);
  addOperationCommands(program);
  return program;
}

function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // A refusal or a system error explains itself; anything else is our fault, and the stack helps to find it.
  const explained = error instanceof Refusal || (error instanceof Error && 'syscall' in error);
  const text = error instanceof Error ? (explained ? error.message : error.stack) : String(error);
  process.stderr.write(`error: ${text}\n`);
  return error instanceof UsageError ? 2 : 1;
}

export async function main(argv: string[]): Promise<void> {
  // `show review --version N` owns that flag, so the bare form is handled here.
  const args = argv.length === 3 && argv[2] === '--version' ? argv.with(2, '-V') : argv;
  try {
    await buildProgram().parseAsync(args);
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
