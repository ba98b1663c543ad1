import { reviewCalendar } from '../../analysis/calendar.js';
import { builtInRulebooks } from '../../ledger/inputs/rulebooks.js';
import { inputsOf } from '../../ledger/planning/requirements.js';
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

export async function showCalendar(
  folder: string,
  index: string,
  year: number,
  { format, rules }: { format: Format; rules?: string },
): Promise<void> {
  const results = Store.exists(folder) ? { store: Store.open(folder) } : undefined;
  const { reviews: rows, followsFormula, warnings } = await reviewCalendar(results, index, year, rules);
  if (followsFormula) tell(`${index} follows a formula and has no reviews.`);
  warnings.forEach(warn);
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
