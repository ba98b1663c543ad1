// The arguments of the workflows. Recorded histories hold these shapes: add fields, change none.
import type { Task } from '../activities/contract.js';

/** One run, as a command starts it. */
export interface RunInput {
  run: string;
  task: Task;
  /** Calculate this step and what follows from it even if they look up to date. */
  redo?: string;
  /** For late data, in epoch milliseconds and milliseconds. Without it, missing data fails the run. */
  wait?: { until: number; checkEvery: number };
}

/** The `steps` section of temporal.yaml, in milliseconds. */
export interface StepPolicy {
  timeout: number;
  heartbeatTimeout: number;
  retry: {
    maximumAttempts: number;
    initialInterval: number;
    backoffCoefficient: number;
    maximumInterval: number;
  };
}
