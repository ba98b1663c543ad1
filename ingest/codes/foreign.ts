// A listing abroad is no Mexican equity. Unless `securities` has it, as it has an ADR, its rows are passed over.
import { groupBy } from '../../methodology/collections.js';
import { DataDraft } from '../../store/data/draft.js';
import { quoteText } from '../../store/duckdb/database.js';
import type { Store } from '../../store/store.js';
import { valuesOf, type LoadContext } from '../context.js';
import type { ParsedFile } from '../read/file.js';
import { isDownload } from '../read/layout.js';
import { listSome } from '../reasons.js';
import { Aliases, type Spelt } from './aliases.js';
import { hasForeignMark, MEXICAN_MARK } from './instruments.js';
import { Spellings } from './spelling.js';

/** A vendor that marks its Mexican listings, as Yahoo does with .MX, leaves those of New York bare. */
function foreignCodes({ layout, codes }: ParsedFile, ofFile: readonly string[], told?: string): string[] {
  const marksMexico =
    layout?.vendor?.marksMexico === true ||
    (isDownload(layout) && ofFile.some((code) => MEXICAN_MARK.test(code)));
  const isYahoos = layout?.vendor?.restatedBy === 'Yahoo';
  const isForeign = (code: string): boolean =>
    hasForeignMark(code) ||
    (isYahoos && /^\w+\.[LTVF]$/.test(code)) ||
    (marksMexico && !MEXICAN_MARK.test(code));
  return codes.filter((code) => code !== told && isForeign(code.trim()));
}

async function knownSeries(
  context: LoadContext,
  store: Store,
  files: readonly ParsedFile[],
): Promise<Spellings> {
  const stored = new DataDraft(store, context.db, context.scratch, store.data.latest()).query('securities');
  const rows = await context.db.rows<Spelt>(`SELECT series, aliases FROM (${stored})`);
  const loaded = files.some(({ layout }) => layout?.table === 'securities')
    ? await valuesOf(context, 'SELECT series FROM staged_securities WHERE series IS NOT NULL')
    : [];
  const aliases = new Aliases(rows, context.request.aliases);
  return new Spellings([...rows.map(({ series }) => series), ...loaded, ...aliases.spellings()]);
}

/** Takes those rows out of the staged tables, and says so in the warnings of their files. */
export async function passOverForeign(
  context: LoadContext,
  store: Store,
  files: readonly ParsedFile[],
): Promise<void> {
  let known: Spellings | undefined;
  const tablesOf = groupBy(files, ({ file }) => file);
  for (const parsed of files) {
    const ofFile = tablesOf.get(parsed.file)?.flatMap(({ codes }) => codes) ?? [];
    const marked = foreignCodes(parsed, ofFile, context.request.series);
    if (marked.length === 0 || parsed.reasons.length > 0) continue;
    known ??= await knownSeries(context, store, files);
    const foreign = marked.filter((code) => known?.match(code).length === 0);
    if (foreign.length === 0) continue;
    const dropped = await valuesOf<number>(
      context,
      `DELETE FROM staged_${parsed.layout?.table} WHERE file = ${parsed.id} AND series IN (${foreign.map(quoteText).join(', ')}) RETURNING rows::DOUBLE`,
    );
    parsed.rows -= dropped.reduce((sum, rows) => sum + rows, 0);
    parsed.isForeign = parsed.rows === 0;

    parsed.warnings.push(
      `Passed over ${listSome(foreign, 10)}, as not listed in Mexico. To load such a series, give it a row in securities.`,
    );
  }
}
