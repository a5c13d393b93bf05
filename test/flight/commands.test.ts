import { expect, test } from 'vitest';
import { armed, GCS } from '../support/flight.js';

const order = (script, command, more = {}, source = GCS) =>
  script.send('COMMAND_LONG', { target_system: 1, command, ...more }, source);
const answer = (script, command, result = 0) => script.send('COMMAND_ACK', { command, result });
const commands = (script) => script.run(4).flight().details('command');
const px4 = (main, sub = 0) => main * 2 ** 16 + sub * 2 ** 24;

test('a command is told once with its sender, parameters and result, however often it was sent', () => {
  const script = order(order(armed(), 22, { param7: 12.3 }).run(1), 22, { param7: 12.3, confirmation: 1 });
  expect(
    answer(answer(script, 22, 5).run(1), 22, 4)
      .run(4)
      .flight()
      .of('command'),
  ).toMatchObject([
    { detail: 'NAV_TAKEOFF failed; parameters 0, 0, 0, 0, 0, 0, 12.3', severity: 'warning', source: GCS },
  ]);
});

test('a command without an answer, and an answer without a command, are told as such', () => {
  expect(commands(answer(order(armed(), 20).run(1), 21))).toEqual([
    'NAV_RETURN_TO_LAUNCH sent, no answer heard',
    'NAV_LAND accepted',
  ]);
});

test('an answer is not paired with a command that was overtaken long before', () => {
  const script = order(order(armed(), 208, { param1: 2 }).run(1), 208, { param1: 1 });
  const flight = answer(script, 208).flight();
  expect([flight.details('command'), flight.of('abort')]).toEqual([
    ['DO_PARACHUTE sent, no answer heard; parameters 2', 'DO_PARACHUTE accepted; parameters 1'],
    [],
  ]);
});

test("polling, commands to other vehicles and the autopilot's orders to its camera are no events", () => {
  const script = answer(order(armed(), 512), 512);
  order(order(order(script, 21, { target_system: 2 }), 21, { target_system: 2 }, '1/191'), 2000, {}, '1/1');
  expect(commands(script)).toEqual([]);
});

test('flight termination is one abort, whichever messages tell of it', () => {
  const script = answer(order(armed(), 185, { param1: 1 }), 185)
    .run(1)
    .beat({ system_status: 8 });
  expect(script.run(3).flight().timed('abort')).toEqual([[0, 'flight termination']]);
  expect(armed().beat({ system_status: 8 }).run(3).flight().details('abort')).toEqual(['flight termination']);
});

test('a parachute is one abort, whichever messages tell of it', () => {
  const script = answer(order(armed(), 208, { param1: 2 }), 208)
    .run(1)
    .text('Parachute: Released');
  expect(script.flight().timed('abort')).toEqual([[0, 'parachute']]);
  expect(armed().text('Parachute: Released').flight().details('abort')).toEqual(['parachute']);
});

test.each([
  [{ type: 2, custom_mode: 2 }, 'ALT_HOLD'],
  [{ type: 4, custom_mode: 28 }, 'TURTLE'],
  [{ type: 1, custom_mode: 26 }, 'AUTOLAND'],
  [{ type: 20, custom_mode: 19 }, 'QLOITER'],
  [{ type: 11, custom_mode: 8 }, 'DOCK'],
  [{ type: 12, custom_mode: 21 }, 'SURFTRAK'],
  [{ autopilot: 12, custom_mode: px4(3) }, 'POSCTL'],
  [{ autopilot: 12, custom_mode: px4(4, 4) }, 'AUTO.MISSION'],
  [{ autopilot: 12, custom_mode: px4(4, 12) }, 'AUTO.EXTERNAL2'],
])('the mode of %j is %s', (heartbeat, name) => {
  expect(armed(heartbeat).run(3).flight().timed('mode')).toEqual([[0, `${name} (${heartbeat.custom_mode})`]]);
});

test('an unknown mode is its number, until AVAILABLE_MODES names it', () => {
  const script = armed({ custom_mode: 77 }).run(1);
  expect(script.flight().details('mode')).toEqual(['77']);
  script.send('AVAILABLE_MODES', { mode_index: 1, custom_mode: 77, mode_name: 'Crop spray' }).run(1);
  script.send('AVAILABLE_MODES', { mode_index: 2, custom_mode: 78, standard_mode: 5 }).beat({ custom_mode: 78 });
  expect(script.flight().details('mode')).toEqual(['CROP_SPRAY (77)', 'SAFE_RECOVERY (78)']);
});

test('entering a return mode is one rtl, though another follows it', () => {
  const script = armed();
  for (const custom_mode of [21, 6, 5, 6]) script.run(1).beat({ custom_mode });
  expect(script.flight().timed('rtl')).toEqual([
    [1, 'SMART_RTL'],
    [4, 'RTL'],
  ]);
});
