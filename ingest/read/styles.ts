import { unique } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import { shorten } from '../reasons.js';
import type { DateOrder, DecimalMark, LoadRequest } from '../request.js';
import { fold } from '../words.js';
import { halfConverted, orderEvidence, readDay, readMonth } from './days.js';
import { headerKey } from './units.js';
import type { Column, Layout } from './layout.js';

/** What a whole column of numbers shows of how it is written. */
export interface NumberSurvey {
  /** How many values can only have a decimal point, or only a decimal comma. */
  point: number;
  comma: number;
  /** A value such as 1.234 or 1,234, which could have either. */
  eitherWithPoint: string | null;
  eitherWithComma: string | null;
  /** In a column of fractions: a value above zero without a percent sign, and whether any such is above 1. */
  bare: string | null;
  aboveOne: boolean | null;
}

const only = <T>(items: readonly (T | undefined)[]): T | undefined => {
  const [first, second] = unique(items.filter((item) => item !== undefined));
  return second === undefined ? first : undefined;
};

const WHICH_ORDER = 'the day or the month comes first. Give --date-order dmy or --date-order mdy';
const WHICH_MARK = 'this has decimals or thousands. Give --decimal point or --decimal comma';

const ambiguous = ({ header }: Column, value: string, question: string): Refusal =>
  new Refusal(`column ${header}, value "${shorten(value)}": nothing in the file says whether ${question}.`);

export const dateReader = ({ field }: Column): typeof readDay =>
  field.kind === 'month' ? readMonth : readDay;

function refuseHalfConverted({ field, header }: Column, dates: readonly string[], inWorkbook: boolean): void {
  const found = field.kind === 'day' ? halfConverted(dates, inWorkbook) : undefined;
  if (!found) return;
  throw new Refusal(
    `column ${header}: Excel seems to have converted some dates with day and month swapped (${found.converted} for ${found.meant}), ` +
      `and left the rest as text (${found.text}). Load the original file, or write the whole column in one form.`,
  );
}

/** A column's own dates decide; failing that, those of the file's other columns. */
export function settleOrders(
  { sheet, vendor }: Layout,
  texts: ReadonlyMap<Column, string[]>,
  request: LoadRequest,
): Map<Column, DateOrder> {
  for (const [column, dates] of texts) refuseHalfConverted(column, dates, sheet.name !== undefined);
  const evidence = [...texts].map(([column, dates]) => ({
    column,
    ...orderEvidence(dates, dateReader(column)),
  }));
  const ofFile = only(evidence.map(({ order }) => order));
  return new Map(
    evidence.map(({ column, order, ambiguous: value }) => {
      const settled = request.dateOrder ?? order ?? ofFile ?? vendor?.dateOrder;
      if (!settled && value) throw ambiguous(column, value, WHICH_ORDER);
      return [column, settled ?? 'dmy'];
    }),
  );
}

const markShown = ({ point, comma }: NumberSurvey): DecimalMark | undefined =>
  point + comma === 0 ? undefined : comma > point ? 'comma' : 'point';

/** As with dates. In a comma-separated file a point is a decimal, and a comma in a count groups thousands. */
export function settleMarks(
  { sheet, body, vendor }: Layout,
  surveys: ReadonlyMap<Column, NumberSurvey>,
  request: LoadRequest,
): Map<Column, DecimalMark> {
  const usesPoint = sheet.usesPoint(body.head);
  // A spreadsheet that saves the file again rewrites its numbers, but leaves 1.25M as the text it is.
  const isStale = ({ field }: Column): boolean =>
    field.name === 'volume' && vendor?.abbreviates === true && !usesPoint;
  const ofFile = only(
    [...surveys].map(([column, survey]) => (isStale(column) ? undefined : markShown(survey))),
  );
  // Other columns cannot vouch for decimals in a count: 1.000 shares may well be a thousand.
  const makesFraction = ({ field }: Column, survey: NumberSurvey): boolean =>
    field.kind === 'count' &&
    !usesPoint &&
    (ofFile === 'comma' ? survey.eitherWithComma : survey.eitherWithPoint) !== null;
  return new Map(
    [...surveys].map(([column, survey]) => {
      const settled =
        request.decimal ?? markShown(survey) ?? (makesFraction(column, survey) ? undefined : ofFile);
      const withComma = usesPoint && column.field.kind === 'count' ? null : survey.eitherWithComma;
      const value = withComma ?? (usesPoint ? null : survey.eitherWithPoint);
      if (!settled && value) throw ambiguous(column, value, WHICH_MARK);
      return [column, settled ?? 'point'];
    }),
  );
}

export const hasPercentHeader = (header: string): boolean => /%|pct|percent|porcentaje/i.test(header);

/** Whether values without a percent sign are percentages. */
export function settlePercent(
  column: Column,
  survey: NumberSurvey,
  { percent, fraction }: LoadRequest,
): boolean {
  const { field, header } = column;
  const names = (list: string[] = []): boolean =>
    list.some((name) => fold(name) === fold(field.name) || headerKey(name) === headerKey(header));
  if (names(percent) || names(fraction)) return names(percent);
  if (!hasPercentHeader(header) || !survey.bare) return false;
  if (survey.aboveOne) return true;
  // A spreadsheet shows 35.4% under "Float (%)" but holds 0.354.
  throw ambiguous(
    column,
    survey.bare,
    `this is a percentage, as the header has it, or a fraction. Give --percent ${field.name} or --fraction ${field.name}`,
  );
}
