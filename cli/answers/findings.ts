import type { ListedFinding } from '../../analysis/findings.js';
import { describeAcceptance, describeEffects } from '../../ledger/reading/doubts.js';
import type { Format } from '../options.js';
import { print, say } from '../output.js';

function describe(finding: ListedFinding): string {
  const { id, status, message, effects, accepted } = finding;
  const lines = [
    message,
    effects.length > 0 && `Likely effect: ${describeEffects(finding)}.`,
    accepted && describeAcceptance(accepted),
  ];
  return [`${id}  ${status}`, ...lines.filter(Boolean).map((line) => `  ${line}`)].join('\n');
}

export function printFindings(findings: readonly ListedFinding[], format: Format, all = false): void {
  if (format !== 'table') {
    return print(format, {
      json: findings,
      rows: findings,
      columns: [
        { key: 'id' },
        { key: 'status' },
        { key: 'index', value: ({ effects }) => effects[0]?.index },
        { key: 'effect', value: ({ effects }) => effects[0]?.effect },
        { key: 'message' },
        { key: 'reason', value: ({ accepted }) => accepted?.reason },
      ],
    });
  }
  const shown = findings.filter(({ status, effects }) => all || status !== 'open' || effects.length > 0);
  const rest = findings.length - shown.length;
  const folded =
    rest > 0 ? [`${rest} finding(s) move no published result by a basis point. --all lists them.`] : [];
  say([...shown.map(describe), ...folded].join('\n\n') || 'The data has no findings.');
}
