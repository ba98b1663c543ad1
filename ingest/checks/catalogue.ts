// A check is one file of sql/checks/findings/. Its opening comments say what it needs and what it finds.
import { readdirSync } from 'node:fs';
import { required } from '../../methodology/errors.js';
import { SPOILS, type Spoils } from '../../methodology/findings.js';
import { assetPath, namedQuery } from '../../store/assets.js';

export interface DataCheck {
  /** Its rows have `code` and `date`, and may have `series`, `index`, `facts`, `factor` and `since`. */
  query: string;
  /** What follows FROM in queries that must each have a row for it to find anything. */
  needs: string[];
  /** What each of its codes spoils. */
  finds: Map<string, Spoils>;
}

function readCheck(file: string): DataCheck {
  const query = namedQuery(`checks/findings/${file.replace('.sql', '')}`);
  const needs = [...query.matchAll(/^-- needs: (.+)/gm)].map(([, need = '']) => need);
  const finds = [...(/^-- finds: (.+)/m.exec(query)?.[1] ?? '').matchAll(/(\S+) \((\w+)\)/g)].map(
    ([, code = '', kind]) =>
      [
        code,
        required(
          SPOILS.find((one) => one === kind),
          `kind of harm "${kind}" in ${file}`,
        ),
      ] as const,
  );
  return { query, needs, finds: new Map(finds) };
}

export const allChecks = (): DataCheck[] =>
  readdirSync(assetPath('sql/checks/findings')).sort().map(readCheck);
