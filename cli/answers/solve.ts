import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import type { Solution } from '../../analysis/solve/solution.js';
import { inertText } from '../../analysis/spreadsheet-text.js';
import * as units from '../../analysis/units.js';
import { Refusal } from '../../methodology/errors.js';
import { readIfPresent } from '../../store/disk/files.js';
import type { Format } from '../options.js';
import { print, tell, warn } from '../output.js';
import { counted, sentences } from '../prose.js';

const HEADER = ['index', 'date', 'series', 'weight', 'index_shares', 'derived'];

/** The lists have no prices, which would pass for a second source of the closes. */
export function writeLists(path: string, { index, lists }: Solution): void {
  const existing = readIfPresent(path)?.toString();
  if (existing && !existing.startsWith(HEADER.join()))
    throw new Refusal(`${path} exists, and "bmv solve" did not write it. Name another file.`);
  const rows = lists.flatMap(({ date, members }) =>
    members.map(({ series, weight, indexShares }) => [
      index,
      date,
      inertText(series),
      weight,
      indexShares,
      'true',
    ]),
  );
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, stringify([HEADER, ...rows]));
  const table = /^constituents.*\.csv$/i.test(basename(path)) ? '' : ' --table constituents';
  tell(`Wrote ${path}. To follow it, run "bmv load ${path}${table}" and "bmv replay --follow-official".`);
}

export function printSolution(format: Format, solution: Solution): void {
  const { index, from, to, days, residual, members, warnings } = solution;
  const weight = (value: string): string => units.percent(value, 3);
  warnings.forEach(warn);
  print(format, {
    json: solution,
    rows: members,
    heading: [
      sentences(
        `The basket of ${index}, derived from ${days} official levels and closes, ${from} to ${to}`,
        `${counted(members.length, 'member')} give those levels to ${units.grouped(residual, 4)} points a day.`,
      ),
    ],
    columns: [
      { key: 'series', title: 'Series' },
      { key: 'weight', title: `Weight ${from}`, readable: weight },
      {
        key: 'uncertainty',
        title: 'Within',
        readable: (value) => `${units.grouped(Number(value) * 1e4, 2)} bp`,
      },
      { key: 'lastWeight', title: `Weight ${to}`, readable: weight },
      { key: 'indexShares', title: 'Index shares', readable: units.whole },
    ],
  });
}
