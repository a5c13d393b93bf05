import { expect, test } from 'vitest';
import { armed, Script } from '../support/flight.js';

const cells = (...millivolts) => [...millivolts, ...Array(10 - millivolts.length).fill(65535)];
const status = (volts, amps) => ({
  voltage_battery: Math.round(volts * 1000) % 65536,
  current_battery: amps * 100,
  battery_remaining: 80,
});
const flying = (streams, options) => new Script(options).stream(streams).beat().run(3).arm();
const column = (flight, name) => [...new Set(flight.points.map((row) => row[name]))];

test.each([
  [75, cells(65_534, 9_466)],
  [134.4, cells(65_534, 65_534, 3_332)],
  [48, Array(10).fill(4_000)],
])('a pack of %d V reads so', (volts, voltages) => {
  const flight = flying({
    SYS_STATUS: status(volts, 10),
    BATTERY_STATUS: { voltages, current_consumed: -1, energy_consumed: -1 },
  })
    .run(36)
    .flight();
  expect(column(flight, 'battery_v')).toEqual([expect.closeTo(volts, 2)]);
  expect(flight.x_summary.energy_wh).toBeCloseTo(volts / 10, 0);
});

test.each([327.67, 400 - 655.36])('a current that its field cannot hold, sent as %d A, is unknown', (amps) => {
  const script = flying({ SYS_STATUS: status(50, 200) })
    .run(5)
    .stream({ SYS_STATUS: { ...status(50, 0), current_battery: Math.round(amps * 100) } });
  const flight = script.run(5).flight();
  expect(column(flight, 'current_a')).toEqual([200, Number.NaN]);
  expect(flight.x_summary).toMatchObject({ current_max_a: undefined, charge_mah: undefined, energy_wh: undefined });
});

test('without a monitor there are no readings, and no battery to pass a check', () => {
  const flight = flying({
    SYS_STATUS: { battery_remaining: 100 },
    BATTERY_STATUS: { voltages: cells(0), current_consumed: -1, energy_consumed: -1 },
  })
    .run(5)
    .flight();
  expect(['battery_v', 'battery_pct', 'current_a'].flatMap((name) => column(flight, name))).toEqual(
    Array(3).fill(Number.NaN),
  );
  expect([flight.x_battery_0, flight.x_health.battery[0]]).toEqual([undefined, 'no_data']);
});

test.each([0, 1])("of PX4's two packs the columns follow the flight pack, at id %d, and each has its section", (id) => {
  const script = new Script({ autopilot: 12 });
  const packs = (shown) => () => {
    script.send('BATTERY_STATUS', {
      id,
      voltages: cells(48_000),
      current_battery: 6_000,
      current_consumed: -1,
      energy_consumed: -1,
    });
    script.send('BATTERY_STATUS', {
      id: 1 - id,
      voltages: cells(16_000),
      current_battery: 200,
      current_consumed: -1,
      energy_consumed: -1,
    });
    script.send('SYS_STATUS', shown);
  };
  const flight = script
    .beat()
    .run(3, packs(status(16, 2)))
    .arm()
    .run(30, packs(status(16, 2)))
    .run(30.2, packs(status(48, 60)))
    .flight();
  expect([column(flight, 'battery_v'), column(flight, 'current_a')]).toEqual([[48], [60]]);
  expect(flight[`x_battery_${id}`]).toMatchObject({ energy_wh: 48, charge_mah: 1_000 });
  expect(flight[`x_battery_${1 - id}`]).toMatchObject({ charge_mah: 33 });
  expect(flight.x_summary).toMatchObject({ energy_wh: 48, battery_min_v: 48, battery_end_v: 48, current_max_a: 60 });
});

test('a short gap in the readings is bridged', () => {
  const flight = flying({ SYS_STATUS: status(10, 36) })
    .run(45)
    .lose((script) => script.run(10))
    .run(45.2)
    .flight();
  expect(flight.x_summary).toMatchObject({ charge_mah: 1_000, energy_wh: 10 });
});

test('a count that starts again is no negative charge', () => {
  const script = armed();
  for (const current_consumed of [500, 700, 0, 100])
    script.run(1).send('BATTERY_STATUS', { current_consumed, voltages: cells(12_000) });
  expect(script.flight().x_summary.charge_mah).toBe(300);
});

test('a state that is no rank hides no later one', () => {
  const script = armed();
  for (const charge_state of [1, 6, 7, 1, 2, 3, 2])
    script.run(3).send('BATTERY_STATUS', { charge_state, voltages: cells(12_000) });
  expect(script.flight().details('anomaly')).toEqual(['battery unhealthy', 'battery low', 'battery critical']);
});

test("the battery's health bit is told only where nothing says more", () => {
  const bit = {
    ...status(12, 1),
    onboard_control_sensors_present: 2 ** 25 + 1,
    onboard_control_sensors_enabled: 2 ** 25 + 1,
    onboard_control_sensors_health: 1,
  };
  expect(flying({ SYS_STATUS: bit }).run(2).flight().details('anomaly')).toEqual(['battery low or faulty']);
  const low = { charge_state: 2, voltages: cells(12_000) };
  expect(flying({ SYS_STATUS: bit, BATTERY_STATUS: low }).run(2).flight().details('anomaly')).toEqual(['battery low']);
});

test('a current far over 327 A does not come back as a negative one', () => {
  const script = flying({ SYS_STATUS: status(48, 300) }).run(1);
  for (const amps of [400, 550, 640]) script.stream({ SYS_STATUS: status(48, amps - 655) }).run(1);
  expect(column(script.flight(), 'current_a')).toEqual([300, Number.NaN]);
});

test('readings that stop half way give no total', () => {
  const script = flying({ SYS_STATUS: status(16, 20) }).run(30);
  expect(script.flight().x_summary.charge_mah).toBeCloseTo(166, -1);
  expect(script.stream({ SYS_STATUS: null }).run(30).flight().x_summary.charge_mah).toBeUndefined();
});

test('a battery that is low from the start is told', () => {
  const flight = flying({ SYS_STATUS: { ...status(14, 20), battery_remaining: 12 } })
    .run(2)
    .flight();
  expect(flight.details('anomaly')).toEqual(['battery low, 12% left']);
});

test("PX4's -1 A is no current", () => {
  const streams = { SYS_STATUS: status(16, -1), BATTERY_STATUS: { voltages: cells(16_000), current_battery: -100 } };
  const flight = flying(streams, { autopilot: 12 }).run(2).flight();
  expect([column(flight, 'current_a'), flight.x_summary.current_max_a, flight.x_battery_0.current_max_a]).toEqual([
    [Number.NaN],
    undefined,
    undefined,
  ]);
});
