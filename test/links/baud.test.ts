import { expect, test } from 'vitest';
import { BAUD_RATES, BaudFinder } from '../../src/links/baud.js';
import { until } from '../support/cli.js';
import { openPty } from '../support/pty.js';
import { FRAME, repeat, ticks, watch } from './rig.js';

/** A trial of a rate must outlast a few reads, also on a busy computer. */
const SLOW = { tickMs: 60, writeDelayMs: 1 };

test('finds the rate, writes nothing at a wrong one, and starts from it after a replug', async () => {
  const pty = await openPty({ baud: 460_800 });
  const { link, peers, infos, receiving } = watch(pty.path, SLOW);
  const stop = repeat(() => pty.write(FRAME));
  await until(() => link.status().bytesReceived > 0);
  const stopSending = repeat(() => peers[0].send('heartbeat'));
  await receiving();
  expect(infos[0]).toMatch(/receiving MAVLink at 460800 baud/);
  await until(() => pty.received().includes('heartbeat'));
  expect(pty.garbledBytes()).toBe(0);

  stop();
  stopSending();
  await pty.unplug();
  await pty.plug();
  await until(() => peers.length > 1);
  expect((await pty.settings()).baud).toBe(460_800);
});

test('finds the rate again when the autopilot is set to another', async () => {
  const pty = await openPty({ baud: 57_600 });
  const { link, receiving } = watch(pty.path, SLOW);
  repeat(() => pty.write(FRAME));
  await receiving();
  await pty.setBaud(921_600);
  await until(() => link.status().baud === 921_600 && link.status().state === 'receiving');
});

test('a silent autopilot is left at one rate, and gets the heartbeat that wakes it', async () => {
  const pty = await openPty();
  const { peers, warnings } = watch(pty.path, { writeDelayMs: 1 });
  expect(await until(() => warnings[0])).toMatch(/sends no data.*TX goes to RX/);
  expect(peers[0].send('heartbeat')).toBe(true);
  await until(() => pty.received().includes('heartbeat'));
  expect((await pty.settings()).baud).toBe(57_600);
});

test('a wrong rate that was given is kept, named once, and not written at', async () => {
  const pty = await openPty({ baud: 921_600 });
  const { peers, warnings } = watch(`${pty.path},115200`, SLOW);
  repeat(() => pty.write(FRAME));
  await until(() => warnings.length);
  await ticks(10);
  expect(warnings).toEqual([expect.stringMatching(/bytes but no MAVLink frames.*115200 baud/)]);
  expect(peers[0].send('heartbeat')).toBe(false);
  expect((await pty.settings()).baud).toBe(115_200);
});

test('a burst of noise and then silence tries each rate once, and comes to rest where it began', () => {
  const finder = new BaudFinder();
  finder.heard(3, false);
  const tried = Array.from({ length: 100 }).flatMap(() => (finder.tick() ? [finder.baud] : []));
  expect(tried).toEqual([...BAUD_RATES.slice(1), BAUD_RATES[0]]);
  expect(finder.searching).toBe(false);
});

test('a rate that works survives noise between frames, and any silence', () => {
  const finder = new BaudFinder();
  for (let tick = 0; tick < 200; tick++) {
    if (tick < 100) finder.heard(5000, tick % 8 === 0);
    expect([finder.tick(), finder.searching]).toEqual([false, false]);
  }
});
