import { expect, test } from 'vitest';
import { encodeNote } from '../../src/flight/intake/notes.js';
import { parseMfx } from '../../src/mfx/index.js';
import { armed, CAMERA, merge, play, record, Script } from '../support/flight.js';
import { dialect, frameOf, START_MS } from '../support/mavlink.js';

test('a flight runs from the first armed heartbeat to the first disarmed one', () => {
  const flight = armed().run(10).disarm().run(5).flight();
  expect(flight).toMatchObject({ durationMs: 10_000, meta: { status: 'complete' } });
  expect(flight.x_recorder).toMatchObject({ start: 'armed', end: 'disarm' });
  expect(flight.points).toHaveLength(50);
  expect([flight.timed('arm'), flight.timed('disarm')]).toEqual([[[0, 'armed']], [[10, 'disarmed']]]);
});

test('every armed period is a flight of its own, however short and without a position', () => {
  const flights = new Script().beat().arm().disarm().arm().idle(1).disarm().flights();
  expect(flights.map(({ meta }) => [meta.status, meta.location])).toEqual(Array(2).fill(['complete', 'unknown']));
  expect(flights[0].uuid).not.toBe(flights[1].uuid);
});

test('a flight whose arming or disarming was not seen is incomplete', () => {
  const [first, second] = new Script().arm().run(2).disarm().run(3).arm().run(2).flights();
  expect([first.meta.status, first.x_recorder.start, first.of('arm')]).toEqual(['incomplete', 'already_armed', []]);
  expect([second.meta.status, second.ending, second.of('disarm')]).toEqual(['incomplete', 'end_of_capture', []]);
});

test.each([
  ['a ground station', { type: 6 }],
  ['a gimbal', { type: 26 }],
  ['an ADS-B receiver', { type: 27 }],
  ['a camera', { type: 30 }],
  ['an onboard controller', { type: 18 }],
  ['anything without an autopilot', { autopilot: 8 }],
])('%s is no vehicle', (_, heartbeat) => {
  expect(armed(heartbeat).run(2).flights()).toEqual([]);
});

test('other components neither arm nor move a vehicle, but their texts count', () => {
  const script = armed().run(1);
  script.send('HEARTBEAT', { type: 26, autopilot: 3 }, '1/154').text('lens cap on', {}, CAMERA);
  script.send('GLOBAL_POSITION_INT', { time_boot_ms: script.boot + 1, lat: 1e8, lon: 1e8 }, '1/154');
  const flight = script.text('not ours', {}, '2/100').run(1).flight();
  expect(flight.points.map(({ lat }) => lat)).toEqual(Array(10).fill(47));
  expect(flight.of('message')).toMatchObject([{ detail: 'lens cap on', source: CAMERA, lat: 47, lon: 8, alt_m: 400 }]);
});

test('each vehicle on a link has its own flights', () => {
  const scripts = [armed().run(4).disarm(), armed({ source: '2/1', bootMs: 9e6 }).run(2).disarm()];
  const flights = record(merge(...scripts.map(({ frames }) => frames)));
  expect(flights.map(({ systemId, points }) => `${systemId}: ${points.length}`)).toEqual(['1: 20', '2: 10']);
});

test('texts from two seconds before arming to two seconds after disarming are kept', () => {
  const script = new Script().beat().run(1).text('too early').run(1.4).text('before').run(1.6).arm().run(5).disarm();
  const flight = script.run(1.8).text('after').run(0.4).text('too late').flight();
  expect(flight.timed('message')).toEqual([
    [0, 'before'],
    [6.8, 'after'],
  ]);
});

test('a flight is finished within three seconds of the disarm, though nothing more is heard', () => {
  const { engine, flights } = play(armed().run(2).disarm().frames);
  engine.tick(START_MS + 6_900);
  expect(flights[0].result).toBeUndefined();
  engine.tick(START_MS + 7_300);
  expect(flights[0].ending).toBe('disarm');
});

test.each([
  [false, 10],
  [false, 600],
  [true, 10],
  [true, 600],
])('a gap does not end a flight (raw %s, %i s)', (raw, seconds) => {
  const script = armed().run(2);
  script.lose(() => script.run(seconds));
  const flight = script.run(2).disarm().flight({ raw });
  expect(flight.timed('link')).toEqual([
    [2, 'vehicle silent'],
    [seconds + 2.2, `vehicle back after ${seconds}.2 s`],
  ]);
  expect([flight.meta.status, flight.points.length]).toEqual(['complete', 20]);
});

