import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { builtInRulebooks } from '../../ledger/inputs/rulebooks.js';
import { en } from '../../notices/en.js';
import { es as spanish } from '../../notices/es.js';
import { notice } from '../../notices/notice.js';
import { ENGLISH, inEnglish, worded } from '../../notices/words.js';
import { PageWords } from '../../report/words.js';
import { assetPath, readAsset } from '../../store/assets.js';
import { noticeOf } from '../../store/upgrade/sentences.js';

const english = en.notices;
const placeholders = (message) => [...new Set(message.match(/(?<=\{)\w+/g))].sort();
const FOLDERS = [
  'activities',
  'analysis',
  'cli',
  'ingest',
  'ledger',
  'methodology',
  'notices',
  'report',
  'store',
];

/** Every call in the source, with its file. */
const calls = FOLDERS.flatMap((folder) =>
  readdirSync(assetPath(folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => {
      const [file, found] = [`${folder}/${name}`, []];
      const visit = (node) => {
        if (ts.isCallExpression(node))
          found.push({ file, callee: node.expression.getText(), args: node.arguments });
        ts.forEachChild(node, visit);
      };
      const text = readAsset(file);
      if (/notice\(|refusal\(|\.t\(/.test(text))
        visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
      return found;
    }),
);
const literals = (node) =>
  ts.isConditionalExpression(node)
    ? [node.whenTrue, node.whenFalse].flatMap(literals)
    : ts.isStringLiteral(node)
      ? [node.text]
      : [];

test('both languages have every notice, with the same facts', () => {
  const factsBy = (catalogue) =>
    Object.entries(catalogue).map(([code, message]) => [code, placeholders(message)]);
  expect(Object.fromEntries(factsBy(spanish.notices))).toEqual(Object.fromEntries(factsBy(english)));
  expect(Object.values(spanish.terms).map(placeholders)).toEqual(
    Object.keys(spanish.terms).map(placeholders),
  );
});

test('every notice in the source is given the facts that its message names', () => {
  const made = calls.filter(
    ({ file, callee, args }) =>
      ['notice', 'refusal'].includes(callee) && args.length > 0 && !file.startsWith('ingest/'),
  );
  const lacking = made.flatMap(({ file, args: [code, about] }) => {
    if (about && (!ts.isObjectLiteralExpression(about) || about.properties.some(ts.isSpreadAssignment)))
      return [];
    const given = about?.properties.map(({ name }) => name.text) ?? [];
    return literals(code).flatMap((one) =>
      placeholders(english[one])
        .filter((name) => !given.includes(name))
        .map((name) => `${file}: ${one} lacks ${name}`),
    );
  });
  expect(made.length).toBeGreaterThan(80);
  expect(lacking).toEqual([]);
});

test('the words of the report and of the built-in rulebooks have Spanish', () => {
  const ofReport = calls
    .filter(({ callee }) => /^(words|this)\.t$/.test(callee))
    .flatMap(({ args }) => literals(args[0]));
  const ofRules = [...builtInRulebooks().values()]
    .flatMap(({ versions }) => versions)
    .flatMap(({ source, assumed, warning, selection, reweightScreens }) => [
      source.startsWith('Apéndice') ? null : source,
      ...assumed,
      warning,
      ...[...selection, ...reweightScreens].map(({ title }) => title),
    ]);
  expect(ofReport.length).toBeGreaterThan(80);
  expect([...ofReport, ...ofRules].filter((text) => text && !(text in spanish.terms))).toEqual([]);
});

test("a sentence is made last, and a user's text stays text", () => {
  const days = ['01', '02', '03', '04', '05', '08', '09'].map((day) => `2019-04-${day}`);
  const gap = notice('no-level', { dates: days, gap: notice('gap.no-rows') });
  expect([ENGLISH, new PageWords('es')].map(({ say }) => say(gap))).toEqual([
    `No level on ${days.slice(0, 5).join(', ')} and 2 more, up to 2019-04-09: there are no rows at all.`,
    `Sin nivel el ${days.slice(0, 5).join(', ')} y 2 más, hasta el 2019-04-09: no hay ningún registro.`,
  ]);
  const reason = "'{reason}' <t>constructor</t>";
  expect(inEnglish(notice('cause.committee', { reason }))).toBe(`committee: ${reason}`);
  expect(worded({ alerts: [{ message: notice('text', { text: 'constructor' }) }] })).toEqual({
    alerts: [{ message: 'constructor' }],
  });
});

test('a sentence of an earlier format is read back as the notice that it was', () => {
  const inSpanish = (sentence) => new PageWords('es').say(noticeOf(sentence));
  const old = JSON.parse(
    readFileSync(new URL('../fixtures/stores/format-2-accepted.json', import.meta.url), 'utf8'),
  );
  const sentences = [
    ...old.map(({ message }) => message),
    'A01 has a stale close on 2019-04-01, 2019-04-02, 2019-04-03, 2019-04-04, 2019-04-05 and 7 more, up to 2019-04-16.',
    'A01 jumps like an unrecorded split on 2019-04-01 (the close is 0.5 times the one before).',
    'No weights meet the liquidity caps, so they are multiplied by 1.10.',
    'removed: replaces A01, from the list of 2016-03',
  ];
  expect(sentences.map((sentence) => inEnglish(noticeOf(sentence)))).toEqual(sentences);
  expect(sentences.filter((sentence) => inSpanish(sentence) === sentence)).toEqual([]);
  expect(noticeOf(sentences.at(-3))).toMatchObject({
    code: 'possible-split',
    series: 'A01',
    dates: ['2019-04-01'],
    spoils: 'jump',
  });
  expect(noticeOf('Our own words.')).toEqual({ code: 'text', facts: { text: 'Our own words.' } });
});

test('no code is worded in two files, where one would hide the other', () => {
  const codes = readdirSync(assetPath('notices/en')).flatMap((file) =>
    Object.keys(JSON.parse(readAsset(`notices/en/${file}`))),
  );
  expect(codes.filter((code, i) => codes.indexOf(code) !== i)).toEqual([]);
  expect(codes).toContain('stale');
});
