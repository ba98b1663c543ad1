import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { readRulebook } from '../../ledger/inputs/what-ifs.js';
import { assetPath } from '../../store/assets.js';
import { bmvJson } from '../support/cli.js';
import { BILLION, many, marketOf, MILLION, steps } from '../support/market.js';
import { replayRules, rulebookFile } from '../support/rulebooks.js';

const example = (name) => readFileSync(assetPath(`examples/${name}.yaml`), 'utf8');

describe('a what-if', () => {
  // BIG is 100 of 500 billion. It gains 10% on 10 April and falls to 88 on 10 May.
  const BIG = {
    cap: 100 * BILLION,
    value: 500 * MILLION,
    price: steps(100, { '2019-04-10': 110, '2019-05-10': 88 }),
  };
  let market, official;
  const officialResults = () => ['reviews', 'levels', 'watchlists'].map((kind) => market.ledger('ipc', kind));
  beforeAll(async () => {
    market = await marketOf({ from: '2018-08', to: '2019-06', series: { BIG, ...many('S', 20) } });
    await market.replay('2019-03', '2019-03', ['ipc']);
    official = officialResults();
    await replayRules(market, example('ipc-15'), '2019-03', '2019-06');
  });

  test('is kept under its own name, and leaves the official results as they were', () => {
    expect([market.weights('ipc-15', '2019-03').BIG, market.weights('ipc', '2019-03').BIG]).toEqual([
      0.15, 0.2,
    ]);
    expect(officialResults()).toEqual(official);
  });

  test('ends with a backtest and its gap to the built-in index', async () => {
    const args = [
      'replay',
      '--from',
      '2019-03',
      '--to',
      '2019-06',
      '--rules',
      assetPath('examples/ipc-15.yaml'),
      '--in-process',
    ];
    const { indices } = await bmvJson([...args, '--store', market.store.root]);
    const result = indices.find(({ index }) => index === 'ipc-15');
    const days = market.levels('ipc-15').length - 1;
    const moves = [0.015, 98.2 / 101.5 - 1];
    const variance = (moves[0] ** 2 + moves[1] ** 2 - (moves[0] + moves[1]) ** 2 / days) / (days - 1);
    expect(Number(result.priceReturn)).toBeCloseTo(0.15 * -0.12, 11);
    expect(Number(result.maxDrawdown)).toBeCloseTo(moves[1], 11);
    expect(Number(result.volatility)).toBeCloseTo(Math.sqrt(variance * 252), 10);
    // June buys BIG back up to 15% from 13.2 / 98.2.
    expect(result.turnover.map(({ review, turnover }) => [review, Number(turnover)])).toEqual([
      ['2019-06', expect.closeTo(0.15 - 13.2 / 98.2, 10)],
    ]);
    expect(Number(result.gap.priceReturn)).toBeCloseTo(0.05 * 0.12, 11);
  });

  test('can change a step, from a date on', async () => {
    const rules =
      'id: later\nextends: ipc\nlater:\n  - { from: 2019-06-01, caps: { single: 0.1 } }\namend: { rank: { count: 12 }, top-up-size: null, top-up-liquidity: null }';
    await replayRules(market, rules, '2019-03', '2019-06');
    expect(market.members('later', '2019-03')).toHaveLength(12);
    expect([market.weights('later', '2019-03').BIG, market.weights('later', '2019-06').BIG]).toEqual([
      0.25, 0.1,
    ]);
  });

  test('is refused if it names a series that does not exist', async () => {
    await expect(
      replayRules(market, 'id: typo\nuniverse: { series: [BIG, BGI] }', '2019-03', '2019-06'),
    ).rejects.toThrow(/not in securities: BGI/);
  });

  test('can define a new index', async () => {
    await replayRules(market, example('liquid-25'), '2019-03', '2019-06');
    expect(Object.values(market.weights('liquid-25', '2019-06'))).toEqual(
      Array(21).fill(expect.closeTo(1 / 21, 11)),
    );
  });
});

describe('a mistake in a rulebook', () => {
  const step = (text) =>
    `id: mine\nselection:\n  - { id: one, rule: screen, measure: iwf, min: 0.1 }\n  - ${text}`;
  test.each([
    [
      'id: mine\nextends: ipc\ncaps:\n  singel: 0.15',
      /rules.yaml:4: caps.singel: .*Did you mean single\? Valid choices: single, topFive/,
    ],
    ['id: mine\nextends: ipx', /:2: extends: .*Did you mean ipc\?/],
    ['id: mine\ncaps: { single: 15 }', /:2: caps.single: .*0.15 for 15%/],
    ['extends: ipc\nid: inmex', /:2: id: "inmex" is taken/],
    ['id: ../up', /:1: id: Use lower-case/],
    ['extends: ipc\namend:\n  sise: { min: 1 }', /:3: amend.sise: .*Did you mean size\?/],
    ['extends: ipc\namend:\n  size:\n    minimum: 1', /:4: amend.size.minimum: .*Valid choices: .*memberMin/],
    ['id: mine\nuniverse:\n  parent: ipc-2x', /:3: universe.parent: .*Valid choices: ipc, inmex, compmx/],
    [
      step('{ id: two, rule: screen, measure: mdtv6, min: 1 }'),
      /:4: selection.1.measure: .*Did you mean mdtv6m\?/,
    ],
    [step('{ id: two, rule: filter }'), /:4: selection.1.rule: .*Valid choices: screen, either/],
    [step('{ id: two, rule: screen, measure: iwf }'), /:4: .*exactly one of min, max and above/],
    [step('{ id: two, rule: top-up, to: 5, forgive: [none], by: [fmc] }'), /:4: .*Valid choices: one\./],
    [step('{ id: two, rule: best, by: [fmc] }'), /:4: selection.1.count: This is missing/],
    ['id: mine\nid: twice', /:2: .*unique/],
    ['', /is a mapping/],
    ['id: mine\nname: &self [*self]', /rules.yaml:2: \*self lies inside/],
    [`id: mine\nname: ${'['.repeat(10_000)}`, /nested more than 32 levels/],
    [`name:\n${'- '.repeat(10_000)}x`, /nested more than 32 levels/],
    [`name: ${'x'.repeat(300_000)}`, /larger than 256 kB/],
  ])('names its line and cause (%#)', (text, message) => {
    expect(() => readRulebook(rulebookFile(text))).toThrow(message);
  });

  test('is not found in a file that Windows saved', () => {
    const text = '\uFEFFname: Índice\r\nextends: ipc\r\n';
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
      expect(readRulebook(rulebookFile(bytes, 'My IPC.yaml'))).toEqual({
        id: 'my-ipc',
        name: 'Índice',
        extends: 'ipc',
      });
    }
  });
});

test.each([
  ['id: loop\nuniverse:\n  parent: loop', ':3: universe.parent: loop cannot be its own parent'],
  [
    'id: loop\nlater:\n  - from: 2020-01-01\n    universe: { parent: self }',
    ':4: later.0.universe.parent: loop cannot be',
  ],
  ['id: a\ncaps: *tight', ':2: *tight names no anchor above it'],
  ['id: a\ncaps: &own\n  single: *own', ':3: *own lies inside the block that it names'],
  [
    `a: &a [${'1,'.repeat(50)}]\nb: &b [${'*a,'.repeat(9)}]\nc: [${'*b,'.repeat(9)}]`,
    ':3: With *b, aliases copy more than 2000',
  ],
])('a rulebook that goes round, %j, is refused with its line and cause', (text, message) => {
  expect(() => readRulebook(rulebookFile(text))).toThrow(message);
});
