// Whose closes a file holds, as far as its layout tells.
import { OWN, UNKNOWN } from '../../methodology/evidence/vendors.js';
import { isDownload, type Layout } from '../read/layout.js';
import { headerKey } from '../read/units.js';

/** Headers that only one vendor writes. */
const SIGNATURES = new Map([
  ['pxlast', 'Bloomberg'],
  ['trdprc1', 'LSEG'],
  ['priceclose', 'LSEG'],
  ['splitcoefficient', 'Alpha Vantage'],
  ['splitfactor', 'Tiingo'],
]);

export function sourceOf(layout: Layout): string {
  const keys = layout.header.map(headerKey);
  const vendor = layout.vendor?.restatedBy ?? keys.map((key) => SIGNATURES.get(key)).find(Boolean);
  // A table of the user's own that has adjusted closes, or a vendor's codes, was made from some download.
  const isCopied =
    keys.some((key) => /^adj|ajust/.test(key)) ||
    layout.sample[0]?.some((cell) => /\.MX$| Equity$/i.test(cell));
  return vendor ?? (isDownload(layout) || isCopied ? UNKNOWN : OWN);
}
