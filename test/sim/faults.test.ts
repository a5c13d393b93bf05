import { describe, expect, it } from 'vitest';
import { bench, changes, only } from '../support/sim.js';

const fly = (options) => bench({ durationS: 70, ...options }).fly();
const values = (messages, name, field) => only(messages, name).map((message) => message[field]);
const most = (...what) => Math.max(...values(...what));
const least = (...what) => Math.min(...values(...what));
const alarms = (messages) => only(messages, 'STATUSTEXT').flatMap(({ severity, text }) => (severity <= 4 ? text : []));
const rollOf = ({ q: [w, x, y, z] }) => Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y));

/** The most by which the roll differs from the demand of the same moment. */
function rollErrorRad(messages) {
  const rolls = new Map(only(messages, 'ATTITUDE').map(({ time_boot_ms, roll }) => [time_boot_ms, roll]));
  return Math.max(...only(messages, 'ATTITUDE_TARGET').map((m) => Math.abs(rollOf(m) - rolls.get(m.time_boot_ms))));
}

describe.each([
  { autopilot: 'ardupilot', vehicle: 'copter', calm: 15, rough: 60, motor: 'servo1_raw' },
  { autopilot: 'px4', vehicle: 'plane', calm: 5, rough: 12, motor: 'servo3_raw' },
])('$autopilot $vehicle', ({ calm, rough, motor, ...options }) => {
  const atLimit = (messages) => values(messages, 'SERVO_OUTPUT_RAW', motor).filter((us) => us >= 1950).length;
  const healthy = fly(options);

  it('is healthy without a fault', () => {
    expect(most(healthy, 'VIBRATION', 'vibration_z')).toBeLessThan(calm);
    expect(most(healthy, 'VIBRATION', 'clipping_0')).toBe(0);
    expect(least(healthy, 'SYS_STATUS', 'voltage_battery')).toBeGreaterThan(15_000);
    expect(least(healthy, 'GPS2_RAW', 'fix_type')).toBe(3);
    expect(most(healthy, 'DISTANCE_SENSOR', 'current_distance')).toBeGreaterThan(2500);
    expect(rollErrorRad(healthy)).toBeLessThan(0.3);
    expect(alarms(healthy)).toEqual([]);
  });

  it('shakes and clips', () => {
    const messages = fly({ ...options, fault: 'vibration' });
    expect(most(messages, 'VIBRATION', 'vibration_z')).toBeGreaterThan(rough);
    expect(most(messages, 'VIBRATION', 'clipping_0')).toBeGreaterThan(100);
  });

  it('has a motor at its limit', () => {
    expect(atLimit(fly({ ...options, fault: 'motor' }))).toBeGreaterThan(atLimit(healthy) + 10);
  });

  it('has a battery that sags with charge left', () => {
    const messages = fly({ ...options, fault: 'battery' });
    expect(least(messages, 'SYS_STATUS', 'voltage_battery')).toBeLessThan(14_000);
    expect(least(messages, 'SYS_STATUS', 'battery_remaining')).toBeGreaterThan(60);
    expect(alarms(messages)).toEqual([expect.stringMatching(/battery/i)]);
  });

  it('loses its fix once in each flight', () => {
    const messages = fly({ ...options, fault: 'gps', flights: 2 });
    for (const name of ['GPS_RAW_INT', 'GPS2_RAW'])
      expect(changes(values(messages, name, 'fix_type'))).toEqual([3, 1, 3, 1, 3]);
  });

  it.each([1, 70])('crashes in a flight of %i s, and flies no more', (durationS) => {
    const messages = fly({ ...options, fault: 'crash', flights: 2, durationS });
    expect(most(messages, 'GLOBAL_POSITION_INT', 'vz')).toBeGreaterThan(600);
    expect(only(messages, 'GLOBAL_POSITION_INT').at(-1).relative_alt).toBe(0);
    expect(rollErrorRad(messages)).toBeGreaterThan(2);
    expect(changes(values(messages, 'HEARTBEAT', 'base_mode').map((mode) => mode >= 128))).toEqual([
      false,
      true,
      false,
    ]);
    expect(alarms(messages)).toEqual([expect.stringMatching(/^Crash|^Attitude failure/)]);
  });
});
