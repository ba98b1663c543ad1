// Writes the files that are derived from the rulebooks. With --check it only says whether they are current.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { z } from 'zod';
import { BASE_INPUTS, inputsOf } from '../dist/ledger/planning/requirements.js';
import { builtInRulebooks } from '../dist/ledger/rulebooks.js';
import { MEASURES } from '../dist/methodology/measures/catalogue.js';
import { rulebookSchema } from '../dist/methodology/rules/schema.js';
import { assetPath } from '../dist/store/assets.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const percent = (share) => `${Math.round(share * 100)}%`;
const code = (text) => `\`${text}\``;
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function indexRow({ id, name, formula, versions }) {
  const inputs = inputsOf(builtInRulebooks(), id, '2018-06-15')
    .filter((input) => !BASE_INPUTS.includes(input))
    .join(', ');
  if (formula) {
    const rule = formula.underlying
      ? `${formula.factor} x the daily return of ${formula.underlying}`
      : `${formula.scale} x ${formula.quote.replaceAll('-', ' ')}`;
    return [code(id), name, inputs, '', '', rule, '', ''];
  }
  const { schedule, weighting, caps, maintenance, universe } = versions.at(-1);
  const months = (numbers) => numbers.map((number) => MONTHS[number - 1]).join(', ');
  const limits = [
    caps.single && `${percent(caps.single)} each`,
    caps.topFive && `${percent(caps.topFive)} top five`,
    caps.method === 'least-squares' && 'by least squares',
    caps.liquidityMultiple && `${caps.liquidityMultiple} x MDTV share`,
    caps.minimumMembers && `none under ${caps.minimumMembers} members`,
  ];
  return [
    code(id),
    name,
    [universe.parent && `members of ${code(universe.parent)}`, inputs].filter(Boolean).join(', '),
    months(schedule.reconstitution),
    months(schedule.reweight),
    MEASURES[weighting].label,
    limits.filter(Boolean).join(', '),
    maintenance.shares,
  ];
}

const indices = `# Indices

Generated from \`data/rulebooks/\` by \`npm run generate\`. It shows the latest rules; [rule-history.md](rule-history.md) has the earlier ones.

IPC Sustentable ended in 2020, and the mid-cap 30, HABITA, Brasil 15 and México-Brasil are absent from the methodology's edition of 2022. They are still calculated here, under their last published rules.

Every index with members needs \`securities\`, \`shares\`, and \`daily\` or \`trades\`. Its levels come as price, total and net return, in pesos and, where \`fx\` is loaded, in dollars. The last column says whether its index shares follow shares and IWF between reviews, or stay fixed.

${table(['Id', 'Name', 'Also needs', 'Reconstituted', 'Reweighted', 'Weighted by', 'Caps', 'Shares'], [...builtInRulebooks().values()].map(indexRow))}

## Measures

What a [rulebook](rulebooks.md) can screen, rank or weight by. Money is in pesos and shares are fractions. A flag is 1 or 0, and tiers run from 1 (alta) to 4 (mínima). Liquidity loses excess crosses unless it says otherwise.

${table(
  ['Measure', 'Meaning', 'Unit', 'Best', 'Needs'],
  Object.entries(MEASURES).map(([name, { label, unit, ascending, window, needs = [] }]) => [
    code(name),
    label,
    unit,
    ascending ? 'lowest' : 'highest',
    [window && `${window} months of trading`, ...needs].filter(Boolean).join(', '),
  ]),
)}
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
