import { basename } from 'node:path';
import { groupBy, listSeries, unique } from '../../methodology/collections.js';
import { required, type Refusal } from '../../methodology/errors.js';
import type { DataDraft } from '../../store/data/draft.js';
import type { TableName } from '../../store/data/tables.js';
import type { Database } from '../../store/duckdb/database.js';
import { valuesOf, type LoadContext } from '../context.js';
import { tableOfName } from '../files.js';
import { nameLines, type ParsedFile } from '../read/file.js';
import { listSome, plural, refusalOf, type Reason, type StagedRow } from '../reasons.js';
import type { LoadRequest } from '../request.js';

export interface Lacking {
  table: TableName;
  /** How many there are, and how many of them are worth telling. */
  all: number;
  notable: number;
  examples: string[];
}

/** The files of a load on their way into a draft, with its warnings and any reasons to refuse it. */
export class PendingLoad {
  readonly db: Database;
  readonly request: LoadRequest;
  readonly reasons: Reason[];
  readonly warnings: string[];
  /** For each table, the stored rows of the reloaded days that the files lack. */
  readonly lacking: Lacking[] = [];
  /** The securities file is unreadable, so to call every series unknown would bury that. */
  readonly lacksSecurities: boolean;
  private readonly byTable: Map<TableName | undefined, ParsedFile[]>;

  constructor(
    readonly context: LoadContext,
    readonly draft: DataDraft,
    readonly files: readonly ParsedFile[],
  ) {
    ({ db: this.db, request: this.request } = context);
    this.byTable = groupBy(files, ({ layout }) => layout?.table);
    this.reasons = files.flatMap(({ reasons }) => reasons);
    const said = files.flatMap(({ file, warnings }) => warnings.map((text) => ({ name: file.name, text })));
    // Files of one kind draw the same words, which would crowd out the rest.
    this.warnings = [...groupBy(said, ({ text }) => text)].map(
      ([text, same]) => `${listSeries(unique(same.map(({ name }) => name)), 3)}: ${text}`,
    );
    const templates = files.filter(({ examples }) => examples > 0);
    const count = templates.reduce((sum, { examples }) => sum + examples, 0);
    const names = listSome(templates.map(({ file }) => file.name));
    if (count > 0)
      this.warn(`Passed over ${plural(count, 'example row')} that "bmv init" wrote, in ${names}.`);
    this.lacksSecurities = files.some(
      ({ layout, file }) => !layout && tableOfName(basename(file.path)) === 'securities',
    );
  }

  filesOf(table: TableName): ParsedFile[] {
    return this.byTable.get(table) ?? [];
  }

  has(table: TableName): boolean {
    return this.filesOf(table).some(({ rows }) => rows > 0);
  }

  /** The place of `other`, for a message about `row`. */
  placeFrom(row: StagedRow, other: StagedRow): string {
    const { file, layout } = required(this.files[other.file], 'file');
    return `${layout?.sheet.unit} ${other.line}${other.file === row.file ? '' : ` of ${file.name}`}`;
  }

  refuse(row: StagedRow, field: string, value: string | null, cause: string, hint?: Reason['hint']): void {
    const { file, layout } = required(this.files[row.file], 'file');
    const column = layout?.columns.find((found) => found.field.name === field)?.header ?? field;
    this.reasons.push({
      file: file.name,
      row: { ...row, unit: layout?.sheet.unit },
      column,
      value,
      cause,
      hint,
    });
  }

  warn(text: string): void {
    this.warnings.push(text);
  }

  /** Warns if the query has rows, and lists the first of them in the sentence. */
  async warnOfAny(query: string, sentence: (listed: string) => string, most?: number): Promise<void> {
    const found = await valuesOf(this, `${query} ORDER BY 1`);
    if (found.length > 0) this.warn(sentence(listSome(found, most)));
  }

  async refusal(): Promise<Refusal> {
    let { reasons } = this;
    for (const file of this.files) reasons = await nameLines(this.context, file, reasons);
    return refusalOf(reasons);
  }
}
