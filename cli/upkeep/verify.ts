import { Refusal } from '../../methodology/errors.js';
import { Store } from '../../store/store.js';
import { verifyStore } from '../../store/upkeep/verify.js';
import type { Format } from '../options.js';
import { print } from '../output.js';

export function verify(folder: string, format: Format): void {
  const result = verifyStore(Store.open(folder));
  const { ok, manifests, objects, problems } = result;
  print(format, {
    json: result,
    columns: [
      { key: 'file', title: 'File' },
      { key: 'problem', title: 'Problem' },
    ],
    rows: problems,
    heading: [
      `Checked ${manifests} manifests and ${objects} stored files: ${ok ? 'every hash matches' : `${problems.length} damaged`}.`,
    ],
  });
  if (ok) return;
  throw new Refusal(
    `Damaged: ${problems
      .slice(0, 5)
      .map(({ file }) => file)
      .join(
        ', ',
      )}.\nRestore each from a backup. Loading the same file again also rewrites damaged data, and "bmv rerun RUN --step STEP" a damaged result. "bmv run close DAY" puts back the files of that day in the outbox. A manifest or ledger with no backup is given up by an empty file of the same name ending in .lost. The runbook has the steps, and those for the other files.`,
  );
}
