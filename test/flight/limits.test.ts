import { expect, test } from 'vitest';
import { armed, merge, play, record, Script } from '../support/flight.js';

function invent(script, each) {
  for (let id = 2; id < 255; id++) each(id);
  return script;
}

const VEHICLE = { type: 2, autopilot: 3, base_mode: 128 };

test('invented vehicles fill only their table, and neither keep a real one out nor push it out', () => {
  const flood = new Script();
  for (let second = 0; second < 8; second++) {
    invent(flood, (id) => flood.send('HEARTBEAT', VEHICLE, `${id}/1`).send('HEARTBEAT', VEHICLE, `1/${id}`)).wait(1);
  }
  const real = new Script().wait(0.5).run(3).arm().run(3).disarm();
  const { engine, flights } = play(merge(flood.frames, real.frames));
  expect(engine.vehicles).toHaveLength(64);
  expect(engine.vehicles.filter(({ systemId }) => systemId === 1)).toHaveLength(4);
  engine.stop('end_of_capture');
  const own = flights.filter(({ systemId, componentId }) => systemId === 1 && componentId === 1);
  expect(own.map(({ points, meta }) => [points.length, meta.status])).toEqual([[15, 'complete']]);
});

test("a flood of unfinished texts is bounded and counted, and costs none of the vehicle's own", () => {
  const script = armed().text('a'.repeat(50), { id: 1 });
  for (let id = 0; id < 20; id++) invent(script, (from) => script.text(`${id}`.padEnd(50, '.'), { id }, `1/${from}`));
  const flight = script.text('b', { id: 1, chunk_seq: 1 }).flight();
  expect(flight.of('message')).toHaveLength(501);
  expect(flight.details('message')).toContain(`${'a'.repeat(50)}b`);
  expect(flight.x_recorder.events_dropped).toBe(20 * 253 - 500);
});

test('invented cameras and settings fill only their tables', () => {
  const script = armed();
  invent(script, (id) => script.send('HEARTBEAT', { type: 30, autopilot: 8 }, `1/${id}`));
  script.send('CAMERA_INFORMATION', { model_name: 'Real' }, '1/100');
  for (let i = 0; i < 400; i++) script.send('PARAM_EXT_VALUE', { param_id: `P${i}`, param_type: 1 }, '1/100');
  const flight = script.flight();
  expect(Object.keys(flight.extensions).filter((name) => name.startsWith('x_camera'))).toHaveLength(16);
  expect(Object.keys(flight.x_camera_100).filter((key) => key.startsWith('setting'))).toHaveLength(256);
});

test('a mission is kept up to its limit', () => {
  const script = armed();
  for (let seq = 0; seq < 5_000; seq++) script.send('MISSION_ITEM_INT', { seq, command: 16 });
  expect(Object.keys(record(script.frames)[0].x_mission)).toHaveLength(4_096);
});

test('rows and events leave the engine while the flight goes on', () => {
  const { flights } = play(armed().text('early').run(70).frames);
  expect([flights[0].points.length, flights[0].details('message')]).toEqual([350, ['early']]);
});
