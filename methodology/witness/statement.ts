import { notice, type Notice } from '../../notices/notice.js';
import { unique } from '../collections.js';
import type { Diagnosis } from './terms.js';

const points = (fraction: number): string => (fraction * 10_000).toFixed(2);

/** A diagnosis in full: its cause, how much it explains, and what the levels cannot tell. */
export function statementOf({
  notice: cause,
  series,
  explained,
  left,
  certain,
  alternatives,
}: Diagnosis): Notice {
  if (explained === 0) return cause;
  const sized = notice('witness.explains', { cause, explained: points(explained), left: points(left) });
  if (certain) return sized;
  if (series !== null && alternatives[0])
    return notice('witness.or', { cause: sized, other: alternatives[0].notice });
  const candidates = unique(alternatives.flatMap((one) => one.series ?? []));
  return candidates.length > 0
    ? notice('witness.likeliest', { cause: sized, candidates })
    : notice('witness.nobody', { cause: sized });
}
