// A year's reviews and their dates.
import { latestTables } from '../ledger/inputs/market-data.js';
import { builtInRulebooks, checkIndexIds } from '../ledger/inputs/rulebooks.js';
import { readRulebook, whatIfRulebook } from '../ledger/inputs/what-ifs.js';
import { askAtOnce, type Results } from '../ledger/reading/gate.js';
import { unique } from '../methodology/collections.js';
import { required } from '../methodology/errors.js';
import type { ReviewDates } from '../methodology/results.js';
import { resolveRulebook } from '../methodology/rules/resolve.js';
import { type Rulebook, rulesOn } from '../methodology/rules/rulebook.js';
import { Timetable } from '../methodology/schedule.js';
import { bmvCalendar } from '../store/assets.js';
import { dataVersion } from '../store/data/versions.js';
import { Database } from '../store/duckdb/database.js';
import { readTables } from '../store/duckdb/read-inputs.js';

export interface ReviewCalendar {
  /** `moved` is the committee's reason, if it moved the review. */
  reviews: (ReviewDates & { moved?: string })[];
  followsFormula: boolean;
  warnings: string[];
}

function storedWhatIf(results: Results | undefined, index: string): Rulebook[] {
  if (!results || builtInRulebooks().has(index)) return [];
  const { answer: rules } = askAtOnce(results, (published) =>
    published.indices().includes(index) ? published.ledger(index, 'reviews')?.rules : undefined,
  );
  return rules ? [whatIfRulebook(results.store, rules)] : [];
}

function tablesOf(results: Results | undefined) {
  if (!results?.asOf) return latestTables(results?.store, 'holidays', 'decisions');
  const { store, asOf } = results;
  return Database.with((db) => readTables(db, store, dataVersion(store, asOf), ['holidays', 'decisions']));
}

/** Works without a store; with one, it follows the loaded holidays and the committee's moves. `rules` is a what-if's file. */
export async function reviewCalendar(
  results: Results | undefined,
  index: string,
  year: number,
  rules?: string,
): Promise<ReviewCalendar> {
  const whatIf = rules
    ? [resolveRulebook(readRulebook(rules), builtInRulebooks())]
    : storedWhatIf(results, index);
  const rulebooks = new Map(
    [...builtInRulebooks().values(), ...whatIf].map((rulebook) => [rulebook.id, rulebook]),
  );
  const [id = index] = checkIndexIds([index], rulebooks.keys());
  const { holidays, decisions } = await tablesOf(results);
  const reviews = new Timetable(rulebooks, bmvCalendar(holidays), decisions)
    .between(id, `${year}-01`, `${year}-12`)
    .map(({ review, kind, referenceDate, priceDate, proFormaDate, effectiveDate, moved }) => ({
      review,
      kind,
      referenceDate,
      priceDate,
      proFormaDate,
      effectiveDate,
      moved: moved?.reason,
    }));
  const rulebook = required(rulebooks.get(id), `rulebook ${id}`);
  return {
    reviews,
    followsFormula: Boolean(rulebook.formula),
    warnings: unique(reviews.flatMap(({ effectiveDate }) => rulesOn(rulebook, effectiveDate).warning ?? [])),
  };
}
