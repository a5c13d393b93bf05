import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { run, tempFolder } from '../support/cli.js';
import { flightText, lineOf, saved } from '../support/mfx-samples.js';

const text = await flightText();

test('warnings are printed with their line, and pass', async () => {
  const path = saved(text.replace(': 100', ': 200'));
  const { code, stdout } = await run(['validate', path]);
  expect(stdout).toContain(`${path}: line ${lineOf(text, 'duration_s')}: warning V15: duration_s is 200`);
  expect(stdout).toContain(`${path}: valid, with 1 warning`);
  expect(code).toBe(0);
});

test('--json gives a line for each file, and goes on past bad ones', async () => {
  const [changed, good] = [saved(text.replace('16.50', '16.51')), saved(text)];
  const { code, stdout } = await run(['validate', '--json', changed, `${good}.gone`, good]);
  const issue = (rule, line, message) => [{ rule, severity: 'error', line, message: expect.stringContaining(message) }];
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { file: changed, valid: false, issues: issue('V02', lineOf(text, '@checksum'), 'checksum') },
    { file: `${good}.gone`, valid: false, issues: issue('READ', null, 'No such file') },
    { file: good, valid: true, issues: [] },
  ]);
  expect(code).toBe(1);
});

test.each([
  ['byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
])('says that pymfx refuses a file with %s', async (cause, bytes) => {
  const { code, stdout } = await run(['validate', saved(bytes)]);
  expect(stdout).toMatch(new RegExp(`${cause}.*pymfx refuses. Save it as UTF-8`));
  expect(code).toBe(1);
});

test('takes a folder and standard input, and fails on an empty folder', async () => {
  const path = saved(text);
  expect(await run(['validate', dirname(path), '-'], { input: text })).toMatchObject({
    code: 0,
    stdout: `${path}: valid\n-: valid\n`,
  });
  expect(await run(['validate', tempFolder()])).toMatchObject({ code: 1, stderr: expect.stringContaining('no .mfx') });
});

test('refuses a file past the size limit without reading it', async () => {
  const path = saved(text);
  truncateSync(path, 2 ** 33);
  expect(await run(['validate', path])).toMatchObject({ code: 1, stdout: expect.stringContaining('256 MiB') });
});
