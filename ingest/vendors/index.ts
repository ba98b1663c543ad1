import { investing } from './investing.js';
import { ishares } from './ishares.js';
import type { Download, Extract, Vendor } from './vendor.js';
import { yahoo } from './yahoo.js';

/** The first that knows a file reads it. */
const VENDORS: Vendor[] = [ishares, investing, yahoo];

export function extractOf(download: Download): Extract | undefined {
  for (const vendor of VENDORS) {
    const extract = vendor(download);
    if (extract) return extract;
  }
  return undefined;
}
