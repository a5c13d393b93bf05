// Files with health checks, parameters, a whole plan and the attitude of photos.
import { MfxWriter, parseMfx } from '../../src/mfx/index.js';
import { META } from './mfx-samples.js';

const float = (name) => ({ name, type: 'float', decimals: name === 'lat' || name === 'lon' ? 7 : 3 });
const TEXTS = ['type', 'severity', 'detail', 'attitude_of', 'position_from'];

function columnsOf(first, rows) {
  const names = new Set([...first, ...rows.flatMap((row) => Object.keys(row))]);
  return [...names].map((name) => (TEXTS.includes(name) ? { name, type: 'str' } : float(name)));
}

/** A minute due north at 5 m/s, a row a second. */
export const ROWS = Array.from({ length: 61 }, (_, t) => ({ t, lat: 47 + t * 4.5e-5, lon: 8, alt_m: 400 + t }));

/** The text of a file whose rows are objects. The columns are those that the rows name. */
export async function explainedText({ meta = {}, points = ROWS, events = [], ...extensions } = {}) {
  const pointColumns = columnsOf(['t', 'lat', 'lon'], points);
  const eventColumns = columnsOf(['t', 'type', 'severity', 'detail'], events);
  const writer = new MfxWriter({ pointColumns, eventColumns });
  for (const row of points) writer.addPoint(pointColumns.map(({ name }) => row[name] ?? null));
  for (const row of events) writer.addEvent(eventColumns.map(({ name }) => row[name] ?? null));
  const pieces = [];
  for await (const piece of writer.finish({ ...META, ...meta }, extensions)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces).toString();
}

export const explained = async (options = {}) => parseMfx(await explainedText(options));

export const list = (...cells) => cells.map((cell) => String(cell ?? '-'));

/** The keys of `[x_mission_details]`, `[x_fence]` or `[x_rally]`. An undefined row is one that was lost. */
export const items = (...rows) =>
  Object.fromEntries(rows.flatMap((row, seq) => (row ? [[`item_${seq}`, list(...row)]] : [])));

export const waypoint = (lat, lon = 8, altM = 30, holdS = 0) => [16, 3, holdS, 0, 0, 0, lat, lon, altM, 1];

export const corners = (command, ...places) =>
  places.map(([lat, lon]) => [command, 0, places.length, 0, 0, 0, lat, lon, 0, 1]);

export const photo = (t, more = {}) => ({
  t,
  type: 'photo',
  severity: 'info',
  detail: `image ${t}, camera 100`,
  lat: 47 + t / 1000,
  lon: 8,
  alt_m: 450,
  ...more,
});

export const CRASHED = {
  verdict: 'incident',
  vibration: list('check', 70, 30, 'm/s/s', 25, 'vibration high'),
  battery: list('ok', 15.2, 14, 'V', null, 'the battery held up'),
  rc_link: list('no_data', null, null, null, null, 'no RC receiver was heard'),
  ending: list('incident', 13, 5, 'm/s', 40, 'crash, falling'),
};
