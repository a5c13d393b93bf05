import { expect, test } from 'vitest';
import { parseMfx } from '../../src/mfx/index.js';
import { armed, PLACE, Script } from '../support/flight.js';

const NONE = 65535;
const cells = (...millivolts) => [...millivolts, ...Array(10 - millivolts.length).fill(NONE)];

function everything() {
  return armed()
    .send('ATTITUDE', { time_boot_ms: 103_000, roll: Math.PI / 6, pitch: -Math.PI / 18 })
    .send('VFR_HUD', { airspeed: 12.5, throttle: 45 })
    .send('VIBRATION', { vibration_x: 3, vibration_y: 8.5, vibration_z: 4 })
    .send('RC_CHANNELS', { rssi: 127 })
    .send('DISTANCE_SENSOR', { orientation: 25, current_distance: 321, max_distance: 900 })
    .send('SYS_STATUS', { voltage_battery: 12_340, current_battery: 1_950, battery_remaining: 77 })
    .send('GPS_RAW_INT', { fix_type: 4, satellites_visible: 14, eph: 85 })
    .send('MISSION_CURRENT', { seq: 3 })
    .send('NAV_CONTROLLER_OUTPUT', { wp_dist: 120, xtrack_error: -1.5, alt_error: 2.25 });
}

test('a row has every column, in its unit and order', async () => {
  const motion = { lat: -471_234_567, alt: -12_345, relative_alt: -500, vx: 300, vy: -400, vz: -150, hdg: 35_999 };
  const text = await everything().wait(0.25).fix(motion).flight().text();
  expect(text).toContain(
    '\n0.250 | -47.1234567 | 8.0000000 | -12.345 | 5.00 | 359.99 | 30.00 | -10.00 | -0.500 | 1.50 | 12.50 | 12.34 | 77 | 4 | 14 | 3 | 120 | -1.50 | 2.25 | 19.50 | 45 | 8.50 | 0.85 | 50 | 3.21\n',
  );
  expect(text).not.toContain('frequency_hz');
});

test('a value from another message is null once it is over five seconds old', () => {
  const { points } = everything().run(5.2).flight();
  const nulls = (row) => Object.keys(row).filter((name) => Number.isNaN(row[name]));
  expect(nulls(points.at(-2))).toEqual([]);
  expect(nulls(points.at(-1)).join(' ')).toBe(
    'roll pitch airspeed_ms battery_v battery_pct gps_fix satellites wp_seq wp_dist_m xtrack_m alt_err_m current_a throttle_pct vibration_ms2 hdop rssi_pct rangefinder_m',
  );
});

test('the markers for unknown are null', () => {
  const script = everything().send('SYS_STATUS', { voltage_battery: NONE, battery_remaining: -1 });
  script.send('GPS_RAW_INT', { satellites_visible: 255 }).wait(0.2).fix({ hdg: 36_000 });
  const { heading, battery_v, battery_pct, satellites } = script.flight().points[0];
  expect([heading, battery_v, battery_pct, satellites]).toEqual(Array(4).fill(Number.NaN));
});

test('without SYS_STATUS the battery is the first one of BATTERY_STATUS', () => {
  const script = armed().send('BATTERY_STATUS', { voltages: cells(4_000, 4_100, 4_150), battery_remaining: 60 });
  script.send('BATTERY_STATUS', { id: 1, voltages: cells(5_000), battery_remaining: 9 });
  expect(script.run(0.2).flight().points).toMatchObject([{ battery_v: 12.25, battery_pct: 60 }]);
});

test('positions near 0,0, out of range or not later than the last are no rows', () => {
  const script = armed().wait(0.2).fix().fix({ alt: 1 });
  for (const [lat, lon] of [
    [353, -129],
    [91e7, 8e7],
    [47e7, 181e7],
    [0, 8e7],
  ]) {
    script.wait(0.2).fix({ lat, lon });
  }
  expect(script.flight().points).toMatchObject([
    { t: 0.2, alt_m: 400 },
    { t: 1, lat: 0 },
  ]);
});

test('a first position stamped before the arming heartbeat arrived is kept, at t = 0', () => {
  const script = new Script().beat().run(3).wait(0.15).arm().wait(-0.1).fix().run(0.2);
  expect(script.flight().points.map(({ t }) => t)).toEqual([0, 0.2]);
});

test('rows come from 3D GPS fixes only in a flight without a position of the estimator', () => {
  const script = new Script().beat().arm();
  for (const fix_type of [2, 3, 3]) script.idle(1).send('GPS_RAW_INT', { ...PLACE, fix_type, alt: 5_000, vel: 250 });
  const flight = script.flight();
  expect(flight.points).toMatchObject([{ t: 2, alt_m: 5, speed_ms: 2.5, alt_rel_m: Number.NaN }, { t: 3 }]);
  expect([flight.x_recorder.position_source, flight.meta.sensors]).toEqual(['GPS_RAW_INT', ['imu', 'gps']]);
  expect(script.run(0.2).flight().points).toMatchObject([{ t: 3.2, alt_m: 400 }]);
});

test('frequency_hz is the measured rate', async () => {
  expect(await armed().run(4).flight().text()).toContain('\nfrequency_hz : 5\n');
});

test('the summary measures distance, range, height and speed, also across the antimeridian', async () => {
  const script = armed();
  for (const [lon, relative_alt, vx] of [
    [1_799_995_000, 0, 0],
    [-1_799_995_000, 30_000, 1_200],
    [1_800_000_000, 10_000, 300],
  ]) {
    script.wait(10).fix({ lat: 0, lon, relative_alt, vx });
  }
  const { x_summary } = parseMfx(await script.flight().text()).extensions;
  expect(x_summary).toMatchObject({ distance_m: 166.8, max_range_m: 111.2, max_height_m: 30, max_speed_ms: 12 });
});

test("energy is the change of the battery's own totals", () => {
  const script = armed().send('BATTERY_STATUS', { current_consumed: 100, energy_consumed: 36 });
  script.run(2).send('BATTERY_STATUS', { current_consumed: 350, energy_consumed: 144 });
  expect(script.flight().x_summary).toMatchObject({ charge_mah: 250, energy_wh: 3 });
});

test('without totals, energy is summed, but not across a gap', () => {
  const script = armed();
  const draw = () => script.send('SYS_STATUS', { voltage_battery: 10_000, current_battery: 3_600 });
  expect(draw().run(10, draw).flight().x_summary).toMatchObject({ charge_mah: 100, energy_wh: 1 });
  expect(script.wait(20).run(1, draw).flight().x_summary.energy_wh).toBeUndefined();
});

test('cross-track and altitude errors count only in automatic modes', () => {
  const script = armed().send('NAV_CONTROLLER_OUTPUT', { xtrack_error: 99, alt_error: 99 }).beat({ custom_mode: 3 });
  for (const error of [1, -7]) script.send('NAV_CONTROLLER_OUTPUT', { xtrack_error: error, alt_error: 2 * error });
  expect(script.flight().x_summary).toMatchObject({
    xtrack_rms_m: 5,
    xtrack_max_m: 7,
    alt_err_rms_m: 10,
    alt_err_max_m: 14,
  });
});
