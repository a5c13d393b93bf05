import { cpSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/cli.js';
import {
  between,
  filesIn,
  flightsIn,
  journalsIn,
  record,
  replayInto,
  simulate,
  startRecorder,
  tlogOf,
} from '../support/store.js';
import { crash, disk, useFaultyDisk } from './faulty-disk.js';

useFaultyDisk();

const frames = simulate();
const FAULTS = ['crash', 'ENOSPC once', 'EIO once', 'ENOSPC from then on', 'EIO from then on'];

/** Runs `work` with a fault at its nth file operation. Gives that operation, or nothing if there were fewer. */
async function withFault(fault, nth, out, work) {
  let [count, struck, stop] = [0, undefined, undefined];
  const crashed = new Promise((resolve) => {
    stop = resolve;
  });
  disk.fault = ({ name, path }) => {
    if (count++ === nth) struck = `${fault} at ${name} ${relative(out, path)}`;
    else if (!struck || fault.endsWith('once')) return undefined;
    if (fault !== 'crash') return fault.split(' ')[0];
    stop();
    return 'hang';
  };
  await Promise.race([work(), crashed]);
  if (fault === 'crash') await crash(out);
  disk.fault = () => undefined;
  return struck;
}

async function restart(out, keepTlog) {
  await crash();
  await (await startRecorder(out, { atS: 100, keepTlog })).stop();
}

describe.each([true, false])('with keep_tlog = %s', (keepTlog) => {
  test.each(FAULTS)('%s, at each operation of journaling and publishing, leaves one whole flight', async (fault) => {
    const [whole] = await record(frames);
    const upTo = { 10: await record(between(frames, 0, 10)), 15: await record(between(frames, 0, 15)) };
    for (let nth = 0; ; nth++) {
      const out = tempFolder();
      const recorder = await startRecorder(out, { keepTlog });
      let safeS = 0;
      const struck = await withFault(fault, nth, out, async () => {
        for (const toS of [10, 15]) {
          recorder.feed(between(frames, toS === 10 ? 0 : 10, toS));
          if (await recorder.store.sync()) safeS = toS;
        }
        await recorder.fly(between(frames, 15));
      });
      if (!struck) return expect(nth).toBeGreaterThan(25);
      expect(flightsIn(out).length, struck).toBeLessThan(2);
      if (fault === 'crash') await restart(out, keepTlog);
      else await recorder.stop();
      const flights = flightsIn(out);
      if (fault !== 'crash') {
        expect(
          flights.map(({ text }) => text),
          struck,
        ).toEqual([whole.text]);
        expect(recorder.published, struck).toEqual([flights[0].path]);
      } else if (safeS > 0) {
        const [synced] = upTo[safeS];
        expect(flights, struck).toHaveLength(1);
        expect(flights[0].points.slice(0, synced.points.length), struck).toEqual(synced.points);
      }
      await restart(out, keepTlog);
      expect(flightsIn(out), struck).toEqual(flights);
      expect(filesIn(out, '.tlog'), struck).toHaveLength(keepTlog ? flights.length : 0);
      expect(journalsIn(out), struck).toEqual([]);
    }
  });

  test.each(FAULTS)('%s, at each operation of recovery, gives the same one file next time', async (fault) => {
    const left = tempFolder();
    await (await startRecorder(left)).fly(between(frames, 0, 15));
    const [expected] = await record(between(frames, 0, 15));
    for (let nth = 0; ; nth++) {
      const out = tempFolder();
      cpSync(left, out, { recursive: true });
      await crash();
      const struck = await withFault(fault, nth, out, async () =>
        (await startRecorder(out, { atS: 50, keepTlog })).stop(),
      );
      if (!struck) return expect(nth).toBeGreaterThan(25);
      expect(flightsIn(out).length, struck).toBeLessThan(2);
      await restart(out, keepTlog);
      expect(
        flightsIn(out).map(({ text }) => text),
        struck,
      ).toEqual([expected.text]);
      expect(journalsIn(out), struck).toEqual([]);
    }
  });
});

test.each(FAULTS)('%s, at each operation of a forced replay, leaves the one whole file', async (fault) => {
  const out = tempFolder();
  const replay = () => replayInto(out, [tlogOf(frames)], { force: true });
  await replay();
  const before = flightsIn(out);
  for (let nth = 0; ; nth++) {
    const struck = await withFault(fault, nth, out, () => replay().catch(() => {}));
    if (!struck) return expect(nth).toBeGreaterThan(10);
    expect(flightsIn(out), struck).toEqual(before);
  }
});

test('a replay leaves alone the flight that another one publishes while it writes', async () => {
  const out = tempFolder();
  const [theirs] = await record(frames, { meta: { pilot_id: 'theirs' } });
  disk.fault = ({ name }) => void (name === 'sync' && cpSync(theirs.path, join(out, basename(theirs.path))));
  expect(await replayInto(out, [tlogOf(frames)])).toMatchObject([{ written: false }]);
  expect(filesIn(out).map((path) => readFileSync(path, 'utf8'))).toEqual([theirs.text]);
});

test('each step of publishing is on disk before the next depends on it', async () => {
  const out = tempFolder();
  const recorder = await startRecorder(out);
  const calls = [];
  disk.fault = ({ name, path }) => {
    if (/sync|rename/.test(name)) calls.push(`${name} ${relative(out, path).replace(/^.+\./, '*.') || 'out'}`);
  };
  await recorder.fly(between(frames, 0, 10));
  expect(calls.splice(0).sort()).toEqual(['datasync *.tlog', 'sync .journal', 'sync out']);
  await recorder.fly(between(frames, 10));
  await recorder.stop();
  expect(calls).toEqual([
    ...['datasync *.tlog', 'sync *.part', 'rename *.part', 'sync .journal'],
    ...['rename *.tlog', 'sync out', 'sync .journal', 'rename *.ready', 'sync out'],
    // The list of the order of writing.
    ...['sync *.part', 'rename *.part', 'sync out'],
  ]);
  calls.length = 0;
  await replayInto(out, [tlogOf(frames)], { force: true });
  expect(calls).toEqual(['sync *.part', 'rename *.part', 'sync out']);
});

test('a journal with a block that cannot be read gives the rest, and is kept whatever keep_tlog says', async () => {
  const out = tempFolder();
  const long = between(simulate({ durationS: 200 }), 0, 190);
  await (await startRecorder(out)).fly(long);
  const journal = readFileSync(journalsIn(out, '.tlog')[0]);
  const [whole] = await record(long);
  await crash();
  disk.fault = ({ name, path, position }) =>
    name === 'read' && path.endsWith('.tlog') && position > 100_000 && position < 140_000 ? 'EIO' : undefined;
  const recorder = await startRecorder(out, { atS: 900, keepTlog: false });
  await recorder.stop();
  const [flight] = flightsIn(out);
  expect(recorder.warnings.join()).toMatch(/Only a part of the journal/);
  expect(flight.points.length).toBeLessThan(whole.points.length);
  expect(flight.points.at(-1)).toBe(whole.points.at(-1));
  expect(readFileSync(filesIn(out, '.tlog')[0]).subarray(0, journal.length).equals(journal)).toBe(true);
});

test('a journal that cannot be opened is set aside whole', async () => {
  const out = tempFolder();
  await (await startRecorder(out)).fly(between(frames, 0, 15));
  const journal = readFileSync(journalsIn(out, '.tlog')[0]);
  await crash();
  disk.fault = ({ name, path }) => (name === 'open' && path.endsWith('.tlog') ? 'EACCES' : undefined);
  expect((await startRecorder(out)).warnings.join()).toMatch(/set aside/);
  expect(filesIn(join(out, 'unreadable')).map((path) => readFileSync(path))).toEqual([journal]);
});
