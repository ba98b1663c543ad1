import { basename } from 'node:path';
import { required } from '../methodology/errors.js';
import type { TableName } from '../store/data/tables.js';
import { tableOfName } from './files.js';
import { listSome, plural, type Problem } from './problems.js';
import type { Source } from './read/source.js';

/** A staged row. */
export interface Origin {
  file: number;
  line: string | null;
}

/** What one pass over the staged rows found. */
export class Objections {
  readonly problems: Problem[];
  readonly warnings: string[];
  /** Files that were read quickly and must be read again, for line numbers or for odd cells. */
  readonly toReread = new Set<Source>();
  /** The securities file is unreadable, so to call every series unknown would bury that. */
  readonly lacksSecurities: boolean;

  constructor(readonly sources: readonly Source[]) {
    this.problems = sources.flatMap(({ problems }) => problems);
    this.warnings = sources.flatMap(({ file, warnings }) => warnings.map((text) => `${file.name}: ${text}`));
    const templates = sources.filter(({ examples }) => examples > 0);
    if (templates.length > 0) {
      const count = templates.reduce((sum, { examples }) => sum + examples, 0);
      const names = listSome(templates.map(({ file }) => file.name));
      this.warn(`Passed over ${plural(count, 'example row')} that "bmv init" wrote, in ${names}.`);
    }
    this.lacksSecurities = sources.some(
      ({ layout, file }) => !layout && tableOfName(basename(file.path)) === 'securities',
    );
  }

  has(table: TableName): boolean {
    return this.sources.some(({ layout, rows }) => layout?.table === table && rows > 0);
  }

  source({ file }: Pick<Origin, 'file'>): Source {
    return required(this.sources[file], 'source');
  }

  /** Marks a row whose quick reading is not to be trusted. */
  doubt(origin: Origin): void {
    if (this.source(origin).quick) this.toReread.add(this.source(origin));
  }

  place(origin: Origin): string {
    this.doubt(origin);
    return `${this.source(origin).layout?.sheet.unit} ${origin.line}`;
  }

  /** The place of `other`, for a message about `origin`. */
  placeFrom(origin: Origin, other: Origin): string {
    return this.place(other) + (other.file === origin.file ? '' : ` of ${this.source(other).file.name}`);
  }

  refuse(origin: Origin, field: string, value: string | null, cause: string): void {
    const { file, layout } = this.source(origin);
    const column = layout?.columns.find((found) => found.field.name === field)?.header ?? field;
    this.problems.push({ file: file.name, place: this.place(origin), column, value, cause });
  }

  warn(text: string): void {
    this.warnings.push(text);
  }
}
