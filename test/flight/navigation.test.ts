import { expect, test } from 'vitest';
import { armed, GCS } from '../support/flight.js';

const [AUTO, GUIDED] = [{ custom_mode: 3 }, { custom_mode: 4 }];
const item = (seq, more = {}) => ({ seq, command: 16, frame: 3, x: 47e7 + seq * 1e4, y: 8e7, z: 30, ...more });
const current = (script, seq) => script.send('MISSION_CURRENT', { seq }).run(1);
const reached = (script, seq) => script.send('MISSION_ITEM_REACHED', { seq }).run(1);
const items = (script) => Object.keys(script.flight().x_mission ?? {});

function download(script, count, more = {}) {
  script.send('MISSION_COUNT', { count, target_system: 255, ...more });
  for (let seq = 0; seq < count; seq++) script.send('MISSION_ITEM_INT', item(seq, { target_system: 255, ...more }));
  return script;
}

function upload(script, count, type, { source = GCS, target_system = 1 } = {}) {
  script.send('MISSION_COUNT', { count, target_system }, source);
  for (let seq = 0; seq < count; seq++)
    script.send('MISSION_ITEM', item(seq, { x: 47.5, y: 8, target_system }), source);
  return script.send('MISSION_ACK', { type });
}

test('a downloaded mission is recorded, but not a fence', () => {
  expect(download(download(armed(), 2), 5, { mission_type: 1 }).flight().x_mission).toEqual({
    item_0: ['NAV_WAYPOINT', '47.0000000', '8.0000000', '30.00', 'home'],
    item_1: ['NAV_WAYPOINT', '47.0010000', '8.0000000', '30.00', 'home'],
  });
});

test('an upload replaces the mission only once it is accepted', () => {
  expect(items(upload(download(armed(), 3), 1, 1))).toHaveLength(3);
  expect(upload(download(armed(), 3), 1, 0).flight().x_mission).toEqual({
    item_0: ['NAV_WAYPOINT', '47.5000000', '8.0000000', '30.00', 'home'],
  });
});

test("what a companion uploads to another vehicle is not this one's mission", () => {
  expect(items(upload(armed(), 2, 0, { source: '1/191', target_system: 2 }))).toEqual([]);
});

test('a mission that is cleared, or changed unheard, is forgotten', () => {
  expect(items(download(armed(), 2).send('MISSION_CLEAR_ALL', { target_system: 1 }, GCS).send('MISSION_ACK'))).toEqual(
    [],
  );
  const script = download(armed(), 2).send('MISSION_CURRENT', { mission_id: 1 }).run(6);
  expect(items(script.send('MISSION_CURRENT', { mission_id: 2 }))).toEqual([]);
});

test('a leg is told once, with where the next waypoint is, in whichever order the messages come', () => {
  const script = current(download(armed(AUTO), 3), 1);
  reached(reached(current(script, 2), 1), 1).run(6);
  current(reached(script, 2), 3);
  expect(script.flight().details('waypoint')).toEqual([
    'reached 1; next 2 at 47.0020000, 8.0000000, 30.0 m above home',
    'reached 2; next 3',
  ]);
});

test('where reaching is never reported, the current item advancing stands for it', () => {
  const script = armed(AUTO);
  for (const seq of [0, 1, 1, 2, 4, 0]) current(script, seq);
  expect(script.flight().details('waypoint')).toEqual(['reached 1; next 2', 'reached 2; next 4']);
});

test('a current item that is set by order, or outside a mission, was not reached', () => {
  const script = current(armed(AUTO), 1).send('MISSION_SET_CURRENT', { target_system: 1, seq: 5 }, GCS);
  expect(current(script, 5).flight().of('waypoint')).toEqual([]);
  expect(current(current(armed(), 1), 2).flight().of('waypoint')).toEqual([]);
});

const setpoint = (lat_int, alt) => ({ coordinate_frame: 6, lat_int, lon_int: 8e7, alt });

test('a guided target is told when its place or altitude changes, and not while it glides', () => {
  const script = armed(GUIDED);
  const hold = (at) => script.run(3, (s) => script.send('POSITION_TARGET_GLOBAL_INT', at(s)));
  hold(() => setpoint(47e7, 20));
  hold(() => setpoint(47e7, 35));
  hold((s) => setpoint(47e7 + Math.round(s * 1e4), 35));
  expect(script.run(3).flight().details('target')).toEqual([
    'go to 47.0000000, 8.0000000, 20.0 m above home',
    'altitude 35.0 m above home',
    'go to 47.0030000, 8.0000000, 35.0 m above home',
  ]);
});

test('where the vehicle reports no target, the orders to it count, and are no part of the mission', () => {
  const script = armed(GUIDED).send('SET_POSITION_TARGET_GLOBAL_INT', { ...setpoint(48e7, 9), target_system: 1 }, GCS);
  const flight = script
    .run(3)
    .send('MISSION_ITEM_INT', item(0, { current: 2, target_system: 1 }), GCS)
    .flight();
  expect([flight.x_mission, flight.details('target')]).toEqual([
    undefined,
    ['go to 48.0000000, 8.0000000, 9.0 m above home', 'go to 47.0000000, 8.0000000, 30.0 m above home'],
  ]);
});

test("a mission's setpoints are no targets", () => {
  expect(armed(AUTO).send('POSITION_TARGET_GLOBAL_INT', setpoint(47e7, 20)).run(3).flight().of('target')).toEqual([]);
});
