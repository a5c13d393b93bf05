import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MfxWriter } from '../../src/mfx/index.js';
import { tempFolder } from './cli.js';

export const META = {
  id: 'uuid:3f0c2a9e-5b1d-5c47-8e21-7d9a4b6c1f03',
  drone_id: 'kestrel',
  drone_type: 'multirotor',
  pilot_id: 'ada',
  date_start: '2026-05-04T10:00:00.000Z',
  date_end: '2026-05-04T10:01:40.000Z',
  duration_s: 100,
  status: 'complete',
  application: 'survey',
  location: 'Zürich',
  sensors: ['imu', 'gps'],
  data_level: 'raw',
  license: 'MIT',
  contact: 'unknown',
};

const float = (name, decimals = 2, constraints = []) => ({ name, type: 'float', decimals, constraints });
const TIME = float('t', 3, ['no_null']);
const PLACE = [float('lat', 7, ['range=-90..90']), float('lon', 7), float('alt_m')];
const POINT_COLUMNS = [
  TIME,
  ...PLACE,
  ...['speed_ms', 'alt_rel_m', 'battery_v', 'xtrack_m'].map((name) => float(name)),
];
const EVENT_COLUMNS = [
  TIME,
  { name: 'type', type: 'str' },
  { name: 'severity', type: 'str', constraints: ['enum=[info,warning,critical]'] },
  { name: 'detail', type: 'str' },
  ...PLACE,
];

/** 222 m due north in two seconds, climbing by 20 m. */
export const POINTS = [
  [0, 47, 8, 400, 0, 0, 16.8, 0],
  [1, 47.001, 8, 410, 5, 10, 16.5, 0.5],
  [2, 47.002, 8, 420, 7.5, 20, 16.2, -0.25],
];
export const EVENTS = [
  [0, 'mode', 'info', 'LOITER (5)', 47, 8, 400],
  [0.5, 'photo', 'info', 'image 1, camera 100, file a.jpg', 47.0005, 8.0001, 405],
  [1, 'photo', 'warning', 'image 2 failed, camera 100', 47.001, 8, 410],
  [1.5, 'message', 'critical', 'Battery low'],
];

/** The text of a valid file. Rows may leave out their last cells. */
export async function flightText({ meta = {}, points = POINTS, events = EVENTS, extensions = {} } = {}) {
  const writer = new MfxWriter({ pointColumns: POINT_COLUMNS, eventColumns: EVENT_COLUMNS });
  for (const row of points) writer.addPoint(POINT_COLUMNS.map((_, i) => row[i] ?? null));
  for (const row of events) writer.addEvent(EVENT_COLUMNS.map((_, i) => row[i] ?? null));
  const pieces = [];
  for await (const piece of writer.finish({ ...META, ...meta }, extensions)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces).toString();
}

/** Puts content into a file that lasts for the test, and returns its path. */
export function saved(content, name = 'flight.mfx', folder = tempFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export const withoutChecksums = (text) => text.replace(/^@checksum.*\n/gm, '');

/** The number of the first line that holds `part`. */
export const lineOf = (text, part) => text.split('\n').findIndex((line) => line.includes(part)) + 1;

/** So many points at 10 Hz, along a figure that crosses itself all the time. */
export function* longTrack(count) {
  for (let i = 0; i < count; i++) {
    const heightM = 60 + 40 * Math.sin(i / 900);
    const [lat, lon] = [47 + 0.004 * Math.sin(i / 500), 8 + 0.008 * Math.sin(i / 1730)];
    yield [i / 10, lat, lon, 400 + heightM, 10 + Math.sin(i / 70), heightM, 16.8 - (3 * i) / count, Math.sin(i / 40)];
  }
}
