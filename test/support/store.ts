import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Engine } from '../../src/flight/engine.js';
import { Parser } from '../../src/mavlink/index.js';
import { tlogRecord } from '../../src/mavlink/tlog.js';
import { parseMfx, validateMfx } from '../../src/mfx/index.js';
import { SimulatedVehicle } from '../../src/sim/vehicle.js';
import { recover } from '../../src/store/recovery.js';
import { replay } from '../../src/store/replay.js';
import { Store } from '../../src/store/store.js';
import { tempFolder } from './cli.js';
import { dialect, START_MS } from './mavlink.js';

const documents = { eventCatalog: () => undefined, cameraDefinition: () => undefined };

/** A simulated vehicle's frames as `{ bytes, ms, armed }`. By default it arms after 5 s and flies for 15. */
export function simulate(options = {}) {
  const vehicle = new SimulatedVehicle({ durationS: 15, startMs: START_MS, ...options }, dialect);
  const frames = [];
  while (!vehicle.done) {
    for (const bytes of vehicle.step(20)) frames.push({ bytes, ms: vehicle.unixMs, armed: vehicle.armed });
  }
  return frames;
}

/** The frames that arrive from one second of the simulation to another. */
export const between = (frames, fromS, toS = Number.POSITIVE_INFINITY) =>
  frames.filter(({ ms }) => ms >= START_MS + fromS * 1000 && ms < START_MS + toS * 1000);
export const merge = (...streams) => streams.flat().sort((a, b) => a.ms - b.ms);
export const tlogOf = (frames) => Buffer.concat(frames.map(({ bytes, ms }) => tlogRecord(bytes, ms)));

/** A store and an engine, wired and started as in the daemon, on a clock that the frames drive. */
export async function startRecorder(out, { atS = 0, meta = {}, keepTlog = true, linkTimeoutMs = 300_000 } = {}) {
  let nowMs = START_MS + atS * 1000;
  const [warnings, published] = [[], []];
  const options = {
    out,
    dialect,
    documents,
    keepTlog,
    report: (level, message) => void (level === 'warn' && warnings.push(message)),
    metaFor: () => meta,
    isVehicle: (systemId) => engine.follows(systemId),
    nowMs: () => nowMs,
    onPublished: ({ path }) => void published.push(path),
  };
  const store = new Store(options);
  const host = { documents, openFlight: (opening) => store.openFlight(opening) };
  const engine = new Engine(host, { dialect, remember: true, linkTimeoutMs });
  const onFrame = (frame) => {
    frame.arrivalMs = nowMs;
    store.frame(frame);
    engine.frame(frame);
  };
  const parser = new Parser(dialect, onFrame, { unknown: true });
  for (const vehicle of await recover(store, options)) engine.adopt(vehicle);
  for (const vehicle of engine.vehicles) {
    store.note(vehicle, { note: 'restart' }, nowMs);
    vehicle.suspend(nowMs);
  }

  /** Hands over frames without giving the disk a turn. */
  function feed(frames) {
    for (const { bytes, ms } of frames) {
      nowMs = ms;
      parser.push(bytes);
      parser.end();
    }
  }
  async function settle() {
    await store.sync();
    await store.publisher.run();
  }
  return {
    store,
    engine,
    warnings,
    published,
    feed,
    settle,
    async fly(frames) {
      feed(frames);
      await settle();
    },
    /** Lets time pass in silence. */
    wait(seconds) {
      for (const endMs = nowMs + seconds * 1000; nowMs < endMs; nowMs += 250) engine.tick(nowMs);
    },
    mark(text) {
      const [vehicle] = engine.vehicles;
      store.note(vehicle, { note: 'mark', text, source: '1/194' }, nowMs);
      vehicle.mark(text, '1/194', nowMs);
    },
    async stop() {
      engine.stop('interrupted');
      await store.publisher.run();
      await store.publisher.run();
    },
  };
}

export const filesIn = (folder, ending = '') =>
  (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));
export const journalsIn = (out, ending = '') => filesIn(join(out, '.journal'), ending);

/** Reads a .mfx, which must be valid. `points` and `events` are its rows as text. */
export function readFlight(path) {
  const text = readFileSync(path, 'utf8');
  expect(validateMfx(text).issues.filter(({ severity }) => severity === 'error')).toEqual([]);
  const { meta, extensions } = parseMfx(text);
  const [points, events] = [...text.matchAll(/^data\[\]:\n((?:.+\n)*)/gm)].map(([, rows]) => rows.match(/.+/g) ?? []);
  return { path, text, meta, points, events, end: extensions.x_recorder.end };
}

export const flightsIn = (out) => filesIn(out, '.mfx').map(readFlight);

/** The flights of an undisturbed recording. */
export async function record(frames, options = {}) {
  const out = tempFolder();
  const recorder = await startRecorder(out, options);
  await recorder.fly(frames);
  await recorder.stop();
  return flightsIn(out);
}

export async function replayInto(out, path, more = {}) {
  const flights = [];
  const quiet = { metaFor: () => ({}), onProgress: () => {}, onFlight: (flight) => flights.push(flight) };
  await replay(path, { out, dialect, documents, force: false, assumed: { endMs: START_MS }, ...quiet, ...more });
  return flights;
}

/** Puts a file where a killed recorder would have left it. */
export function leave(out, name, bytes) {
  mkdirSync(join(out, '.journal'), { recursive: true });
  writeFileSync(join(out, '.journal', name), bytes);
}
