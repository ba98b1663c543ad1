import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const page = read('../../docs/rule-history.md');
const appendix = page.split('\n## ').find((section) => section.startsWith('Apéndice VI'));
// Under each date's heading, a change is a list item with its rules and its proof below it.
const rows = appendix.split('\n### ').flatMap((section) =>
  section
    .split('\n- ')
    .slice(1)
    .map((item) => ({
      date: section.slice(0, 10),
      change: item.split('\n')[0],
      rules: /- Rules: (.+)/.exec(item)?.[1] ?? '',
      proof: /- (?:Test:|No calculation changes\.) (.+)/.exec(item)?.[1],
    })),
);

test('every test that the rule history names exists', () => {
  const named = [...page.matchAll(/`([\w-]+\.test\.ts)`: "([^"]+)"/g)];
  expect(named).toHaveLength(page.match(/\.test\.ts/g).length);
  const missing = named.filter(
    ([, file, name]) =>
      ![`'${name}',`, `"${name}",`].some((text) => read(`../methodology/history/${file}`).includes(text)),
  );
  expect(missing.map(([mention]) => mention)).toEqual([]);
});

test('each of the 54 rows of Apéndice VI has rules and a test, or a reason for having neither', () => {
  expect(rows).toHaveLength(54);
  expect(rows.filter(({ rules, proof }) => !proof || Boolean(rules) !== proof.includes('.test.ts'))).toEqual(
    [],
  );
});

test("the rulebook or policy that a row names changes on that row's date", () => {
  const policies = JSON.parse(read('../../data/policies.json'));
  const wrong = rows.filter(({ date, rules }) => {
    const files = rules.match(/[\w-]+\.yaml/g) ?? [];
    const key = /policy `(\w+)`/.exec(rules)?.[1];
    return (
      files.some((file) => !read(`../../data/rulebooks/${file}`).includes(`before: ${date}`)) ||
      (key && !policies.some((policy) => policy.from === date && key in policy))
    );
  });
  expect(wrong).toEqual([]);
});
