import type { Month } from '../methodology/dates.js';
import { readAsset } from '../store/assets.js';

export interface MarketSettings {
  seed: number;
  /** The first and last month of trading. */
  from: Month;
  to: Month;
  /** About this many; IPOs and spin-offs add a few. */
  series: number;
  /** Raw trades per BMV series and day. With 0, daily totals are written instead. */
  trades: number;
}

interface DemoSettings {
  market: MarketSettings;
  replay: { from: Month; to: Month };
  animals: string;
  industries: number[];
}

export const DEMO = JSON.parse(readAsset('data/demo.json')) as DemoSettings;
