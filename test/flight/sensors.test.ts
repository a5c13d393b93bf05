import { expect, test } from 'vitest';
import { armed } from '../support/flight.js';

const [GYRO, GPS, FENCE] = [1, 32, 2 ** 20];
function sensors(script, ...states) {
  for (const [present, enabled, health] of states) {
    const [onboard_control_sensors_present, onboard_control_sensors_enabled, onboard_control_sensors_health] = [
      present,
      enabled,
      health,
    ].map((mask) => mask | GYRO);
    script
      .stream({
        SYS_STATUS: {
          onboard_control_sensors_present,
          onboard_control_sensors_enabled,
          onboard_control_sensors_health,
        },
      })
      .run(4);
  }
  return script;
}
const anomalies = (script) => script.flight().details('anomaly');

test("the columns follow the receiver with the better fix, and the other one's loss is told", () => {
  const script = armed()
    .stream({ GPS_RAW_INT: { fix_type: 3, satellites_visible: 9 }, GPS2_RAW: { fix_type: 3, satellites_visible: 18 } })
    .run(3);
  script
    .stream({ GPS_RAW_INT: { fix_type: 1 } })
    .run(3)
    .stream({ GPS2_RAW: { fix_type: 1 } })
    .run(3);
  const { points } = script.flight();
  expect([10, 25, 40].map((i) => [points[i].gps_fix, points[i].satellites])).toEqual([
    [3, 9],
    [3, 18],
    [1, 0],
  ]);
  expect(anomalies(script)).toEqual(['GPS 1 fix lost', 'GPS fix lost']);
});

test.each([
  [
    'ArduPilot drops an unhealthy sensor',
    3,
    [
      [GPS, GPS, GPS],
      [GPS, GPS, 0],
      [0, 0, 0],
    ],
    ['GPS unhealthy'],
  ],
  [
    'ArduPilot drops a healthy one',
    3,
    [
      [GPS, GPS, GPS],
      [0, 0, 0],
      [GPS, GPS, GPS],
    ],
    ['GPS unhealthy: no longer present', 'GPS no longer unhealthy'],
  ],
  ['PX4 misses one that it needs', 12, [[0, GPS, 0]], ['GPS unhealthy']],
  ['PX4 flies without a transmitter', 12, [[0, 2 ** 16, 0]], []],
  [
    'a healthy one is taken out of use',
    3,
    [
      [GPS, GPS, GPS],
      [GPS, 0, 0],
    ],
    [],
  ],
])('when %s', (_, autopilot, states, expected) => {
  expect(anomalies(sensors(armed({ autopilot }), ...states))).toEqual(expected);
});

test('a fence whose status is sent once is regained by its text, or by its health bit', () => {
  const breached = () => armed().run(1).send('FENCE_STATUS', { breach_status: 1, breach_type: 3 });
  const both = ['fence breached: outside the boundary', 'back inside the fence'];
  expect(anomalies(breached().run(9).text('Fence breach cleared'))).toEqual(both);
  expect(anomalies(sensors(breached(), [FENCE, FENCE, 0], [FENCE, FENCE, FENCE]))).toEqual(both);
  expect(anomalies(sensors(breached(), [0, 0, 0], [0, 0, 0]))).toEqual(both.slice(0, 1));
});

test.each([12, 13])(
  'of a fault that comes and goes %d times, the last word stands last, and none is lost',
  (changes) => {
    const script = armed()
      .stream({ GPS_RAW_INT: { fix_type: 3 } })
      .run(1);
    for (let i = 0; i < changes; i++) script.stream({ GPS_RAW_INT: { fix_type: i % 2 ? 3 : 1 } }).run(3);
    const events = script.flight().timed('anomaly');
    expect(events.at(-1)).toEqual([expect.closeTo(3 * changes - 1.8), changes % 2 ? 'GPS fix lost' : 'GPS fix back']);
    expect(events.reduce((sum, [, detail]) => sum + Number(/(\d+) times/.exec(detail)?.[1] ?? 1), 0)).toBe(changes);
    expect(events.length).toBeLessThan(9);
  },
);
