import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run, start, tempFolder, until } from '../support/cli.js';
import { between, filesIn, flightsIn, journalsIn, record, simulate } from '../support/store.js';

// The vehicle's time runs on with the frames, so no test has to wait for it.
const frames = simulate({ durationS: 40 });
const places = ({ points }) => points.map((row) => row.split(' | ').slice(1, 4).join());

/** Starts a daemon that is sent `part` when it connects. */
async function daemon(out, part, env = {}) {
  const server = createServer((socket) =>
    socket.on('error', () => {}).write(Buffer.concat(part.map(({ bytes }) => bytes))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const args = ['--tcp', address, '--passive', '--out', out];
  return { server, ...start(args, { env: { MFX_RECORDER_MIN_FREE_MB: '0', ...env } }) };
}

async function journaled(out, part, env = {}) {
  const running = await daemon(out, part, env);
  await until(() => journalsIn(out, '.tlog').some((path) => readFileSync(path).includes(part.at(-1).bytes)));
  return running;
}

async function end({ child, done }, signal) {
  child.kill(signal);
  return (await done).code;
}

test('after kill -9 the flight goes on into one file, as it was flown, past the stale socket', async () => {
  const out = tempFolder();
  const parts = [between(frames, 0, 15), between(frames, 18)];
  const first = await journaled(out, parts[0], { MFX_RECORDER_META_PILOT_ID: 'first' });
  await until(() => existsSync(join(out, '.control.sock')));
  await end(first, 'SIGKILL');
  const second = await daemon(out, parts[1], { MFX_RECORDER_META_PILOT_ID: 'second' });
  await until(() => filesIn(out, '.mfx').length > 0);
  await until(async () => (await run(['status', '--out', out])).code === 0);
  expect(await end(second, 'SIGTERM')).toBe(0);
  expect(flightsIn(out)).toMatchObject([{ end: 'disarm', meta: { status: 'complete', pilot_id: 'first' } }]);
  expect(places(flightsIn(out)[0])).toEqual(places((await record(parts.flat()))[0]));
  expect([filesIn(out, '.tlog').length, journalsIn(out)]).toEqual([1, []]);
});

test('SIGUSR2 hands the flight over to the next start, with all that was heard', async () => {
  const out = tempFolder();
  const parts = [between(frames, 0, 15), between(frames, 18)];
  expect(await end(await journaled(out, parts[0]), 'SIGUSR2')).toBe(0);
  expect(filesIn(out, '.mfx')).toEqual([]);
  const second = await daemon(out, parts[1]);
  await until(() => filesIn(out, '.mfx').length > 0);
  await end(second, 'SIGTERM');
  expect(flightsIn(out).map(places)).toEqual((await record(parts.flat())).map(places));
});

/** Opening a named pipe blocks, as a card does that hangs. */
function hangAt(path) {
  execFileSync('mkfifo', [path]);
  return () => writeFileSync(path, '');
}

test('what the link brings during a slow recovery is in the flight', async () => {
  const out = tempFolder();
  const parts = [between(frames, 0, 15), between(frames, 18)];
  await end(await journaled(out, parts[0]), 'SIGKILL');
  const release = hangAt(join(out, '.journal', 'slow~card.ready'));
  const second = await daemon(out, parts[1]);
  const [socket] = await once(second.server, 'connection');
  second.server.close();
  // The recorder closes its side once it has read everything.
  await once(socket.resume().end(), 'close');
  release();
  await until(() => filesIn(out, '.mfx').length > 0);
  await end(second, 'SIGTERM');
  expect(flightsIn(out).map(places)).toEqual((await record(parts.flat())).map(places));
});

test('on a disk that hangs, a second signal gives up, and the next start has the flight', async () => {
  const out = tempFolder();
  const part = between(frames, 0, 15);
  const first = await journaled(out, part);
  hangAt(journalsIn(out, '.tlog')[0].replace(/tlog$/, 'part'));
  first.child.kill('SIGINT');
  await until(() => first.output.stderr.includes('Another Ctrl-C gives up'));
  await end(first, 'SIGINT');
  expect(flightsIn(out)).toEqual([]);
  await daemon(out, []);
  await until(() => filesIn(out, '.mfx').length > 0);
  expect(flightsIn(out).map(places)).toEqual((await record(part)).map(places));
});

test.each(['SIGTERM', 'SIGINT'])('%s in flight writes it as interrupted, and is exit 0', async (signal) => {
  const out = tempFolder();
  const part = between(frames, 0, 15);
  expect(await end(await journaled(out, part), signal)).toBe(0);
  expect(flightsIn(out)).toMatchObject([{ end: 'interrupted', meta: { status: 'incomplete' } }]);
  expect(places(flightsIn(out)[0])).toEqual(places((await record(part))[0]));
  expect(journalsIn(out)).toEqual([]);
});

test('a second daemon on the folder is refused, and leaves the flight of the first alone', async () => {
  const out = tempFolder();
  const first = await journaled(out, between(frames, 0, 15));
  const journals = journalsIn(out, '.tlog');
  const second = await (await daemon(`${out}/.`, [])).done;
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('Another recorder') });
  expect([journalsIn(out, '.tlog'), flightsIn(out)]).toEqual([journals, []]);
  expect(await end(first, 'SIGTERM')).toBe(0);
  expect(flightsIn(out)).toHaveLength(1);
});

test('under min_free_mb it says so, and writes the flight without its raw log', async () => {
  const out = tempFolder();
  const running = await daemon(out, frames, { MFX_RECORDER_MIN_FREE_MB: '1000000000' });
  await until(() => filesIn(out, '.mfx').length > 0);
  await end(running, 'SIGTERM');
  expect(running.output.stderr).toContain('raw logs are not kept');
  expect([flightsIn(out).length, filesIn(out, '.tlog'), journalsIn(out)]).toEqual([1, [], []]);
});
