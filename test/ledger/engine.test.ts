import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ENGINE, engineOf } from '../../ledger/engine.js';
import { assetPath } from '../../store/assets.js';
import { tempFolder } from '../support/cli.js';

test("the engine's identity follows calculating code and SQL, and not help text or rules", () => {
  const root = tempFolder();
  for (const folder of ['dist', 'sql', 'data'])
    cpSync(assetPath(folder), join(root, folder), { recursive: true });
  expect(engineOf(root)).toBe(ENGINE);
  const changes = (file) => {
    const before = engineOf(root);
    appendFileSync(join(root, file), ' ');
    return engineOf(root) !== before;
  };
  const calculating = ['dist/methodology/weighting.js', 'sql/liquidity/mdtv.sql'];
  const others = ['dist/cli/commands/runs.js', 'dist/notices/en/findings.json', 'data/policies.json'];
  expect([...calculating, ...others].filter(changes)).toEqual(calculating);
});
