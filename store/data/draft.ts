import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareText, type Day } from '../../methodology/dates.js';
import type { Finding } from '../../methodology/findings.js';
import { publishVersion, type Cause } from './audit.js';
import { quoteName, quoteText, textOf, type Database } from '../duckdb/database.js';
import { sha256 } from '../disk/files.js';
import type { DataFile, DataManifest, DayDigests } from './manifest.js';
import { cutAlong, rowsIn, toJoin, type Part } from './pieces.js';
import type { Store } from '../store.js';
import { TABLE_NAMES, TABLES, type MarketTable, type TableName } from './tables.js';
import { filesQuery } from '../duckdb/views.js';

export const isMarketTable = (table: TableName): table is MarketTable =>
  table === 'daily' || table === 'trades';

/** A file of the next version, still in the scratch folder. */
interface StagedFile extends Omit<DataFile, 'object' | 'days'> {
  path: string;
  days?: DayDigests;
}

type DraftFile = DataFile | StagedFile;

const byDay = (parts: readonly Part[]): DayDigests =>
  Object.fromEntries(parts.map(({ dated, digest }) => [String(dated), digest]));

const digestOf = (parts: readonly Part[]): string =>
  sha256(parts.map((part) => `${part.dated} ${part.digest}`).join('\n'));

const yearOfFile = (file: DraftFile): number => Number(file.from?.slice(0, 4));

export const columnList = (table: TableName): string =>
  Object.keys(TABLES[table].columns).map(quoteName).join(', ');

/** The next data version. Nothing reaches the store before `publish`. */
export class DataDraft {
  private readonly tables: Partial<Record<TableName, DraftFile[]>>;
  readonly changed = new Set<TableName>();

  constructor(
    private readonly store: Store,
    private readonly db: Database,
    private readonly scratch: string,
    readonly base: DataManifest | undefined,
  ) {
    this.tables = { ...base?.tables };
  }

  has(table: TableName): boolean {
    return Boolean(this.tables[table]?.length);
  }

  /** The last day with `daily` or `trades` rows. */
  lastDay(): Day | undefined {
    return [this.tables.daily, this.tables.trades]
      .flatMap((files) => files?.at(-1)?.to ?? [])
      .sort()
      .at(-1);
  }

  /** A query over the table as drafted so far. `wanted` picks years of `daily` and `trades`. */
  query(table: TableName, wanted: (year: number) => boolean = () => true): string {
    const files = this.tables[table] ?? [];
    return this.queryOver(
      table,
      files.filter((file) => !isMarketTable(table) || wanted(yearOfFile(file))),
    );
  }

  /**
   * Makes the relation `rows` the content of the table, or of the given years of `daily` or `trades`.
   * A file whose rows are as before is kept.
   */
  async write(table: TableName, rows: string, years: readonly number[] = []): Promise<void> {
    const parts = await this.digestParts(table, rows);
    // A draft that mends damaged files starts without the table, and must cut it as it is stored.
    const stored: DraftFile[] =
      this.tables[table] ?? (this.base && this.store.data.read(this.base.version).tables[table]) ?? [];
    for (const year of isMarketTable(table) ? years.map(String) : ['']) {
      const inYear = ({ from = '' }: DraftFile): boolean => from.startsWith(year);
      const days = parts.filter(({ dated }) => (dated ?? '').startsWith(year));
      const old = this.tables[table]?.filter(inYear) ?? [];
      const files: DraftFile[] = [];
      for (const piece of cutAlong(stored.filter(inYear), days)) {
        const digest = digestOf(piece);
        files.push(old.find((file) => file.digest === digest) ?? (await this.stage(table, rows, piece)));
      }
      if (files.length !== old.length || files.some((file) => !old.includes(file)))
        this.exchange(table, old, files);
    }
    // A table that is written twice may come back to what it was.
    const digestsOf = (files: readonly DraftFile[] = []): string => files.map(({ digest }) => digest).join();
    const before = this.base?.tables[table];
    if (before && digestsOf(before) === digestsOf(this.tables[table]) && this.changed.delete(table))
      this.tables[table] = before;
    if (!this.changed.has(table)) return;
    for (const files of toJoin(this.tables[table] ?? [])) {
      const joined = `(${this.queryOver(table, files)})`;
      this.exchange(table, files, [await this.stage(table, joined, await this.digestParts(table, joined))]);
    }
  }

  /** The days, in order, on which a dated table's rows differ from the base version's. */
  async changedDays(table: TableName): Promise<Day[]> {
    if (!this.changed.has(table)) return [];
    const base: DraftFile[] = this.base?.tables[table] ?? [];
    const drafted = this.tables[table] ?? [];
    const digests = async (files: DraftFile[], others: DraftFile[]): Promise<DayDigests> => {
      const own = files.filter((file) => !others.includes(file));
      if (!isMarketTable(table))
        return byDay(await this.digestParts(table, `(${this.queryOver(table, own)})`));
      const days = own.map(({ days }) =>
        typeof days === 'string' ? this.store.objects.readJson<DayDigests>(days) : days,
      );
      return Object.fromEntries(days.flatMap((ofYear) => Object.entries(ofYear ?? {})));
    };
    const [before, after] = [await digests(base, drafted), await digests(drafted, base)];
    return Object.keys({ ...before, ...after })
      .filter((day) => before[day] !== after[day])
      .sort();
  }

