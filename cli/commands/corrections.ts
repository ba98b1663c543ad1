import { type Command, InvalidArgumentError } from 'commander';
import { asOfOption, command, type Format, formatOption, parseCount, parseList } from '../options.js';
import { answerTo } from './reading.js';
import { openStore } from './runs.js';

function parseReason(text: string): string {
  if (!text.trim()) throw new InvalidArgumentError('Say why.');
  return text.trim();
}

export function addCorrectionCommands(program: Command): void {
  command(program, 'findings', 'list what looks wrong in the data, by its effect on results', 'bmv findings')
    .option('--index <ids>', 'only the effects on these indices', parseList)
    .option('--all', 'include those that move nothing')
    .addOption(formatOption())
    .addOption(asOfOption())
    .action(
      async ({ index, all, format }: { index?: string[]; all?: boolean; format: Format }, cmd: Command) => {
        const { listFindings } = await import('../../analysis/findings.js');
        const findings = await answerTo(cmd, (published) => listFindings(published, index));
        (await import('../answers/findings.js')).printFindings(findings, format, all);
      },
    );

  command(
    program,
    'accept',
    'take findings or held restatements as right, which releases what they hold',
    'bmv accept --reason "Checked against the issuer\'s notice"',
    `bmv accept 'share-jump:WALMEX*:2019-04-01' --reason "A real offering"`,
  )
    .argument(
      '[ids...]',
      'from "bmv findings" (default: all that hold a run, else all that make a result suspect)',
    )
    .requiredOption('--reason <text>', 'why; it is kept, and shown with the results', parseReason)
    .addOption(formatOption())
    .action(async (ids: string[], { reason, format }: { reason: string; format: Format }, cmd: Command) => {
      const { acceptFindings } = await import('../../analysis/findings.js');
      const accepted = await answerTo(cmd, (published) => acceptFindings(published, ids, reason));
      const rows = accepted.map(({ id, finding }) => ({
        id,
        message: finding,
        reason,
      }));
      const next = 'A scheduled run that is held goes on by itself. Run any other again.';
      (await import('../output.js')).print(format, {
        json: rows,
        rows,
        columns: [
          { key: 'id', title: 'Accepted' },
          { key: 'message', title: 'Finding' },
        ],
        footer: [rows.length > 0 ? next : 'There is nothing to accept.'],
      });
    });

  command(program, 'revert', 'make a new data version equal to an earlier one', 'bmv revert 3')
    .argument('<version>', 'the data version to go back to', parseCount)
    .addOption(formatOption())
    .action(async (to: number, { format }: { format: Format }, cmd: Command) => {
      const result = (await import('../../ingest/versions.js')).revert(openStore(cmd), to);
      const { print, say } = await import('../output.js');
      if (format !== 'table')
        return print(format, {
          json: result,
          rows: [result],
          columns: [{ key: 'version' }, { key: 'changed' }],
        });
      say(
        result.changed
          ? `Data version ${result.version} equals version ${to}. Run "bmv replay" to bring the results in line with it.`
          : `Nothing to do: data version ${result.version} already equals version ${to}.`,
      );
    });
}
