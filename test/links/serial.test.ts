import { execFileSync } from 'node:child_process';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cannotOpen } from '../../src/links/troubles.js';
import { tempFolder, until } from '../support/cli.js';
import { openPty } from '../support/pty.js';
import { FRAME, NO_TICKS, repeat, ticks, watch } from './rig.js';

const AT_ONCE = { writeDelayMs: 0 };

test('carries a megabyte of every byte value in, and every byte value out', async () => {
  const pty = await openPty();
  const { peers, opened } = watch(`${pty.path},921600`, { ...AT_ONCE, ...NO_TICKS });
  await opened();
  const bytes = Buffer.from(Array.from({ length: 1 << 20 }, (_, index) => index + (index >> 8)));
  pty.write(bytes);
  peers[0].send(bytes.subarray(0, 256));
  await until(() => peers[0].text.length >= bytes.length && pty.received().length >= 256);
  expect(bytes.equals(Buffer.from(peers[0].text, 'latin1'))).toBe(true);
  expect(pty.received()).toEqual(bytes.subarray(0, 256));
  expect((await pty.settings()).baud).toBe(921600);
});

test('waits for an absent device, and for it again after each unplugging, with one message each time', async () => {
  const pty = await openPty({ plugged: false });
  const { link, peers, warnings, receiving } = watch(pty.path);
  const absences = () => warnings.filter((text) => /is not there.*mfx-recorder ports/.test(text)).length;
  repeat(() => pty.write(FRAME));
  for (const round of [1, 2, 3]) {
    await until(() => absences() === round);
    await ticks(4);
    expect([absences(), link.status().state]).toEqual([round, 'waiting']);
    expect(peers.every((peer) => peer.closed)).toBe(true);
    await pty.plug();
    await receiving();
    await pty.unplug();
  }
});

test('follows its name to a new device though the old one never hung up', async () => {
  const pty = await openPty();
  const { peers, opened, receiving } = watch(pty.path);
  await opened();
  await pty.plug();
  repeat(() => pty.write(FRAME));
  await receiving();
  expect(peers[0].closed).toBe(true);
});

test('opens a device again when it falls silent, but only once', async () => {
  const pty = await openPty();
  const { peers, opened } = watch(pty.path);
  await opened();
  pty.write(FRAME);
  await until(() => peers.length === 2);
  await ticks(40);
  expect(peers.map((peer) => peer.closed)).toEqual([true, false]);
});

test('sets the device not to drop DTR when it is closed', async () => {
  const pty = await openPty();
  expect((await pty.settings()).hangsUp).toBe(true);
  const { link, opened } = watch(pty.path);
  await opened();
  await link.close();
  expect((await pty.settings()).hangsUp).toBe(false);
});

test('says once that the port is busy, and takes it when it is free', async () => {
  const pty = await openPty();
  const first = watch(pty.path);
  await first.opened();
  const second = watch(pty.path);
  await until(() => second.warnings.length);
  await ticks(5);
  expect(second.warnings).toEqual([expect.stringMatching(/in use by another program.*ModemManager/)]);
  await first.link.close();
  await second.opened();
});

test("leaves the settings of a locked port's owner alone", async () => {
  const pty = await openPty();
  await watch(`${pty.path},921600`).opened();
  const second = watch(`${pty.path},9600`);
  await until(() => second.warnings.length);
  await ticks(3);
  expect((await pty.settings()).baud).toBe(921600);
});

test('still locks the port where there is no flock program', async () => {
  const pty = await openPty();
  vi.stubEnv('PATH', tempFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  await watch(pty.path).opened();
  const second = watch(pty.path);
  expect(await until(() => second.warnings[0])).toMatch(/in use by another program/);
});

test('names the dialout group when permission is missing', () => {
  expect(cannotOpen({ kind: 'serial', path: '/dev/ttyS0' }, { code: 'EACCES' })).toMatch(/usermod -aG dialout/);
});

test('refuses a file, and a device that is not a serial one', async () => {
  const file = join(tempFolder(), 'flight.tlog');
  writeFileSync(file, FRAME);
  for (const { warnings } of [watch(file), watch('/dev/null')]) {
    expect(await until(() => warnings[0])).toMatch(/not a serial device.*replay/);
  }
});

test('writes nothing just after opening, nor ever to a bootloader', async () => {
  const [fresh, bootloader] = [await openPty(), await openPty({ name: 'usb-3D_Robotics_PX4_BL_FMU_v5.x_0-if00' })];
  const rigs = [watch(fresh.path, { writeDelayMs: 3_600_000 }), watch(bootloader.path, AT_ONCE)];
  for (const { peers, opened } of rigs) {
    await opened();
    expect(peers[0].send('heartbeat')).toBe(false);
  }
  await ticks(3);
  expect([fresh.received().length, bootloader.received().length]).toEqual([0, 0]);
  expect(rigs[1].infos).toEqual([expect.stringMatching(/is a bootloader/)]);
});

test('drops whole frames, never parts, when the device takes no more', async () => {
  const pty = await openPty();
  const { peers, opened } = watch(pty.path, { ...AT_ONCE, ...NO_TICKS });
  await opened();
  pty.freeze(true);
  const frames = Array.from({ length: 5000 }, (_, index) => `${index}`.padEnd(277, '.'));
  const taken = frames.filter((frame) => peers[0].send(frame)).join('');
  pty.freeze(false);
  expect(taken.length).toBeLessThan(frames.join('').length);
  await until(() => pty.received().length >= taken.length);
  expect(String(pty.received())).toBe(taken);
});

test('goes on reading while the thread pool is stalled', async () => {
  const pty = await openPty();
  const { opened, receiving } = watch(pty.path, NO_TICKS);
  await opened();
  const fifo = join(tempFolder(), 'fifo');
  execFileSync('mkfifo', [fifo]);
  // Opening a pipe that has no writer holds a thread, as a write to a slow card does.
  const stuck = Array.from({ length: Number(process.env.UV_THREADPOOL_SIZE ?? 4) }, () => open(fifo, 'r'));
  let poolRan = false;
  const queued = stat(fifo).then(() => (poolRan = true));
  try {
    pty.write(FRAME);
    await receiving();
    expect(poolRan).toBe(false);
  } finally {
    const writer = openSync(fifo, 'r+');
    for (const file of await Promise.all(stuck)) await file.close();
    closeSync(writer);
    await queued;
  }
});
