import { type Command, Option } from 'commander';
import type { Language } from '../../report/words.js';
import { asOfOption, command, inProcessOption } from '../options.js';
import { answerTo } from './reading.js';

export function addReportCommand(program: Command): void {
  command(program, 'report', 'write an HTML factsheet of every published index', 'bmv report --out my-report')
    .requiredOption('--out <dir>', 'the folder to write index.html and its pages to')
    .addOption(
      new Option('--lang <language>', 'the language of index.html; both are written')
        .choices(['en', 'es'])
        .default('en'),
    )
    .addOption(asOfOption())
    .action(async ({ out, lang }: { out: string; lang: Language }, cmd: Command) => {
      const { writeReport } = await import('../../report/report.js');
      const { path } = await answerTo(cmd, async ({ behind }) => ({
        path: await writeReport(behind, out, { language: lang }),
      }));
      (await import('../output.js')).say(path);
    });
}

export function addDemoCommand(program: Command): void {
  command(
    program,
    'demo',
    'run a fictional market from raw trades to all 39 indices and a report',
    'bmv demo',
  )
    .option('--out <dir>', 'the folder for its input files, store and report', 'bmv-demo')
    .addOption(inProcessOption())
    .action(async (options: { out: string; inProcess?: boolean }, cmd: Command) => {
      const store =
        cmd.getOptionValueSourceWithGlobals('store') === 'default'
          ? undefined
          : cmd.optsWithGlobals<{ store: string }>().store;
      await (await import('../demo.js')).demo({ ...options, store });
    });
}
