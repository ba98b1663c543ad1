import { notice, quoted, type About, type Code, type Notice } from '../notices/notice.js';
import { inEnglish } from '../notices/words.js';
import { Refusal } from './errors.js';

/** A refusal that a page can show in its own language. */
export const refusal = (code: Code, about?: About, Kind = Refusal): Refusal =>
  Object.assign(new Kind(inEnglish(notice(code, about))), { notice: notice(code, about) });

export const reasonOf = (error: Refusal): Notice => error.notice ?? quoted(error.message);
