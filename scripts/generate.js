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
const needy = withMembers.filter((book) => needs(book)[0]);

/** One row for the indices that agree in every cell, with a whole family written as `sector-*`. */
function grouped(books, cellsOf) {
  const groups = new Map();
  for (const book of books) {
    const cells = cellsOf(book).join(' | ');
    groups.set(cells, [...(groups.get(cells) ?? []), book.id]);
  }
  return [...groups].map(([cells, ids]) => {
    const names = ids.map((id) => {
      const prefix = id.replace(/-.*/, '-');
      const family = rulebooks.filter((other) => other.id.startsWith(prefix));
      return family.length > 3 && family.every((other) => ids.includes(other.id)) ? `${prefix}*` : id;
    });
    return [[...new Set(names)].map(code).join(', '), cells];
  });
}

function needs({ id, versions }) {
  const { parent } = versions.at(-1).universe;
  const inputs = inputsOf(builtInRulebooks(), id, '2018-06-15').filter(
    (input) => !BASE_INPUTS.includes(input),
  );
  return [[parent && `members of ${code(parent)}`, ...inputs].filter(Boolean).join(', ')];
}

function schedule({ versions }) {
  const { schedule, maintenance } = versions.at(-1);
  return [months(schedule.reconstitution), months(schedule.reweight), maintenance.shares];
}

function weights({ versions }) {
  const { weighting, caps } = versions.at(-1);
  const limits = [
    caps.single && `${percent(caps.single)} each`,
    caps.topFive && `${percent(caps.topFive)} top five`,
    caps.method === 'least-squares' && 'by least squares',
    caps.liquidityMultiple && `${caps.liquidityMultiple} x MDTV share`,
    caps.minimumMembers && `none under ${caps.minimumMembers} members`,
  ];
  return [MEASURES[weighting].label, limits.filter(Boolean).join(', ')];
}

function formulaRow({ id, formula }) {
  const rule = formula.underlying
    ? `${formula.factor} x the daily return of ${formula.underlying}`
    : `${formula.scale} x ${formula.quote.replaceAll('-', ' ')}, from ${code('fx')}`;
  return [code(id), rule];
}

function measureRow([name, { label, unit, ascending, window, needs = [] }]) {
  // Most labels state their window.
  const trading = window && !new RegExp(`\\b${window}[ -]month`).test(label) && `${window} months of trading`;
  const meaning = `${label}${ascending ? ' (lowest is best)' : ''}`;
  const inputs = [trading, ...needs].filter(Boolean).join(', ');
  return [code(name), inputs ? `${meaning}; needs ${inputs}` : meaning, unit];
}

const indices = `# Indices

These are the built-in indices under their latest rules; [Rule history](rule-history.md) has the earlier ones. To list
their ids, full names and inputs:

\`\`\`sh
bmv indices
\`\`\`

IPC Sustentable ended in 2020. The mid-cap 30, HABITA, Brasil 15 and México-Brasil are absent from the methodology's
edition of 2022. They are all still calculated here, under their last published rules.

\`npm run generate\` writes this page from \`data/rulebooks/\`.

## What each needs

Every index with members needs the [tables](inputs.md) \`securities\`, \`shares\`, and \`daily\` or \`trades\`. Its levels come
as price, total and net return. They are in pesos, and also in dollars where \`fx\` is loaded.

${table(['Id', 'Also needs'], grouped(needy, needs))}

## When each is reviewed

The last column says whether index shares follow changes in shares and IWF between reviews, or stay fixed.

${table(['Id', 'Reconstituted', 'Reweighted', 'Shares'], grouped(withMembers, schedule))}

## How each is weighted

${table(['Id', 'Weighted by', 'Caps'], grouped(withMembers, weights))}

The remaining indices have no members, and follow a formula.

${table(['Id', 'Formula'], rulebooks.filter(({ formula }) => formula).map(formulaRow))}

## Measures

A [rulebook](rulebooks.md) can screen, rank or weight by any of these. Money is in pesos, and percentages are written as
fractions. A flag is 1 or 0, and tiers run from 1 (alta) to 4 (mínima). Liquidity measures leave excess crosses out
unless they say "with crosses". The highest value is best unless it says otherwise.

${table(['Measure', 'Meaning', 'Unit'], Object.entries(MEASURES).map(measureRow))}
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
