import { expect, test } from 'vitest';
import { diffFlights } from '../../src/mfx/diff/index.js';
import { diffLines } from '../../src/mfx/diff/text.js';
import { CRASHED, corners, explained, items, list, waypoint } from '../support/mfx-explained.js';

const isCounter = (name) => name.startsWith('STAT_');
const diff = async (a, b, counters = false) =>
  diffFlights([await explained(a), await explained(b)], { isCounter, counters });
const whole = (x_parameters) => ({ x_parameters, x_recorder: { parameters: 'whole' } });
const mission = (rows, state = 'whole', autopilot = 'PX4') => ({
  x_vehicle: { autopilot },
  x_recorder: { mission: state },
  x_mission: items(...rows.map((row) => row && ['NAV_WAYPOINT', row[6], row[7], row[8], 'home'])),
  x_mission_details: items(...rows),
});
const [ONE, TWO, THREE] = [47.1, 47.2, 47.3].map((lat) => waypoint(lat));

test('lists changed, new and lost parameters, and counts the counters apart', async () => {
  const a = whole({ GAIN: 0.135, OLD: 1, SAME: 2, STAT_BOOTCNT: 4 });
  const b = whole({ GAIN: 0.2, NEW: 0, SAME: 2, STAT_BOOTCNT: 5 });
  const { parameters, differs } = await diff(a, b);
  expect([differs, parameters.counters_left_out]).toEqual([true, 1]);
  expect(parameters.changes).toEqual([
    { name: 'GAIN', a: 0.135, b: 0.2 },
    { name: 'NEW', a: null, b: 0 },
    { name: 'OLD', a: 1, b: null },
  ]);
  expect((await diff(a, b, true)).parameters.changes.at(-1)).toEqual({ name: 'STAT_BOOTCNT', a: 4, b: 5 });
  expect((await diff(whole({ STAT_RUNTIME: 1 }), whole({ STAT_RUNTIME: 2 }))).differs).toBe(false);
});

test('a parameter that a partial set lacks is not called removed', async () => {
  const partial = { x_parameters: { A: 2, C: 1 }, x_recorder: { parameters: 'partial', parameters_missing: 1 } };
  const { changes, notes } = (await diff(whole({ A: 1, B: 1 }), partial)).parameters;
  expect(changes.map(({ name }) => name)).toEqual(['A', 'C']);
  expect(notes).toEqual(['B: 1 of 3 parameters are missing, and are not compared']);
});

test('partial sets that agree are not called the same', async () => {
  const partial = { x_parameters: { A: 1 }, x_recorder: { parameters: 'partial', parameters_missing: 9 } };
  expect(diffLines(await diff(partial, partial))).toContain('Parameters: no differences in what could be compared');
});

test('what a file lacks is never called the same', async () => {
  const full = { ...mission([ONE]), x_parameters: { A: 1 }, x_health: CRASHED, x_vehicle: { firmware: '4.6.0' } };
  const text = diffLines(await diff({}, full)).join('\n');
  expect(text.match(/: not compared/g)).toHaveLength(4);
  expect(text).not.toContain('the same');
});

test('names the fields of a mission item that changed', async () => {
  const lines = diffLines(await diff(mission([ONE, TWO]), mission([ONE, waypoint(47.2, 8, 45, 5)])));
  expect(lines).toContain('  item_1  NAV_WAYPOINT, p1 0 -> 5, z 30 -> 45');
});

test('one new item is one change, wherever it goes', async () => {
  const added = waypoint(48);
  for (const at of [0, 1, 2, 3]) {
    const { changes } = (await diff(mission([ONE, TWO, THREE]), mission([ONE, TWO, THREE].toSpliced(at, 0, added))))
      .mission;
    expect(changes).toEqual([{ name: `item_${at}`, a: null, b: expect.objectContaining({ x: 48 }) }]);
  }
});

test("ArduPilot's home is a counter, and PX4's first item is not", async () => {
  const pair = (autopilot) => [ONE, THREE].map((first) => mission([first, TWO], 'whole', autopilot));
  expect((await diff(...pair('ArduPilot'))).mission.changes).toEqual([]);
  expect((await diff(...pair('ArduPilot'), true)).mission.changes).toHaveLength(1);
  expect((await diff(...pair('PX4'))).mission.changes).toHaveLength(1);
});

test('an item that was not heard is not called removed, and a cleared mission is', async () => {
  expect((await diff(mission([ONE, TWO]), mission([ONE], 'partial'))).mission).toMatchObject({ changes: [] });
  const cleared = { x_recorder: { mission: 'whole' } };
  expect((await diff(mission([ONE]), cleared)).mission.changes).toMatchObject([{ name: 'item_0', b: null }]);
});

test('a file of 0.1.0 is compared by its places', async () => {
  const { x_mission } = mission([ONE, TWO]);
  const { changes, notes } = (await diff({ x_mission }, mission([waypoint(47.1, 8, 30, 9), THREE]))).mission;
  expect(changes).toMatchObject([{ name: 'item_1', a: { lat: 47.2 }, b: { lat: 47.3 } }]);
  expect(notes).toEqual([expect.stringContaining('A: the file has only commands and places')]);
});

test('shows the firmware, the fence and the checks whose result changed', async () => {
  const fence = (lat) => items(...corners(5001, [47, 8], [47.1, 8], [lat, 8.1]));
  const fine = { ...CRASHED, verdict: 'ok', vibration: list('ok', 9, 30), battery: list('ok', 16), ending: list('ok') };
  const lines = diffLines(
    await diff(
      { x_vehicle: { firmware: '4.5.7' }, x_health: fine, x_fence: fence(47.1) },
      { x_vehicle: { firmware: '4.6.0' }, x_health: CRASHED, x_fence: fence(47.2) },
    ),
  );
  expect(lines).toContain('  firmware  4.5.7 -> 4.6.0');
  expect(lines).toContain('  item_2  NAV_FENCE_POLYGON_VERTEX_INCLUSION, x 47.1 -> 47.2');
  expect(lines.slice(-4)).toEqual([
    'Health: 3 differences',
    '  verdict    ok -> incident',
    '  vibration  ok -> check: vibration high (70 m/s/s, limit 30 m/s/s, at 25.0 s)',
    '  ending     ok -> incident: crash, falling (13 m/s, limit 5 m/s, at 40.0 s)',
  ]);
});
