import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, SHARED } from '../support/cli.js';

const verdicts = JSON.parse(readFileSync(join(SHARED, 'mfx/verdicts.json'), 'utf8'));

test.each(Object.entries(verdicts))('%s breaks %j', async (name, rules) => {
  const { code, stdout } = await run(['validate', '--json', join(SHARED, 'mfx', name)]);
  const { valid, issues } = JSON.parse(stdout);
  expect([...new Set(issues.map(({ rule }) => rule))].sort()).toEqual(rules);
  const onlyWarnings = rules.every((rule) => rule > 'V10');
  expect([valid, code]).toEqual([onlyWarnings, onlyWarnings ? 0 : 1]);
});
