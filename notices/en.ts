// The English catalogue: an ICU message for each code, in a file for each topic.
import findings from './en/findings.json' with { type: 'json' };
import forecast from './en/forecast.json' with { type: 'json' };
import fund from './en/fund.json' with { type: 'json' };
import marks from './en/marks.json' with { type: 'json' };
import refusals from './en/refusals.json' with { type: 'json' };
import restatements from './en/restatements.json' with { type: 'json' };
import results from './en/results.json' with { type: 'json' };
import solve from './en/solve.json' with { type: 'json' };
import witness from './en/witness.json' with { type: 'json' };

export const en = {
  notices: {
    ...findings,
    ...forecast,
    ...fund,
    ...marks,
    ...refusals,
    ...restatements,
    ...results,
    ...solve,
    ...witness,
  },
  terms: {},
};
