import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROOT, tempFolder } from '../support/cli.js';
import { KEY, parse, parseCapture } from '../support/mavlink.js';
import {
  between,
  filesIn,
  flightsIn,
  journalsIn,
  leave,
  record,
  replayInto,
  simulate,
  startRecorder,
} from '../support/store.js';
import { useFaultyDisk } from './faulty-disk.js';

// Without faults, for its quick syncs.
useFaultyDisk();

const NAME = '00000001_sys1_comp1_0badcafe.tlog';
const frames = simulate();

async function recoverFrom(files, options = {}) {
  const out = tempFolder();
  for (const [name, bytes] of Object.entries(files)) leave(out, name, bytes);
  const recorder = await startRecorder(out, { atS: 100, ...options });
  await recorder.stop();
  const setAside = filesIn(join(out, 'unreadable')).map((path) => readFileSync(path));
  expect(journalsIn(out)).toEqual([]);
  return { flights: flightsIn(out), setAside, warnings: recorder.warnings };
}

async function finished(options = {}) {
  const [whole] = await record(frames, options);
  return { whole, journal: readFileSync(whole.path.replace(/mfx$/, 'tlog')) };
}

test.each([0, 4096])('a journal cut anywhere, with %i zeros after it, gives every whole frame', async (zeros) => {
  const { whole, journal } = await finished();
  let at = 0;
  const records = parse(parseCapture([journal]).hexes.map((hex) => Buffer.from(hex, 'hex'))).frames.map((frame) => {
    at += 8 + frame.bytes.length;
    const armed = frame.name === 'HEARTBEAT' && Number(frame.get('base_mode')) >= 128;
    return { end: at, name: frame.name, armed };
  });
  expect(at).toBe(journal.length);
  const armedAt = records.find(({ armed }) => armed).end;
  const positions = records.filter(({ name, end }) => name === 'GLOBAL_POSITION_INT' && end > armedAt);
  const seeded = fc.sample(fc.noBias(fc.nat(journal.length)), 250);
  for (const cut of [0, 1, 8, 30, armedAt - 1, armedAt, journal.length - 1, ...seeded]) {
    const bytes = Buffer.concat([journal.subarray(0, cut), Buffer.alloc(zeros)]);
    // Zeros complete a frame that ends in zeros.
    const intact = bytes.findIndex((byte, i) => byte !== journal[i]);
    const upTo = intact < 0 ? bytes.length : intact;
    const { flights, setAside, warnings } = await recoverFrom({ [NAME]: bytes });
    if (upTo < armedAt) {
      expect([flights.length, setAside.length, warnings.length], `cut at ${cut}`).toEqual([0, 1, 1]);
      expect(setAside[0].equals(bytes)).toBe(true);
      continue;
    }
    const count = positions.filter(({ end }) => end <= upTo).length;
    expect([flights.length, setAside.length], `cut at ${cut}`).toEqual([1, 0]);
    if (count > 0) expect(flights[0].points, `cut at ${cut}`).toEqual(whole.points.slice(0, count));
  }
});

test('a journal whose start is zeros still gives its flight, and an unreadable one does not stop it', async () => {
  const { whole, journal } = await finished();
  const junk = Buffer.from('not a journal');
  const { flights, setAside } = await recoverFrom({ '0.tlog': junk, [NAME]: journal.fill(0, 0, 512) });
  expect(flights.map(({ points }) => points)).toEqual([whole.points]);
  expect(setAside).toEqual([junk]);
});

test('a recovered flight has the metadata that it was flown with', async () => {
  const { whole, journal } = await finished({ meta: { pilot_id: 'Zoë', keywords: ['a'.repeat(300), 'b'] } });
  const { flights } = await recoverFrom({ [NAME]: journal }, { meta: { pilot_id: 'another', contact: 'new' } });
  expect(flights[0].meta).toMatchObject({ pilot_id: 'Zoë', contact: 'unknown' });
  expect(flights[0].text).toBe(whole.text);
});

test.each([
  ['empty', (bytes) => bytes.subarray(0, 0)],
  ['zero-filled', (bytes) => bytes.fill(0)],
  ['holed', (bytes) => bytes.fill(0, 4096, 8192)],
  ['cut short', (bytes) => bytes.subarray(0, 4096)],
])('a staged file that the card left %s is made again from its journal', async (_, damage) => {
  const { whole, journal } = await finished();
  const ready = NAME.replace('.tlog', `~${basename(whole.path, '.mfx')}.ready`);
  const broken = damage(Buffer.from(whole.text));
  const { flights } = await recoverFrom({ [NAME]: journal, [ready]: broken }, { keepTlog: false });
  expect(flights.map(({ text }) => text)).toEqual([whole.text]);
  expect(await recoverFrom({ [ready]: broken })).toMatchObject({ flights: [], setAside: [broken] });
});

test('a recovered flight never replaces a different file of its name', async () => {
  const { whole, journal } = await finished();
  const out = tempFolder();
  const taken = ['.mfx', '-2.tlog'].map((end) => join(out, basename(whole.path, '.mfx') + end));
  for (const path of taken) writeFileSync(path, 'mine');
  leave(out, NAME, journal);
  const { published } = await startRecorder(out);
  expect(taken.map((path) => readFileSync(path, 'utf8'))).toEqual(['mine', 'mine']);
  expect(published.map((path) => readFileSync(path, 'utf8'))).toEqual([whole.text]);
});

test.each([0, 4096])('a flight that goes on after a torn record and %i zeros keeps a clean .tlog', async (zeros) => {
  // A frame that is torn in its signature would take the start of the next record for the rest of it.
  const signed = simulate({ signingKey: KEY });
  const out = tempFolder();
  await (await startRecorder(out)).fly(between(signed, 0, 10));
  const [path] = journalsIn(out, '.tlog');
  writeFileSync(path, Buffer.concat([readFileSync(path).subarray(0, -12), Buffer.alloc(zeros)]));
  await (await startRecorder(out, { atS: 12 })).fly(between(signed, 12));
  const [tlog] = filesIn(out, '.tlog');
  expect(parseCapture([readFileSync(tlog)]).stats.skippedBytes).toBe(0);
  const again = tempFolder();
  await replayInto(again, tlog);
  expect(flightsIn(again).map(({ text }) => text)).toEqual(flightsIn(out).map(({ text }) => text));
});

// The fixture is never made again: it stands for the journals on users' cards when they upgrade.
test('a journal written by version 0.1.0 recovers', async () => {
  const journal = gunzipSync(readFileSync(join(ROOT, 'test/store/fixtures/journal-0.1.0.tlog.gz')));
  const [flight, ...others] = (await recoverFrom({ [NAME]: journal })).flights;
  expect(others).toEqual([]);
  expect(flight.meta).toMatchObject({
    id: 'uuid:e2a0fb06-301c-5b75-b711-c14ecb20f775',
    pilot_id: 'fixture',
    date_start: '2024-05-06T07:08:11.040Z',
  });
  expect(flight.points).toHaveLength(29);
  expect(flight.events.join('\n')).toMatch(/mark.*over the barn[\s\S]*link.*recorder back/);
  expect(flight.end).toBe('link_lost');
});
