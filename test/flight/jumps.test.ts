import { expect, test } from 'vitest';
import { armed, METRES_PER_UNIT, Script } from '../support/flight.js';
import { START_MS } from '../support/mavlink.js';

const shift = (script, metres) => {
  script.position.lat += Math.round(metres / METRES_PER_UNIT);
  return script;
};
const dated = (script, aheadMs) =>
  script.stream({
    SYSTEM_TIME: ({ ms, boot }) => ({ time_unix_usec: BigInt(START_MS + ms + aheadMs) * 1000n, time_boot_ms: boot }),
  });

test.each([
  ['and comes back', -200_000, ['position jumped 200.0 km', 'position jumped 200.0 km']],
  ['and stays', 0, ['position jumped 200.0 km']],
])('a position that jumps %s is an anomaly, and no part of the figures', (_, backM, anomalies) => {
  const flight = shift(shift(armed().cruise(10, 10), 200_000).cruise(10, 10), backM)
    .cruise(10, 10)
    .flight();
  expect(flight.details('anomaly')).toEqual(anomalies);
  expect(flight.x_summary).toMatchObject({ distance_m: expect.closeTo(298, -1), max_range_m: expect.closeTo(298, -1) });
  expect(flight.points).toHaveLength(150);
});

test('the way flown during a silence is no jump', () => {
  const flight = armed()
    .cruise(20, 5)
    .lose((script) => script.cruise(25, 60))
    .cruise(20, 5)
    .flight();
  expect([flight.details('anomaly').filter((detail) => detail.includes('jump')), flight.x_summary.distance_m]).toEqual([
    [],
    expect.closeTo(1_696, -1),
  ]);
});

test('an altitude that jumps is no height and no takeoff', () => {
  const script = armed().run(2);
  Object.assign(script.position, { alt: 1_300_000, relative_alt: 900_000 });
  const flight = script.run(5).flight();
  expect([flight.details('anomaly'), flight.x_summary.max_height_m, flight.phases()]).toEqual([
    ['altitude jumped 900 m'],
    0,
    [],
  ]);
});

test('a position that drifts without a fix or a speed is no distance', () => {
  const script = armed({ type: 10 }).stream({ GPS_RAW_INT: { fix_type: 1 } });
  expect(script.run(10, () => shift(script, 1)).flight().x_summary).toMatchObject({ distance_m: 0, max_range_m: 0 });
});

test('a date that jumps is an anomaly, and does not move the flight', () => {
  const script = dated(new Script(), 0).beat().run(3).arm().run(5);
  const flight = dated(script, 1024 * 7 * 86_400_000)
    .run(5)
    .flight();
  expect([flight.startUtcMs, flight.details('anomaly')]).toEqual([
    START_MS + 3_000,
    ["vehicle's clock jumped 7168.0 days ahead"],
  ]);
});

test('clocks that differ by over a minute are both given', () => {
  const ahead = (seconds) =>
    dated(armed(), -seconds * 1000)
      .run(2)
      .flight().x_recorder.host_clock_ahead_s;
  expect([ahead(59), ahead(3_600), ahead(-61)]).toEqual([undefined, 3_600, -61]);
});

test("jamming and spoofing are told by the receiver's flags, or by PX4's words", () => {
  const script = armed();
  for (const state of [1, 3, 0, 2, 1])
    script.run(3).send('GNSS_INTEGRITY', { jamming_state: state, spoofing_state: 1 });
  expect(script.flight().details('anomaly')).toEqual(['GPS jamming reported', 'GPS jamming over']);
  expect(armed({ autopilot: 12 }).text('GPS signal spoofed').flight().details('anomaly')).toEqual([
    'GPS spoofing reported',
  ]);
});

test('a date that jumps back to before any flight is an anomaly too', () => {
  const script = dated(new Script(), 0).beat().run(3).arm().run(5);
  const flight = dated(script, -1024 * 7 * 86_400_000)
    .run(5)
    .flight();
  expect([flight.startUtcMs, flight.details('anomaly')]).toEqual([
    START_MS + 3_000,
    ["vehicle's clock jumped 7168.0 days back"],
  ]);
});

test("a date that jumps to the host's has been put right", () => {
  const flight = dated(dated(new Script(), -86_400_000).beat().run(3).arm().run(5), 0).run(5).flight();
  expect([flight.startUtcMs, flight.x_recorder.host_clock_ahead_s]).toEqual([START_MS + 3_000, undefined]);
});

test('a wild speed that comes with a jump is not the greatest', () => {
  const script = shift(armed().cruise(10, 5), 200_000);
  script.position.vx = 30_000;
  expect(script.run(3).flight().x_summary.max_speed_ms).toBe(10);
});
