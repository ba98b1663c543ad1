// Several companies of one industry do not split on one day: they move on news.
import { notice, type Notice } from '../../notices/notice.js';
import type { Day } from '../dates.js';
import { factorOf } from '../effects/effect.js';
import type { Finding } from '../findings.js';
import type { Market } from '../market/market.js';
import { moveOn } from './moves.js';

/** Other issuers that must move with it, each by this part of its move or more. */
const PEERS = 2;
const PART = 0.4;
/** What is left of its move beside theirs must be no jump. */
const LEFT = Math.log(1.25);
/** News does not move an industry this far. A wrong unit does. */
const LARGEST = Math.log(3);

export function industryOnMove(market: Market, finding: Finding, day: Day): Notice | undefined {
  const own = market.security(finding.series ?? '');
  const field = own.industry ? 'industry' : 'sector';
  const error = Math.log(factorOf(finding));
  if (!own[field] || Math.abs(error) > LARGEST) return undefined;
  const peers = market.listed(day).filter((other) => {
    if (other[field] !== own[field] || other.issuer === own.issuer || other.type === 'adr') return false;
    const move = Math.log(moveOn(market, other.series, day) ?? 1);
    return move / error >= PART && Math.abs(error) - Math.abs(move) < LEFT;
  });
  return new Set(peers.map(({ issuer }) => issuer)).size >= PEERS
    ? notice('cleared.industry', { members: peers.map(({ series }) => series) })
    : undefined;
}
