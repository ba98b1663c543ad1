import { ONE, ZERO, type Decimal } from '../decimal.js';
import type { InputRows } from '../inputs.js';
import type { Measures, Value } from './measures.js';
import type { Unit } from './names.js';

/** Something that a rulebook can screen, rank or weight by: what it is, what it needs, and its formula. */
export interface MeasureDefinition {
  label: string;
  unit: Unit;
  /** The months of trading it needs in full. */
  window?: 3 | 6 | 12;
  /** The months whose last close it needs, where that reaches further back. */
  monthEnds?: number;
  /** The input tables it needs beyond securities, shares and prices. */
  needs?: (keyof InputRows)[];
  /** Ranks put the smallest first. */
  ascending?: true;
  value(measures: Measures, series: string): Value;
}

export type Definitions<Name extends string> = Record<Name, MeasureDefinition>;

/** Names the measures of one file, for the catalogue. */
export const define = <Name extends string>(definitions: Definitions<Name>): Definitions<Name> => definitions;

export const flag = (holds: boolean): Decimal => (holds ? ONE : ZERO);
