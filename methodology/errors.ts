import type { Notice } from '../notices/notice.js';

/** The input cannot give a sound result. Trying again with the same input never helps. */
export class Refusal extends Error {
  override name = 'Refusal';
  /** Its message as a value, where a page may have to show it. */
  declare notice?: Notice;
}

/** The call itself is wrong: an unknown index, a malformed month. */
export class UsageError extends Refusal {
  override name = 'UsageError';
}

/** A result was calculated but not published. Corrected data or `bmv accept` releases it. */
export class Held extends Refusal {
  override name = 'Held';
}

/** Narrows a value that the surrounding logic guarantees. */
export function required<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`Internal error: no ${what}`);
  return value;
}

/** Says which result a refusal is about. */
export function explained<T>(subject: string, calculate: () => T): T {
  try {
    return calculate();
  } catch (error) {
    if (error instanceof Error) error.message = `${subject}: ${error.message}`;
    throw error;
  }
}
