import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { notifySystemd } from '../../src/daemon/service/notify.js';
import { tempFolder, until } from '../support/cli.js';

// systemd-notify waits until the descriptor that it sends is closed, which a plain recv does by dropping it.
const MANAGER = `
import socket, sys
s = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
s.bind(sys.argv[1])
print('listening', flush=True)
while True: print(s.recv(4096).decode(), flush=True)
`;
const STAND_IN = `#!/usr/bin/env python3
import os, socket, sys
socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM).sendto(' '.join(sys.argv[1:]).encode(), os.environ['NOTIFY_SOCKET'])
`;
const SEVERAL_PINGS_MS = 400;

/** A mock of systemd's notify socket. The real systemd-notify talks to it where there is one, else a stand-in. */
function service(env = {}) {
  const folder = tempFolder();
  const socket = join(folder, 'notify');
  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin/systemd-notify'), STAND_IN, { mode: 0o755 });
  const PATH = process.env.PATH + delimiter + join(folder, 'bin');
  const all = { PATH, NOTIFY_SOCKET: socket, WATCHDOG_USEC: '90000', WATCHDOG_PID: String(process.pid), ...env };
  for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value);
  const warnings = [];
  const notifier = notifySystemd((message) => warnings.push(message));
  onTestFinished(() => {
    notifier.close();
    vi.unstubAllEnvs();
  });
  async function listen() {
    const manager = spawn('python3', ['-c', MANAGER, socket], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void manager.kill());
    const lines = [];
    createInterface({ input: manager.stdout }).on('line', (line) => line !== 'BARRIER=1' && lines.push(line));
    await until(() => lines.shift());
    return lines;
  }
  return { notifier, warnings, listen };
}

test('says that it is ready, pings, and stops pinging when it says that it is stopping', async () => {
  const { notifier, warnings, listen } = service();
  const heard = await listen();
  await sleep(SEVERAL_PINGS_MS);
  expect(heard).toEqual([]);
  notifier.ready();
  notifier.ready();
  await until(() => heard.length >= 4);
  expect(heard.slice(0, 4)).toEqual(['READY=1', 'WATCHDOG=1', 'WATCHDOG=1', 'WATCHDOG=1']);
  notifier.stopping();
  notifier.close();
  await until(() => heard.includes('STOPPING=1'));
  await sleep(SEVERAL_PINGS_MS);
  // One ping may already have been on its way.
  expect(heard.length - heard.indexOf('STOPPING=1')).toBeLessThanOrEqual(2);
  expect(warnings).toEqual([]);
});

test.each([
  [{ WATCHDOG_USEC: undefined }, ['READY=1']],
  [{ WATCHDOG_PID: String(process.pid + 1) }, ['READY=1']],
  [{ NOTIFY_SOCKET: undefined }, []],
])('does not ping with %o', async (env, expected) => {
  const { notifier, warnings, listen } = service(env);
  const heard = await listen();
  notifier.ready();
  await until(() => heard.length === expected.length);
  await sleep(SEVERAL_PINGS_MS);
  expect([heard, warnings]).toEqual([expected, []]);
});

test('warns once when systemd cannot be told, and says that it is ready as soon as it can', async () => {
  const { notifier, warnings, listen } = service();
  notifier.ready();
  await until(() => warnings.length);
  await sleep(1500);
  const heard = await listen();
  await until(() => heard.length >= 2);
  expect(heard.slice(0, 2)).toEqual(['READY=1', 'WATCHDOG=1']);
  expect(warnings).toEqual([expect.stringMatching(/Cannot notify systemd.*NotifyAccess=all/)]);
});

test('names systemd-notify when it is missing', async () => {
  const { notifier, warnings } = service({ PATH: tempFolder() });
  notifier.ready();
  expect(await until(() => warnings[0])).toMatch(/systemd-notify ENOENT/);
});
