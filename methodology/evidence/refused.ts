import { Refusal } from '../errors.js';

/** Evidence reads series that no result does. A bad row of one leaves it with nothing to say, and fails no step. */
export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
