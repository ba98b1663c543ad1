import { recordOf, type ListedFinding } from '../../analysis/findings.js';
import { acceptanceNotice, likelyEffect } from '../../ledger/reading/effects.js';
import { present } from '../../methodology/decimal.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { print, say } from '../output.js';

function describe(listed: ListedFinding): string {
  const { id, status, finding, effects, accepted, cleared, shown } = listed;
  const lines = present([
    finding,
    cleared ?? shown,
    effects.length > 0 && !cleared ? likelyEffect(listed) : null,
    accepted && acceptanceNotice(accepted),
  ]);
  return [`${id}  ${status}`, ...lines.map((line) => `  ${inEnglish(line)}`)].join('\n');
}

export function printFindings(findings: readonly ListedFinding[], format: Format, all = false): void {
  if (format !== 'table') {
    const rows = findings.map(recordOf);
    return print(format, {
      json: rows,
      rows,
      columns: [
        { key: 'id' },
        { key: 'status' },
        { key: 'index', value: ({ effects }) => effects[0]?.index },
        { key: 'effect', value: ({ effects }) => effects[0]?.effect },
        { key: 'message' },
        { key: 'reason', value: ({ accepted, cleared }) => accepted?.reason ?? cleared },
      ],
    });
  }
  const shown = findings.filter(({ status, effects }) => all || status !== 'open' || effects.length > 0);
  const rest = findings.length - shown.length;
  const folded =
    rest > 0 ? [`${rest} finding(s) move no published result by a basis point. --all lists them.`] : [];
  say([...shown.map(describe), ...folded].join('\n\n') || 'The data has no findings.');
}
