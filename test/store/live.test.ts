import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { crcByte, crcOf, viewOf } from '../../src/mavlink/crc.js';
import { tempFolder } from '../support/cli.js';
import { encoder, hex, START_MS } from '../support/mavlink.js';
import {
  between,
  filesIn,
  flightsIn,
  journalsIn,
  merge,
  record,
  replayInto,
  simulate,
  startRecorder,
} from '../support/store.js';

const frames = simulate({ durationS: 40 });
/** The same vehicle, switched on again. */
const nextBoot = (atS) => simulate({ startMs: START_MS + atS * 1000, seed: 2, waitS: 2, durationS: 40 });

/** Each flight's kept journal must replay to that flight alone. */
async function expectSameInReplay(out) {
  const flights = flightsIn(out);
  for (const { path, meta, points, events, end } of flights) {
    const again = tempFolder();
    await replayInto(again, path.replace(/mfx$/, 'tlog'));
    expect(flightsIn(again)).toMatchObject([{ meta, points, events, end }]);
    expect(points.length).toBeGreaterThan(5);
  }
  expect(journalsIn(out)).toEqual([]);
  return flights;
}

describe('a live recording and the replay of its journal have the same id and rows', () => {
  test.each([
    ['ArduPilot', () => frames, ['disarm']],
    ['PX4', () => simulate({ autopilot: 'px4', durationS: 40 }), ['disarm']],
    ['a plane after a long wait', () => simulate({ vehicle: 'plane', durationS: 80, waitS: 60 }), ['disarm']],
    ['a camera', () => simulate({ camera: true, durationS: 100 }), ['disarm']],
    ['a lossy link', () => simulate({ autopilot: 'px4', camera: true, loss: 0.3, durationS: 100 }), ['disarm']],
    ['several flights', () => simulate({ flights: 3, waitS: 20 }), ['disarm', 'disarm', 'disarm']],
    ['a quick re-arm', () => simulate({ flights: 2, waitS: 1 }), ['disarm', 'disarm']],
    ['a quick re-arm of PX4', () => simulate({ autopilot: 'px4', flights: 2, waitS: 1 }), ['disarm', 'disarm']],
    ['two vehicles', () => merge(frames, simulate({ systemId: 2, autopilot: 'px4' })), ['disarm', 'disarm']],
    ['two links', () => merge(frames, frames), ['disarm']],
    ['a start in flight', () => between(frames, 20), ['disarm']],
    ['a gap', () => [...between(frames, 0, 15), ...between(frames, 30)], ['disarm']],
    ['a reboot', () => [...between(simulate({ durationS: 90 }), 0, 60), ...nextBoot(65)], ['reboot', 'disarm']],
    ['a stop in flight', () => between(frames, 0, 20), ['interrupted']],
  ])('with %s', async (_, make, endings) => {
    const out = tempFolder();
    const recorder = await startRecorder(out);
    await recorder.fly(make());
    await recorder.stop();
    expect((await expectSameInReplay(out)).map(({ end }) => end)).toEqual(endings);
  });

  test('with a link that is lost, and comes back', async () => {
    const out = tempFolder();
    const recorder = await startRecorder(out, { linkTimeoutMs: 5000 });
    recorder.feed(between(frames, 0, 15));
    recorder.wait(7);
    await recorder.fly(between(frames, 22));
    expect((await expectSameInReplay(out)).map(({ end }) => end)).toEqual(['link_lost', 'disarm']);
  });

  test('with marks', async () => {
    const out = tempFolder();
    const recorder = await startRecorder(out);
    recorder.feed(between(frames, 0, 15));
    recorder.mark(`over the barn ${'é'.repeat(300)}`);
    await recorder.fly(between(frames, 15));
    expect((await expectSameInReplay(out))[0].events.join()).toMatch(/over the barn é{300}/);
  });

  test('under the free-space floor for a part of the flight', async () => {
    const out = tempFolder();
    const recorder = await startRecorder(out);
    recorder.store.lowOnSpace = true;
    recorder.feed(between(frames, 0, 30));
    recorder.store.lowOnSpace = false;
    await recorder.fly(between(frames, 30));
    await expectSameInReplay(out);
  });
});

describe('after a kill in flight', () => {
  /** Each run starts at its first frame, and is killed after its last. */
  async function runs(...parts) {
    const out = tempFolder();
    for (const part of parts) await (await startRecorder(out, { atS: (part[0].ms - START_MS) / 1000 })).fly(part);
    return expectSameInReplay(out);
  }
  const restarts = ({ events }) => events.filter((row) => /link.*recorder back/.test(row)).length;
  const positions = ({ points }) => points.map((row) => row.split('|').slice(0, 3).join());

  test.each([
    ['once', [between(frames, 0, 15), between(frames, 18)]],
    ['twice', [between(frames, 0, 15), between(frames, 18, 25), between(frames, 31)]],
  ])('the same boot goes on into one file, %s', async (_, parts) => {
    const [flight, ...others] = await runs(...parts);
    const [unbroken] = await record(parts.flat());
    expect(others).toEqual([]);
    expect(flight.meta.status).toBe('complete');
    expect(positions(flight)).toEqual(positions(unbroken));
    expect(restarts(flight)).toBe(parts.length - 1);
  });

  test('a second kill before anything is decided changes nothing', async () => {
    const flights = await runs(between(frames, 0, 15), between(frames, 18.2, 18.4), between(frames, 21));
    expect(flights.map(({ meta }) => meta.status)).toEqual(['complete']);
  });

  test.each([
    ['on the ground', 20],
    ['already armed, with a later boot time', 34],
  ])('another boot that is heard %s is another flight', async (_, heardS) => {
    const flights = await runs(between(frames, 0, 9), between(nextBoot(20), heardS));
    expect(flights.map(({ end }) => end)).toEqual(['interrupted', 'disarm']);
  });

  test('a vehicle that is not heard within 10 s is written as interrupted', async () => {
    const out = tempFolder();
    await (await startRecorder(out)).fly(between(frames, 0, 15));
    const recorder = await startRecorder(out, { atS: 20 });
    for (const [seconds, endings] of [
      [9, []],
      [2, ['interrupted']],
    ]) {
      recorder.wait(seconds);
      await recorder.settle();
      expect(flightsIn(out).map(({ end }) => end)).toEqual(endings);
    }
  });
});

test('the journal keeps a message that the dialect does not know, and no note from the link', async () => {
  const unknown = Buffer.from('fd0200000001c8701101aabb0000', 'hex');
  unknown.writeUInt16LE(crcByte(crcOf(viewOf(unknown), 1, 12), 77), 12);
  const payload = [3, ...Buffer.from('{"note":"end","ending":"reboot"}')];
  const note = encoder({ systemId: 0, componentId: 0 }).encode('V2_EXTENSION', { message_type: 0xed66, payload });
  const [flight] = await record(merge(frames, [{ bytes: Buffer.concat([unknown, note]), ms: START_MS + 10_000 }]));
  const journal = hex(readFileSync(flight.path.replace(/mfx$/, 'tlog')));
  expect([journal.includes(hex(unknown)), journal.includes(hex(note))]).toEqual([true, false]);
});

test('under the free-space floor a flight is written without its raw log', async () => {
  const out = tempFolder();
  const recorder = await startRecorder(out);
  recorder.store.lowOnSpace = true;
  await recorder.fly(frames);
  expect(flightsIn(out)[0].text).toBe((await record(frames))[0].text);
  expect([...filesIn(out, '.tlog'), ...journalsIn(out)]).toEqual([]);
});
