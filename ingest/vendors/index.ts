import { actions } from './actions.js';
import { banxico } from './banxico.js';
import { ownExports } from './exports.js';
import { history } from './history.js';
import { investing } from './investing.js';
import { ishares } from './ishares.js';
import { sp } from './sp.js';
import type { Vendor } from './vendor.js';
import { wide } from './wide.js';

/** The first that knows a file reads it. */
export const VENDORS: Vendor[] = [ownExports, ishares, sp, banxico, investing, history, actions, wide];

/** What the first vendor that has an answer gives. */
export function askVendors<T>(ask: (vendor: Vendor) => T | undefined): T | undefined {
  for (const vendor of VENDORS) {
    const answer = ask(vendor);
    if (answer) return answer;
  }
  return undefined;
}
