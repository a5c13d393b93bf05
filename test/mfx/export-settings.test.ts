import { expect, test } from 'vitest';
import { lackedByPlan, toPlan, toWaypoints } from '../../src/mfx/export/mission.js';
import { toParam, toParams } from '../../src/mfx/export/parameters.js';
import { corners, explained, items, list, waypoint } from '../support/mfx-explained.js';

const PARAMETERS = {
  x_vehicle: { system_id: 7, component_id: 1, autopilot: 'PX4' },
  x_recorder: { parameters: 'whole' },
  x_parameters: { MC_ROLL_P: 6.5, CAL_ACC0_ID: 2147483647, EKF2_TINY: 1e-7 },
};
const values = (lines) => lines.filter((line) => !line.startsWith('#'));
const rows = (lines) => lines.map((line) => line.trimEnd().replaceAll('\t', '|'));
const JUMP = [177, 2, 1, 3, 0, 0, 0, 0, 0, 1];
const TAKEOFF = [22, 6, 0, 0, 0, null, 47.1, 8, 20, 0];
const PX4 = {
  x_vehicle: { autopilot: 'PX4', home_lat: 47, home_lon: 8.5, home_alt_m: 488 },
  x_recorder: { mission: 'whole', fence: 'whole', rally: 'whole' },
  x_mission_details: items(TAKEOFF, waypoint(47.2), JUMP),
};

test('parameters keep every digit, in the columns that each ground station splits by', async () => {
  const file = await explained(PARAMETERS);
  expect(values(toParam(file))).toEqual(['CAL_ACC0_ID,2147483647\n', 'EKF2_TINY,1e-7\n', 'MC_ROLL_P,6.5\n']);
  expect(rows(values(toParams(file)))).toEqual([
    '7|1|CAL_ACC0_ID|2147483647|6',
    '7|1|EKF2_TINY|1e-7|9',
    '7|1|MC_ROLL_P|6.5|9',
  ]);
  expect(toParam(file).join('')).not.toContain('NOT THE WHOLE');
});

test('a partial set says so in the file', async () => {
  const file = await explained({ ...PARAMETERS, x_recorder: { parameters: 'partial', parameters_missing: 4 } });
  for (const write of [toParam, toParams])
    expect(write(file)).toContain('# NOT THE WHOLE SET: 4 of 7 parameters are missing\n');
});

test.each([
  [undefined, 'holds no parameters'],
  ['none', 'no parameters were heard'],
  ['left_out', 'set to leave the parameters out'],
])('no parameters (%s) is refused with the cause', async (parameters, cause) => {
  const file = await explained({ x_recorder: { parameters } });
  expect(() => toParam(file)).toThrow(cause);
});

test("PX4's mission gets a home as item 0, and its jump follows the new numbers", async () => {
  expect(rows(toWaypoints(await explained(PX4)))).toEqual([
    'QGC WPL 110',
    '0|1|0|16|0|0|0|0|47|8.5|488|1',
    '1|0|3|22|0|0|0|NaN|47.1|8|20|0',
    '2|0|3|16|0|0|0|0|47.2|8|30|1',
    '3|0|2|177|2|3|0|0|0|0|0|1',
  ]);
});

test("ArduPilot's mission has its home already, and keeps its numbers", async () => {
  const x_mission_details = items([16, 0, 0, 0, 0, 0, 46, 7, 584, 1], waypoint(47.2), JUMP);
  const file = await explained({ ...PX4, x_vehicle: { autopilot: 'ArduPilot' }, x_mission_details });
  expect(rows(toWaypoints(file)).slice(1)).toEqual([
    '0|1|0|16|0|0|0|0|46|7|584|1',
    '1|0|3|16|0|0|0|0|47.2|8|30|1',
    '2|0|2|177|1|3|0|0|0|0|0|1',
  ]);
  expect(JSON.parse(toPlan(file)[0]).mission).toMatchObject({ firmwareType: 3, plannedHomePosition: [46, 7, 584] });
});

test.each([
  ['its end is lost', { x_recorder: { mission: 'partial' } }, 'not whole'],
  ['an item is lost', { x_mission_details: items(TAKEOFF, undefined, JUMP) }, 'not whole'],
  ['a cell is no number', { x_mission_details: items(waypoint('north')), x_recorder: {} }, 'no mission'],
  ['one of several is damaged', { x_mission_details: items(TAKEOFF, waypoint('north')) }, 'not whole'],
  ['it is from 0.1.0', { x_mission_details: {}, x_mission: { item_0: list('NAV_LAND') } }, 'release 0.1.0'],
  ['the vehicle had none', { x_mission_details: {} }, 'had no mission'],
])('a mission is refused when %s', async (_, change, message) => {
  const file = await explained({ ...PX4, ...change });
  for (const write of [toWaypoints, toPlan]) expect(() => write(file)).toThrow(message);
});

const TRIANGLE = [
  [47, 8],
  [47.1, 8],
  [47.1, 8.1],
];

test('a plan has the mission, each shape of the fence and the rally points', async () => {
  const circle = [5004, 0, 25, 0, 0, 0, 47.05, 8.02, 0, 1];
  const x_fence = items(...corners(5001, ...TRIANGLE), ...corners(5001, ...TRIANGLE.toReversed()), circle);
  const file = await explained({ ...PX4, x_fence, x_rally: items([5100, 3, 0, 0, 0, 0, 47.01, 8.01, 40, 1]) });
  const { mission, geoFence, rallyPoints } = JSON.parse(toPlan(file)[0]);
  expect(mission.items[0]).toMatchObject({ doJumpId: 1, frame: 3, params: [0, 0, 0, null, 47.1, 8, 20] });
  expect(mission.items.find(({ doJumpId }) => doJumpId === mission.items[2].params[0]).params[4]).toBe(47.2);
  expect(geoFence.polygons.map(({ polygon }) => polygon)).toEqual([TRIANGLE, TRIANGLE.toReversed()]);
  expect(geoFence.circles).toEqual([{ version: 1, inclusion: false, circle: { center: [47.05, 8.02], radius: 25 } }]);
  expect([rallyPoints.points, lackedByPlan(file)]).toEqual([[[47.01, 8.01, 40]], []]);
});

test('a fence without a corner, and rally points above sea level, stay out of a plan', async () => {
  const x_fence = items(...corners(5001, ...TRIANGLE, [47, 8.1]).slice(0, 3));
  const file = await explained({ ...PX4, x_fence, x_rally: items([5100, 0, 0, 0, 0, 0, 47.01, 8.01, 540, 1]) });
  const { geoFence, rallyPoints } = JSON.parse(toPlan(file)[0]);
  expect([geoFence.polygons, rallyPoints.points, lackedByPlan(file)]).toEqual([[], [], ['fence', 'rally points']]);
});
