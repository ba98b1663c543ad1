// What a step is given and what it answers. Recorded histories hold these shapes: add fields, change none.

/** What every step of one run shares. */
export interface Job {
  dataVersion: number;
  /** Where results are kept: `official`, or the id of a what-if rulebook. */
  scope: string;
  rules?: string;
  estimateBursatilidad?: boolean;
  /** As in `IndexChoice`. */
  strict?: boolean;
  suspectAbove?: number;
  unattended?: boolean;
  /** A replay of a what-if, which covers the range it is given whatever ran before under its name. */
  backtest?: boolean;
  /** The indices whose results all go, because an input that they were calculated from is no longer loaded. */
  withdrawn?: string[];
}

/** What a step did to its ledger. */
export interface StepResult {
  /** Results that got a new version, or new days. */
  published: number;
  /** Results calculated again that came out as already published. */
  unchanged: number;
  /** Results whose inputs had not changed, so nothing was calculated. */
  reused: number;
  /** Published results that replace an earlier version, such as `ipc 2019-03 v2`, and those withdrawn. At most 20. */
  restated: string[];
  /** For the screen. At most 20. */
  warnings: string[];
}

/** Given to each step by whatever runs it. */
export interface StepControl {
  /** Awaited between units of work. Heartbeats, yields to the event loop, and throws once cancelled. */
  checkpoint(progress: string): Promise<void>;
  /** Calculate even what looks up to date. */
  force?: boolean;
}
