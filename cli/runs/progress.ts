// Shows a run on standard error: bars that move on a terminal, a few plain lines anywhere else.
import { styleText } from 'node:util';
import { groupBy } from '../../methodology/collections.js';
import type { RunProgress } from '../../runtime/run.js';
import type { StepStatus } from '../../store/running/journal.js';
import { plain, tell } from '../output.js';
import { duration } from './words.js';

const BAR_WIDTH = 24;
const STAGES: Record<string, string> = {
  'month-end': 'Month-ends',
  reviews: 'Reviews',
  levels: 'Levels',
  watchlists: 'Watchlists',
  'pro-forma': 'Pro-forma',
  outbox: 'Outbox',
};

type Stage = ReturnType<typeof stagesOf>[number];

function stagesOf(steps: StepStatus[]) {
  const groups = groupBy(steps, ({ name }) => name.split(':')[0]);
  return Object.entries(STAGES).flatMap(([kind, title]) => {
    const own = groups.get(kind);
    if (!own) return [];
    const count = (...states: StepStatus['state'][]): number =>
      own.filter(({ state }) => states.includes(state)).length;
    const running = own.find(({ state }) => state === 'running');
    const now = running ? (running.detail ?? running.name.split(':')[1] ?? '') : '';
    const [done, failed] = [count('done'), count('failed', 'held', 'blocked')];
    return [{ title, total: own.length, done, failed, settled: done + failed === own.length, now }];
  });
}

const tally = ({ done, total, failed }: Stage): string =>
  `${done}/${total}${failed ? `, ${failed} not done` : ''}`;

export class ProgressDisplay {
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly coloured = this.live && process.stderr.hasColors();
  private readonly startedAt = Date.now();
  private readonly said = new Set<string>();
  private drawn = 0;

  constructor(private readonly title: string) {}

  /** A line that stays, above the bars. */
  notice(message: string): void {
    if (this.said.has(message)) return;
    this.said.add(message);
    this.draw([]);
    tell(message);
  }

  update({ run, runner, steps }: RunProgress): void {
    this.notice(`Run ${run}: ${this.title}, ${runner === 'temporal' ? 'on Temporal' : 'in-process'}`);
    for (const { name, state, attempts, error } of steps) {
      if (state === 'retrying')
        this.notice(`${name} failed on attempt ${attempts} and will be tried again: ${error}`);
    }
    const stages = stagesOf(steps);
    if (this.live) {
      const elapsed = duration(Date.now() - this.startedAt);
      const doing = steps.findLast(({ state }) => state === 'running')?.detail ?? 'Planning';
      this.draw([
        ...stages.map((stage) => this.bar(stage)),
        stages.length > 0 ? `  ${elapsed}` : `  ${doing}...`,
      ]);
    } else {
      for (const stage of stages) if (stage.settled) this.notice(`  ${stage.title} ${tally(stage)}`);
    }
  }

  /** Leaves the bars on the screen, without the clock under them. */
  finish(): void {
    if (this.drawn > 0) process.stderr.write('\x1b[1A\r\x1b[J');
    this.drawn = 0;
  }

  private bar(stage: Stage): string {
    const filled = Math.floor((BAR_WIDTH * stage.done) / stage.total);
    const colour = stage.failed ? 'red' : stage.settled ? 'green' : 'cyan';
    const done = '█'.repeat(filled);
    const bar = (this.coloured ? styleText(colour, done) : done) + '░'.repeat(BAR_WIDTH - filled);
    return `  ${stage.title.padEnd(11)}${bar} ${tally(stage).padEnd(6)} ${plain(stage.now).replaceAll('\n', ' ')}`;
  }

  private draw(lines: string[]): void {
    if (!this.live) return;
    const erase = `${this.drawn > 0 ? `\x1b[${this.drawn}A` : ''}\r\x1b[J`;
    // Wrapping is off while the lines are written, so that each takes one row however narrow the terminal.
    process.stderr.write(`${erase}\x1b[?7l${lines.map((line) => `${line}\n`).join('')}\x1b[?7h`);
    this.drawn = lines.length;
  }
}
