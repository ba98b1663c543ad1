import { expect, test } from 'vitest';
import { builtInRulebooks } from '../../../ledger/inputs/rulebooks.js';
import { rulesOn } from '../../../methodology/rules/rulebook.js';

const ids = [...builtInRulebooks().values()].filter(({ formula }) => !formula).map(({ id }) => id);
const family = (prefix) => ids.filter((id) => id.startsWith(prefix));
const rulesOf = (index) => rulesOn(builtInRulebooks().get(index), '2019-01-02');

// From each section's Ponderación de los Componentes. Some of these bind in no other test's market.
const CAPS = [
  [['ipc', 'compmx', 'bursa-optimo'], { single: 0.25, topFive: 0.6 }],
  [['largecap', 'midcap', 'smallcap', 'market-makers'], { single: 0.25, topFive: 0.6, liquidityMultiple: 2 }],
  [['sustentable', 'imc30'], { single: 0.15, topFive: 0.6 }],
  [['inmex', 'rentable', 'china-sx20', 'brasil-15', 'mexico-brasil'], { single: 0.1 }],
  [['fibras'], { single: 0.25 }],
  [[...family('activity-'), ...family('select-')], { single: 0.12, minimumMembers: 10 }],
  [[...family('sector-'), 'habita', 'qvg'], {}],
];

test.each(ids)('%s has the caps of its section and no others', (index) => {
  const set = Object.entries(rulesOf(index).caps).filter(([, value]) => value !== null);
  expect(Object.fromEntries(set)).toEqual({
    method: 'proportional',
    ...CAPS.find(([indices]) => indices.includes(index))[1],
  });
});

test('the indices listed under Eventos Corporativos, and no others, keep their index shares', () => {
  expect(ids.filter((index) => rulesOf(index).maintenance.shares === 'fixed').sort()).toEqual([
    'bursa-optimo',
    'fibras',
    'largecap',
    'market-makers',
    'midcap',
    'qvg',
    'rentable',
    'smallcap',
  ]);
});
