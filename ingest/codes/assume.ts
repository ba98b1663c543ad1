// A series that `securities` lacks is taken as a Mexican equity of its own issuer, until a loaded row says more.
import { isDeepStrictEqual } from 'node:util';
import { compareText } from '../../methodology/dates.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { referencesOf } from '../merge/keys.js';
import { LIMITS } from '../limits.js';
import type { PendingLoad } from '../merge/pending.js';
import { isDownload } from '../read/layout.js';
import { listSome } from '../reasons.js';
import type { Aliases } from './aliases.js';
import { ownSpelling, spellingKey, type Spellings } from './spelling.js';

export interface Assumed {
  series: string;
  name: string | null;
}

interface Mention {
  series: string;
  inDownload: boolean;
}

/** An ordinary table's cell that is anything else is a mistake, not a new series. */
const TICKER = /^(?!nul[lo]$)(?=.*[a-z])[a-zñ\d][a-zñ\d&*.:_ -]{0,24}$/i;

const codeOf = (typed: string): string => ownSpelling(typed).replaceAll(' ', '');

const idsOf = (files: readonly { id: number }[]): number[] => files.map(({ id }) => id);

async function mentionsOf(load: PendingLoad, onlyDownloads: boolean): Promise<Mention[]> {
  const mentions: Mention[][] = [];
  for (const table of TABLE_NAMES.filter((name) => referencesOf(name).includes('series'))) {
    // An official list may name members that nothing else does.
    const files = load
      .filesOf(table)
      .filter(({ layout }) => isDownload(layout) || !(onlyDownloads || table === 'constituents'));
    if (files.length === 0) continue;
    const downloads = [-1, ...idsOf(files.filter(({ layout }) => isDownload(layout)))];
    mentions.push(
      await load.db.rows<Mention>(
        `SELECT DISTINCT series, file IN (${downloads.join(', ')}) AS "inDownload" FROM staged_${table}
         WHERE file IN (${idsOf(files).join(', ')}) AND series IS NOT NULL ORDER BY ALL LIMIT ${LIMITS.distinctValues}`,
      ),
    );
  }
  return mentions.flat();
}

/** Each member's spelling and name in the latest list that names it. */
async function namedMembers(load: PendingLoad, aliases: Aliases): Promise<Map<string, Assumed>> {
  const loaded = load.has('constituents')
    ? 'UNION ALL SELECT series, name, date, 1 FROM staged_constituents'
    : '';
  const rows = await load.db.rows<Assumed>(
    `SELECT series, name FROM (SELECT series, name, date, 0 AS is_new FROM (${load.draft.query('constituents')}) ${loaded})
     WHERE name IS NOT NULL AND series IS NOT NULL GROUP BY series, name ORDER BY max((date, is_new)), series, name`,
  );
  const members = rows.map(({ series, name }) => ({ series: codeOf(aliases.meant(series)), name }));
  return new Map(members.map((member) => [spellingKey(member.series), member]));
}

function note(codes: readonly string[], hasSecurities: boolean): string {
  const taken = `taken as Mexican equities, each of its own issuer: ${listSome(codes, 10)}.`;
  return hasSecurities
    ? `These series are missing from securities, and were ${taken} Load their rows to say otherwise.`
    : `No securities table is loaded. While securities is missing, these series are ${taken}`;
}

/** The assumed rows of the next version, and whether they differ from those stored. `loaded` are its real series. */
export async function assumeSecurities(
  load: PendingLoad,
  loaded: Spellings,
  stored: readonly Assumed[],
  aliases: Aliases,
): Promise<{ assumed: Assumed[]; changed: boolean }> {
  const hasSecurities = loaded.codes.length > 0 || load.lacksSecurities;
  // Against a real table, an ordinary file's unknown series is more likely a typo.
  const mentions = await mentionsOf(load, hasSecurities);
  const rows = new Map(
    stored
      .map((row) => ({
        ...row,
        series: codeOf(aliases.meant(row.series)),
        isAlias: aliases.meant(row.series) !== row.series,
      }))
      // A series' own row outlasts that of its other spelling.
      .sort((a, b) => Number(b.isAlias) - Number(a.isAlias))
      .filter(({ series }) => loaded.match(series).length !== 1)
      .map(({ series, name }): [string, Assumed] => [spellingKey(series), { series, name }]),
  );

  const added: string[] = [];
  // Yahoo leaves out the star of WALMEX*, so its spelling comes last.
  for (const { series: typed, inDownload } of mentions.sort(
    (a, b) => Number(a.inDownload) - Number(b.inDownload),
  )) {
    const series = aliases.meant(typed);
    const key = spellingKey(series);
    if (rows.has(key) || loaded.match(series).length > 0) continue;
    if (!inDownload && !TICKER.test(series)) continue;
    rows.set(key, { series: codeOf(series), name: null });
    added.push(key);
  }
  const members = rows.size > 0 ? await namedMembers(load, aliases) : undefined;
  for (const [key, row] of rows) {
    const member = members?.get(key);
    if (member) rows.set(key, { series: row.name === null ? member.series : row.series, name: member.name });
  }
  const codes = added.flatMap((key) => rows.get(key)?.series ?? []).sort();
  if (codes.length > 0) load.warn(note(codes, hasSecurities));
  const sorted = (some: Iterable<Assumed>): Assumed[] =>
    [...some].sort((a, b) => compareText(a.series, b.series));
  const assumed = sorted(rows.values());
  return { assumed, changed: !isDeepStrictEqual(assumed, sorted(stored)) };
}
