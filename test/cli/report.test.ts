import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run, tempFolder } from '../support/cli.js';
import { flightText, saved } from '../support/mfx-samples.js';

const text = await flightText();

test('writes one page beside the file, with the summary in plain markup and nothing to load', async () => {
  const path = saved(text);
  const output = path.replace(/mfx$/, 'html');
  expect(await run(['report', path])).toEqual({ code: 0, stdout: `${output}\n`, stderr: '' });
  const html = readFileSync(output, 'utf8');
  expect(html).toContain('<dt>Distance</dt><dd>222 m</dd>');
  expect(html).toContain('Checksums match');
  expect(html).toContain("default-src 'none'");
  expect(html.match(/\b(src|href)="[^"]*"/g)).toEqual(['href="data:,"']);
});

test('a file saved again on Windows gives the same page', async () => {
  const windows = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  const { stdout } = await run(['report', saved(windows), '--output=-']);
  expect(stdout).toContain('Zürich');
  expect(stdout).toBe((await run(['report', '-'], { input: text })).stdout);
});

test('a checksum mismatch shows on the terminal and on the page', async () => {
  const { stdout, stderr } = await run(['report', saved(text.replace('Battery low', 'All well')), '--output=-']);
  expect(stderr).toContain('[events] checksum does not match');
  expect(stdout).toContain('Checksum mismatch: the events');
});

test('refuses to write over its input', async () => {
  const path = saved(text, 'flight.html');
  expect(await run(['report', path, '--output', path])).toMatchObject({ code: 2 });
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('names the cause when it cannot read or write', async () => {
  const folder = tempFolder();
  expect(await run(['report', `${folder}/gone.mfx`])).toMatchObject({
    code: 1,
    stderr: `mfx-recorder: ${folder}/gone.mfx: No such file or folder. Check the path.\n`,
  });
  expect((await run(['report', saved(text), '--output', folder])).stderr).toContain(
    `Cannot write ${folder}: This is a folder`,
  );
});