  /** False if another load published first: draft again from its version. */
  publish(
    findings: readonly Finding[],
    sources: DataManifest['sources'],
    cause: Cause,
    closes = this.base?.closes,
  ): boolean {
    const version = (this.base?.version ?? 0) + 1;
    // Looking first spares the store the objects of a race that is already lost.
    if (this.store.data.lastNumber() >= version) return false;
    const tables: DataManifest['tables'] = {};
    for (const table of TABLE_NAMES) {
      if (this.has(table)) tables[table] = this.tables[table]?.map((file) => this.put(file));
    }
    const manifest = { version, tables, findings: this.store.objects.putJson(findings), sources, closes };
    return publishVersion(this.store, manifest, cause);
  }

  /** Stores again each drafted file that has the very rows of one of `version`'s, which mends a damaged copy. */
  restore(version: DataManifest): void {
    for (const table of this.changed) {
      const digests = version.tables[table]?.map(({ digest }) => digest) ?? [];
      for (const file of this.tables[table] ?? []) if (digests.includes(file.digest)) this.put(file);
    }
    this.store.objects.sync();
  }

  private exchange(table: TableName, old: readonly DraftFile[], files: readonly DraftFile[]): void {
    const others = this.tables[table]?.filter((file) => !old.includes(file)) ?? [];
    this.tables[table] = [...others, ...files].sort((a, b) => compareText(a.from ?? '', b.from ?? ''));
    this.changed.add(table);
  }

  /** Writes those of `rows` that are on the days of `parts`. */
  private async stage(table: TableName, rows: string, parts: readonly Part[]): Promise<StagedFile> {
    const [from, to] = [parts[0]?.dated ?? undefined, parts.at(-1)?.dated ?? undefined];
    const { dated = '' } = TABLES[table];
    const onDays =
      from && to ? `WHERE ${quoteName(dated)} BETWEEN ${quoteText(from)} AND ${quoteText(to)}` : '';
    return {
      path: await this.writeParquet(table, `${rows} ${onDays}`),
      rows: rowsIn(parts),
      digest: digestOf(parts),
      from,
      to,
      days: isMarketTable(table) ? byDay(parts) : undefined,
    };
  }

  private queryOver(table: TableName, files: readonly DraftFile[]): string {
    const paths = files.map((file) =>
      'path' in file ? file.path : this.store.objects.checkedPath(file.object),
    );
    return filesQuery(table, paths);
  }

  private put(file: DraftFile): DataFile {
    if (!('path' in file)) return file;
    const { path, days, ...described } = file;
    const object = this.store.objects.put(readFileSync(path), 'parquet');
    return { object, ...described, days: days && this.store.objects.putJson(days) };
  }

  /** Rows are unique, so the exclusive or of their hashes identifies a set of them in any order. */
  private digestParts(table: TableName, rows: string): Promise<Part[]> {
    const { columns, dated, added = [] } = TABLES[table];
    const original = Object.entries(columns)
      .filter(([name]) => !added.includes(name))
      .map(([name, type]) => textOf(quoteName(name), type));
    // Unlike concat, || gives nothing for an empty cell.
    const later = added.map((name) => `chr(31) || '${name}' || ${quoteName(name)}::VARCHAR`);
    const cells = [original.join(', chr(31), '), ...later].join(', ');
    return this.db.rows<Part>(
      `SELECT ${dated ? quoteName(dated) : 'NULL'} AS dated, count(*)::INTEGER AS rows,
         lpad(lower(hex(bit_xor(md5_number(concat(${cells}))))), 32, '0') AS digest
       FROM ${rows} GROUP BY 1 ORDER BY 1`,
    );
  }

  /** One row group, so that the bytes do not depend on how threads shared the rows. */
  private async writeParquet(table: TableName, rows: string): Promise<string> {
    const { columns, order, added = [] } = TABLES[table];
    const empty: string[] = [];
    for (const name of added) {
      const filled = await this.db.rows(`FROM (FROM ${rows}) WHERE ${quoteName(name)} IS NOT NULL LIMIT 1`);
      if (filled.length === 0) empty.push(name);
    }
    const kept = Object.keys(columns).filter((name) => !empty.includes(name));
    const path = join(this.scratch, `${randomUUID()}.parquet`);
    const sorted = isMarketTable(table) ? order : [...new Set([...order, ...kept])];
    await this.db.run(
      `COPY (SELECT ${kept.map(quoteName).join(', ')} FROM ${rows} ORDER BY ${sorted.map(quoteName).join(', ')})
       TO ${quoteText(path)} (FORMAT parquet, ROW_GROUP_SIZE 100_000_000)`,
    );
    return path;
  }
}
