import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/main.js');
/** Reference data, for the tests under test/shared only. */
export const SHARED = join(ROOT, '../shared');

/** A new folder that is removed when the test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'mfx-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

// Extra certificates would add the time to load them to every process.
delete process.env.NODE_EXTRA_CA_CERTS;

/** Starts the built CLI. It is killed when the test ends. */
export function start(args, { input = undefined, env = {}, cwd = undefined, cli = CLI } = {}) {
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const done = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await done;
  });
  return { child, output, done };
}

/** Runs the built CLI to its end: `{ code, stdout, stderr }`. */
export const run = (args, options = {}) => start(args, options).done;

export const said = (text) => expect.stringContaining(text);

/** Polls until `condition` gives something truthy, and returns that. */
export async function until(condition, limitMs = 45_000) {
  for (const end = Date.now() + limitMs; Date.now() < end; await sleep(25)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`never came true: ${condition}`);
}
