import { latestTables } from '../../ledger/inputs/market-data.js';
import { inputsOf } from '../../ledger/planning/requirements.js';
import { Published } from '../../ledger/reading/published.js';
import { builtInRulebooks, checkIndexIds } from '../../ledger/inputs/rulebooks.js';
import { readRulebook, whatIfRulebook } from '../../ledger/inputs/what-ifs.js';
import { unique } from '../../methodology/collections.js';
import { required } from '../../methodology/errors.js';
import type { ReviewDates } from '../../methodology/results.js';
import { resolveRulebook } from '../../methodology/rules/resolve.js';
import { rulesOn, type Rulebook } from '../../methodology/rules/rulebook.js';
import { Timetable } from '../../methodology/schedule.js';
import { bmvCalendar } from '../../store/assets.js';
import { Store } from '../../store/store.js';
import type { Format } from '../options.js';
import { print, tell, warn } from '../output.js';

export function listIndices(format: Format): void {
  const rulebooks = builtInRulebooks();
  const rows = [...rulebooks.values()].map(({ id, name, nameEs }) => ({
    id,
    name,
    nameEs,
    inputs: inputsOf(rulebooks, id, '2018-06-15'),
  }));
  print(format, {
    json: rows,
    rows,
    columns: [
      { key: 'id', title: 'Id' },
      { key: 'name', title: 'Name' },
    ],
  });
}

function storedWhatIf(store: Store | undefined, index: string): Rulebook[] {
  const published = store && !builtInRulebooks().has(index) ? new Published(store) : undefined;
  const rules = published?.indices().includes(index) ? published.ledger(index, 'reviews')?.rules : undefined;
  return store && rules ? [whatIfRulebook(store, rules)] : [];
}

/** Works without a store; with one, it follows the loaded holidays and the committee's moves. */
export async function showCalendar(
  folder: string,
  index: string,
  year: number,
  { format, rules }: { format: Format; rules?: string },
): Promise<void> {
  const store = Store.exists(folder) ? Store.open(folder) : undefined;
  const whatIf = rules
    ? [resolveRulebook(readRulebook(rules), builtInRulebooks())]
    : storedWhatIf(store, index);
  const rulebooks = new Map(
    [...builtInRulebooks().values(), ...whatIf].map((rulebook) => [rulebook.id, rulebook]),
  );
  const [id = index] = checkIndexIds([index], rulebooks.keys());
  const { holidays, decisions } = await latestTables(store, 'holidays', 'decisions');
  const rows = new Timetable(rulebooks, bmvCalendar(holidays), decisions)
    .between(id, `${year}-01`, `${year}-12`)
    .map(
      ({
        review,
        kind,
        referenceDate,
        priceDate,
        proFormaDate,
        effectiveDate,
        moved,
      }): ReviewDates & { moved?: string } => ({
        review,
        kind,
        referenceDate,
        priceDate,
        proFormaDate,
        effectiveDate,
        moved: moved?.reason,
      }),
    );
  if (rulebooks.get(id)?.formula) tell(`${id} follows a formula and has no reviews.`);
  const rulebook = required(rulebooks.get(id), `rulebook ${id}`);
  unique(rows.flatMap(({ effectiveDate }) => rulesOn(rulebook, effectiveDate).warning ?? [])).forEach(warn);
  print(format, {
    json: rows,
    rows,
    columns: [
      { key: 'review', title: 'Review' },
      { key: 'kind', title: 'Kind' },
      { key: 'referenceDate', title: 'Reference' },
      { key: 'priceDate', title: 'Prices' },
      { key: 'proFormaDate', title: 'Pro-forma' },
      { key: 'effectiveDate', title: 'Effective' },
    ],
    footer: rows.flatMap(({ review, moved }) => (moved ? [`The committee moved ${review}: ${moved}`] : [])),
  });
}
