import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { read } from './markdown.js';

const { appendix, others } = parse(read('test/docs/rule-changes.yaml'));

test('every test that a change of rules names exists', () => {
  const named = [...appendix, ...others].filter(({ file, test: name }) => file || name);
  expect(named).toHaveLength(read('test/docs/rule-changes.yaml').match(/\.test\.ts/g).length);
  const missing = named.filter(
    ({ file, test: name }) =>
      ![`'${name}',`, `"${name}",`].some((text) => read(`test/methodology/history/${file}`).includes(text)),
  );
  expect(missing).toEqual([]);
});

test('each of the 54 rows of Apéndice VI has rules and a test, or a reason for having neither', () => {
  const section = read('docs/rule-history.md')
    .split('\n## ')
    .find((text) => text.startsWith('Apéndice VI'));
  const rows = section.split('\n### ').flatMap((day) =>
    day
      .split('\n- ')
      .slice(1)
      .map((item) => {
        const calculated = !/No\s+calculation\s+changes[:,]\s+\w/.test(item);
        return [`${day.slice(0, 10)} ${/^\*\*(.+?):/.exec(item)[1]}`, calculated, calculated];
      }),
  );
  expect(rows).toHaveLength(54);
  expect(rows).toEqual(appendix.map(({ row, rules, file }) => [row, Boolean(rules), Boolean(file)]));
});

test("the rulebook or policy that a row names changes on that row's date", () => {
  const policies = JSON.parse(read('data/policies.json'));
  const wrong = appendix.filter(({ row, rules = '' }) => {
    const date = row.slice(0, 10);
    const files = rules.match(/[\w-]+\.yaml/g) ?? [];
    const key = /policy (\w+)/.exec(rules)?.[1];
    return (
      files.some((file) => !read(`data/rulebooks/${file}`).includes(`before: ${date}`)) ||
      (key && !policies.some((policy) => policy.from === date && key in policy))
    );
  });
  expect(wrong).toEqual([]);
});
