import { expect, test } from 'vitest';
import { armed } from '../support/flight.js';

/** Holds each state for three seconds, and gives the anomalies. */
function anomalies(name, states) {
  const script = armed();
  for (const state of states)
    script.run(3, () => (name === 'HEARTBEAT' ? script.beat(state) : script.send(name, state)));
  return script
    .flight()
    .of('anomaly')
    .map(({ severity, detail }) => `${severity}: ${detail}`);
}

const sensors = (present, enabled, health) => ({
  onboard_control_sensors_present: present,
  onboard_control_sensors_enabled: enabled,
  onboard_control_sensors_health: health,
});
const each = (field, values, more = {}) => values.map((value) => ({ [field]: value, ...more }));
const FENCE = 2 ** 20 + 1;

test.each([
  ['a lost fix', 'GPS_RAW_INT', each('fix_type', [3, 1, 2, 6]), ['warning: GPS fix lost', 'info: GPS fix back']],
  ['a fix that was never had', 'GPS_RAW_INT', each('fix_type', [0, 2, 1]), []],
  [
    'an unhealthy sensor',
    'SYS_STATUS',
    [sensors(7, 7, 7), sensors(7, 7, 3), sensors(7, 7, 7)],
    ['warning: compass unhealthy', 'info: compass no longer unhealthy'],
  ],
  ['a sensor that is not in use or not judged', 'SYS_STATUS', [sensors(7, 3, 3), sensors(7, 7, 0)], []],
  [
    'a fence breach',
    'FENCE_STATUS',
    each('breach_status', [0, 1, 0], { breach_type: 2 }),
    ['warning: fence breached: too high', 'info: back inside the fence'],
  ],
  ["the fence's health bit", 'SYS_STATUS', [sensors(FENCE, FENCE, 1)], ['warning: fence breached']],
  [
    'a battery that gets worse',
    'BATTERY_STATUS',
    each('charge_state', [1, 2, 1, 2, 3], { battery_remaining: 15 }),
    ['warning: battery low, 15% left', 'critical: battery critical, 15% left'],
  ],
  ['a low charge', 'SYS_STATUS', each('battery_remaining', [25, 19, 21, 18]), ['warning: battery low, 19% left']],
  ['a charge that is not measured', 'SYS_STATUS', each('battery_remaining', [0, -1, 0]), []],
  [
    "a fault of ArduPilot's estimator",
    'EKF_STATUS_REPORT',
    each('compass_variance', [0.2, 1.5, 0.2], { flags: 1 }),
    ['warning: estimator: compass disagrees', 'info: estimator: cleared: compass disagrees'],
  ],
  ['a GPS glitch', 'ESTIMATOR_STATUS', each('flags', [1, 1025]), ['warning: estimator: GPS glitch']],
  ['an estimator that is not running', 'ESTIMATOR_STATUS', [{ vel_ratio: 9 }], []],
  [
    'a failsafe',
    'HEARTBEAT',
    each('system_status', [5, 6, 4]),
    ['warning: failsafe state', 'critical: emergency state', 'info: emergency state over', 'info: failsafe state over'],
  ],
])('%s is told on the change only, if at all', (_, name, states, expected) => {
  expect(anomalies(name, states)).toEqual(expected);
});

test('one rejected measurement is no estimator fault', () => {
  const script = armed();
  script.run(4, (s) => script.send('ESTIMATOR_STATUS', { flags: 1, vel_ratio: s === 2 ? 3 : 0.1 }));
  expect(script.flight().of('anomaly')).toEqual([]);
});
