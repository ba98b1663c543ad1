// Writes the files that are derived from the rulebooks. With --check it only says whether they are current.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { z } from 'zod';
import { BASE_INPUTS, inputsOf } from '../dist/ledger/planning/requirements.js';
import { builtInRulebooks } from '../dist/ledger/inputs/rulebooks.js';
import { MEASURES } from '../dist/methodology/measures/catalogue.js';
import { rulebookSchema } from '../dist/methodology/rules/schema.js';
import { assetPath } from '../dist/store/assets.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const percent = (share) => `${Math.round(share * 100)}%`;
const code = (text) => `\`${text}\``;
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const months = (numbers) => numbers.map((number) => MONTHS[number - 1]).join(', ');
const rulebooks = [...builtInRulebooks().values()];
const withMembers = rulebooks.filter(({ formula }) => !formula);

function needsRow({ id, name, formula, versions }) {
  const parent = formula ? undefined : versions.at(-1).universe.parent;
  const inputs = inputsOf(builtInRulebooks(), id, '2018-06-15').filter(
    (input) => !BASE_INPUTS.includes(input),
  );
  return [code(id), name, [parent && `members of ${code(parent)}`, ...inputs].filter(Boolean).join(', ')];
}

function scheduleRow({ id, versions }) {
  const { schedule, maintenance } = versions.at(-1);
  return [code(id), months(schedule.reconstitution), months(schedule.reweight), maintenance.shares];
}

function weightsRow({ id, versions }) {
  const { weighting, caps } = versions.at(-1);
  const limits = [
    caps.single && `${percent(caps.single)} each`,
    caps.topFive && `${percent(caps.topFive)} top five`,
    caps.method === 'least-squares' && 'by least squares',
    caps.liquidityMultiple && `${caps.liquidityMultiple} x MDTV share`,
    caps.minimumMembers && `none under ${caps.minimumMembers} members`,
  ];
  return [code(id), MEASURES[weighting].label, limits.filter(Boolean).join(', ')];
}

function formulaRow({ id, formula }) {
  const rule = formula.underlying
    ? `${formula.factor} x the daily return of ${formula.underlying}`
    : `${formula.scale} x ${formula.quote.replaceAll('-', ' ')}`;
  return [code(id), rule];
}

function measureRow([name, { label, unit, ascending, window, needs = [] }]) {
  const inputs = [window && `${window} months of trading`, ...needs].filter(Boolean).join(', ');
  return [code(name), label, unit, ascending ? 'lowest' : 'highest', inputs];
}

const indices = `# Indices

This page lists the built-in indices under their latest rules. [Rule history](rule-history.md) has the earlier ones. To
list the indices, or the review dates of one:

\`\`\`sh
bmv indices
bmv calendar ipc 2020
\`\`\`

IPC Sustentable ended in 2020. The mid-cap 30, HABITA, Brasil 15 and México-Brasil are absent from the methodology's
edition of 2022. They are all still calculated here, under their last published rules.

\`npm run generate\` writes this page from \`data/rulebooks/\`.

## What each needs

Every index with members needs the [tables](inputs.md) \`securities\`, \`shares\`, and \`daily\` or \`trades\`. Its levels come
as price, total and net return. They are in pesos, and also in dollars where \`fx\` is loaded.

${table(['Id', 'Name', 'Also needs'], rulebooks.map(needsRow))}

## When each is reviewed

A reconstitution chooses the members and their weights, and a reweight sets only the weights. The last column says
whether index shares follow changes in shares and IWF between reviews, or stay fixed.

${table(['Id', 'Reconstituted', 'Reweighted', 'Shares'], withMembers.map(scheduleRow))}

## How each is weighted

${table(['Id', 'Weighted by', 'Caps'], withMembers.map(weightsRow))}

The remaining indices have no members, and follow a formula.

${table(['Id', 'Formula'], rulebooks.filter(({ formula }) => formula).map(formulaRow))}

## Measures

A [rulebook](rulebooks.md) can screen, rank or weight by any of these. Money is in pesos, and percentages are written as
fractions. A flag is 1 or 0, and tiers run from 1 (alta) to 4 (mínima). Liquidity measures leave excess crosses out
unless they say "with crosses".

${table(['Measure', 'Meaning', 'Unit', 'Best', 'Needs'], Object.entries(MEASURES).map(measureRow))}
`;

const files = {
  'docs/indices.md': await format(indices, {
    ...(await resolveConfig(assetPath('docs/indices.md'))),
    parser: 'markdown',
  }),
  'data/rulebook.schema.json': `${JSON.stringify(z.toJSONSchema(rulebookSchema.partial({ id: true }), { target: 'draft-7', io: 'input' }), null, 2)}\n`,
};
for (const [name, text] of Object.entries(files)) {
  if (!process.argv.includes('--check')) writeFileSync(assetPath(name), text);
  else if (readFileSync(assetPath(name), 'utf8') !== text) {
    console.error(`${name} is out of date. Run "npm run generate".`);
    process.exitCode = 1;
  }
}
