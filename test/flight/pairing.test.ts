import { expect, test } from 'vitest';
import { armed, CAMERA, GCS, METRES_PER_UNIT, PLACE } from '../support/flight.js';

const order = (script, command, more, source = GCS) =>
  script.send('COMMAND_LONG', { target_system: 1, command, ...more }, source);
const answer = (script, command, result, more) => script.send('COMMAND_ACK', { command, result, ...more });
const commands = (script) => script.run(4).flight().details('command');
const captured = (script, more, source) => script.send('CAMERA_IMAGE_CAPTURED', { capture_result: 1, ...more }, source);

test('two commands of one kind are answered in their order', () => {
  const script = order(order(armed(), 176, { param1: 1, param2: 4 }), 176, { param1: 1, param2: 3 });
  expect(commands(answer(answer(script, 176, 0), 176, 3))).toEqual([
    'DO_SET_MODE accepted; parameters 1, 4',
    'DO_SET_MODE unsupported; parameters 1, 3',
  ]);
});

test('an answer that names a sender is for that one', () => {
  const script = order(order(armed(), 176, { param1: 4 }), 176, { param1: 3 }, '254/1');
  expect(commands(answer(script, 176, 2, { target_system: 254, target_component: 1 }))).toEqual([
    'DO_SET_MODE denied; parameters 3',
    'DO_SET_MODE sent, no answer heard; parameters 4',
  ]);
});

test.each([
  [192, 6, -353_632_121, '-35.3632121'],
  [192, 1, 125_000, '12.5'],
  [2000, 0, 3, '3'],
])('x of command %d in frame %d is in its own unit', (command, frame, x, text) => {
  const script = armed().send('COMMAND_INT', { target_system: 1, command, frame, x }, GCS);
  expect(commands(answer(script, command, 0))[0].split('parameters ')[1]).toBe(`0, 0, 0, 0, ${text}`);
});

test('a flood of commands with changing parameters is counted', () => {
  const script = armed();
  for (let i = 1; i <= 40; i++) answer(order(script, 179, { param7: i }), 179, 0).run(1);
  expect(commands(script).slice(2)).toEqual([
    'DO_SET_HOME accepted; parameters 0, 0, 0, 0, 0, 0, 3',
    'DO_SET_HOME accepted; parameters 0, 0, 0, 0, 0, 0, 3 at first, then changing (37 times in 36 s)',
  ]);
});

test('a picture without a position is put on the track at its own time, and says so', () => {
  const script = armed().cruise(20, 5);
  const [photo] = captured(script, { time_boot_ms: script.boot - 1_300 })
    .cruise(20, 5)
    .flight()
    .of('photo');
  expect(photo).toMatchObject({ t: 3.7, position_from: 'track' });
  expect((photo.lat * 1e7 - PLACE.lat) * METRES_PER_UNIT).toBeCloseTo(74, 0);
});

test('and has none where the track has a hole', () => {
  const script = armed().cruise(20, 2).idle(10);
  expect(captured(script, {}, CAMERA).idle(10).cruise(20, 3).flight().of('photo')).toMatchObject([
    { lat: null, position_from: null },
  ]);
});

test('nor half way along a jump of the position', () => {
  const script = armed().cruise(20, 5);
  const bootMs = script.boot + 100;
  script.position.lat += Math.round(200_000 / METRES_PER_UNIT);
  const flight = captured(script.cruise(20, 1), { time_boot_ms: bootMs }).cruise(20, 5).flight();
  expect(flight.of('photo')).toMatchObject([{ lat: null, position_from: null }]);
});

test("a picture has its camera's attitude, or else the vehicle's", () => {
  const script = armed()
    .stream({ ATTITUDE: { roll: 0.1, yaw: -Math.PI / 2 } })
    .run(1);
  captured(script, { ...PLACE, q: [Math.SQRT1_2, 0, -Math.SQRT1_2, 0] }, CAMERA).run(3);
  expect(
    captured(script, { ...PLACE, image_index: 1 }, CAMERA)
      .run(3)
      .flight()
      .of('photo'),
  ).toMatchObject([
    { pitch: -90, attitude_of: 'camera', position_from: 'report' },
    { roll: expect.closeTo(5.73), yaw: expect.closeTo(270), attitude_of: 'vehicle' },
  ]);
});

test("a camera on its own timer is numbered by the hot shoe's count", () => {
  const script = armed();
  for (const completed_captures of [1, 2, 4])
    script.run(3).send('CAMERA_FEEDBACK', { lat: PLACE.lat + completed_captures, lng: PLACE.lon, completed_captures });
  const flight = script.flight();
  expect([flight.details('photo'), flight.details('anomaly')]).toEqual([
    [1, 2, 4].map((n) => `image ${n}, camera 1`),
    ['image 3 missing, camera 1'],
  ]);
});

test("ArduPilot's cameras are told apart by their lens", () => {
  const script = armed();
  for (const [lens_id, name] of ['Colour', 'Thermal'].entries())
    script.send('CAMERA_INFORMATION', { lens_id, model_name: [...Buffer.from(name)] });
  expect(script.flight()).toMatchObject({ x_camera_1: { model: 'Colour' }, x_camera_2: { model: 'Thermal' } });
});

test('a picture that both the autopilot and the camera report is one', () => {
  const script = armed();
  for (const image_index of [0, 1])
    captured(captured(script.run(3), { ...PLACE, image_index: image_index + 7 }).run(0.4), { image_index }, CAMERA);
  const flight = script.run(3).flight();
  expect(flight.of('photo')).toMatchObject(
    [0, 1].map((n) => ({ detail: `image ${n}, camera 100`, position_from: 'report' })),
  );
  expect([flight.x_camera_100.photos, flight.x_camera_1]).toEqual([2, undefined]);
});

test('slow answers keep their order, and a lone answer is to the later command', () => {
  const sent = () => order(order(armed(), 176, { param1: 4 }).run(1), 176, { param1: 3 }).run(0.4);
  expect(commands(answer(answer(sent(), 176, 0).run(1), 176, 2))).toEqual([
    'DO_SET_MODE accepted; parameters 4',
    'DO_SET_MODE denied; parameters 3',
  ]);
  expect(commands(answer(sent(), 176, 0))).toEqual([
    'DO_SET_MODE sent, no answer heard; parameters 4',
    'DO_SET_MODE accepted; parameters 3',
  ]);
});

test('an event that is told late is where the vehicle was at its time', () => {
  const [command] = order(armed().cruise(20, 5), 21).cruise(20, 10).flight().of('command');
  expect([command.t, (command.lat * 1e7 - PLACE.lat) * METRES_PER_UNIT]).toEqual([5, expect.closeTo(100, 0)]);
});
