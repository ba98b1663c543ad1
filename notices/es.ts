// The Spanish catalogue, which also has the fixed words of the report and of the rules.
import findings from './es/findings.json' with { type: 'json' };
import forecast from './es/forecast.json' with { type: 'json' };
import fund from './es/fund.json' with { type: 'json' };
import marks from './es/marks.json' with { type: 'json' };
import refusals from './es/refusals.json' with { type: 'json' };
import restatements from './es/restatements.json' with { type: 'json' };
import results from './es/results.json' with { type: 'json' };
import solve from './es/solve.json' with { type: 'json' };
import witness from './es/witness.json' with { type: 'json' };
import reportTerms from './es/report-terms.json' with { type: 'json' };
import ruleTerms from './es/rule-terms.json' with { type: 'json' };

export const es = {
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
  terms: { ...ruleTerms, ...reportTerms },
};
