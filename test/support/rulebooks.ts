import { join } from 'node:path';
import { storeRulebook } from '../../ledger/inputs/what-ifs.js';
import { folderWith } from './cli.js';

export const rulebookFile = (text, name = 'rules.yaml') => join(folderWith({ [name]: text }), name);

/** Replays a rulebook, given as its text, on a `TestMarket`. */
export const replayRules = (market, text, from, to) =>
  market.replay(from, to, undefined, { rules: storeRulebook(market.store, rulebookFile(text)) });