test('a silence of under three seconds is no event', () => {
  expect(armed().run(2).wait(2.6).run(2).flight().of('link')).toEqual([]);
});

test('with a link timeout, silence ends the flight at the last moment heard', () => {
  const { engine, flights } = play(armed().run(2).frames, { linkTimeoutMs: 300_000 });
  engine.tick(START_MS + 304_000);
  expect(flights[0].result).toBeUndefined();
  engine.tick(START_MS + 306_000);
  expect(flights[0]).toMatchObject({ ending: 'link_lost', durationMs: 2_000 });
});

test('the same capture gives the same bytes, and another flight another id', async () => {
  const { frames } = armed().run(2).disarm().run(3).arm().run(2).disarm();
  const [once, again] = [record(frames, { raw: true }), record(frames, { raw: true })];
  expect(await again[0].text()).toBe(await once[0].text());
  expect(once[0].uuid).toMatch(/^\w{8}-\w{4}-5\w{3}-[89ab]\w{3}-\w{12}$/);
  expect(once[1].uuid).not.toBe(once[0].uuid);
});

test('meta has stated defaults', async () => {
  expect(parseMfx(await armed({ version: 1 }).run(1).flight().text()).meta).toMatchObject({
    drone_id: 'sys:1',
    location: '47.00000, 8.00000',
    sensors: ['imu'],
    pilot_id: 'unknown',
    application: 'unknown',
    contact: 'unknown',
    license: 'NOASSERTION',
    source_format: 'other',
    source_format_detail: 'MAVLink 1',
  });
});

test.each(
  Object.entries({
    multirotor: 13,
    fixed_wing: 1,
    vtol: 20,
    helicopter: 4,
    rover: 10,
    boat: 11,
    submarine: 12,
    other: 7,
  }),
)('drone_type is %s for type %i', (name, type) => {
  expect(armed({ type }).flight().meta.drone_type).toBe(name);
});

test('what was heard before the first heartbeat describes the vehicle, and home is as at the disarm', () => {
  const script = new Script().send('AUTOPILOT_VERSION', { flight_sw_version: 0x040501c0, uid: 0xabcdn });
  script.send('HOME_POSITION', { latitude: 47e7, longitude: 8e7, altitude: 400_500 }).beat().arm().run(1).disarm();
  const flight = script.send('HOME_POSITION', { latitude: 48e7, longitude: 9e7 }).flight();
  expect(flight.meta.drone_id).toBe('uid:000000000000abcd');
  expect(flight.x_vehicle).toEqual({
    system_id: 1,
    component_id: 1,
    autopilot: 'ArduPilot',
    type: 'QUADROTOR',
    firmware: '4.5.1-rc',
    uid: '000000000000abcd',
    home_lat: 47,
    home_lon: 8,
    home_alt_m: 400.5,
  });
});

function note(script, content) {
  script.frames.push(...encodeNote(dialect, content).map((bytes) => frameOf(bytes, script.hostMs + script.ms)));
  return script;
}

function journal() {
  const script = note(new Script(), { note: 'flight', systemId: 1, componentId: 1, armedAtMs: 0, meta: {} });
  return script.beat().run(3).arm().run(4);
}

test("a journal's notes mark and end its flight", () => {
  const script = note(journal(), { note: 'mark', text: 'x'.repeat(300), source: 'console' });
  const flight = note(script, { note: 'end', ending: 'interrupted' }).run(2).flight();
  expect([flight.ending, flight.timed('mark')]).toEqual(['interrupted', [[4, 'x'.repeat(300)]]]);
});

test('after a restart of the recorder, the same boot heard armed goes on in one flight', () => {
  const flight = note(journal().wait(6), { note: 'restart' }).run(4).disarm().flight();
  expect(flight.details('link')).toEqual(['recorder stopped', 'recorder back after 6.2 s']);
  expect([flight.meta.status, flight.points.length]).toEqual(['complete', 40]);
});

test('after a restart of the recorder, another boot leaves the flight interrupted', () => {
  const flight = note(journal().reboot(), { note: 'restart' }).arm().run(12).flight();
  expect([flight.ending, flight.points.length]).toEqual(['interrupted', 20]);
});
