import { describe, expect, test } from 'vitest';
import { armed, record, Script } from '../support/flight.js';
import { START_MS } from '../support/mavlink.js';

const UTC_MS = Date.UTC(2025, 0, 2, 3, 4, 5);
const times = ({ points }) => points.map(({ t }) => t);
const fifths = (count) => Array.from({ length: count }, (_, i) => (i + 1) / 5);
const date = (script, utcMs = UTC_MS) =>
  script.send('SYSTEM_TIME', { time_boot_ms: script.boot, time_unix_usec: BigInt(utcMs + script.ms) * 1000n });

describe.each([
  ['with arrival times', false],
  ['in a raw stream', true],
])('%s', (_, raw) => {
  test.each([
    ['a disarmed heartbeat', (script) => script.beat()],
    ['a text, then a disarmed heartbeat', (script) => script.text('booting').beat()],
    ['a message that is not read, then a disarmed heartbeat', (script) => script.send('TIMESYNC').beat()],
    ['a position', (script) => script.fix()],
    ['twenty seconds of heartbeats', (script) => script.idle(20)],
  ])('a reboot that starts with %s ends the flight at the last moment heard', (_, start) => {
    const flight = start(armed().run(10).reboot()).run(3).flight({ raw });
    expect(flight).toMatchObject({ ending: 'reboot', durationMs: 10_000, meta: { status: 'incomplete' } });
    expect([flight.of('disarm'), flight.of('link'), times(flight)]).toEqual([[], [], fifths(50)]);
  });

  test('a reboot after a short uptime is seen', () => {
    expect(armed({ bootMs: 4_000 }).run(8).reboot().beat().run(3).flight({ raw }).ending).toBe('reboot');
  });

  test('a reboot after a month of uptime is seen', () => {
    expect(armed({ bootMs: 3e9 }).run(8).reboot().beat().run(3).flight({ raw }).ending).toBe('reboot');
  });

  test('a reboot is seen though the capture ends after its first boot time', () => {
    expect(armed().run(8).reboot().beat().fix().flight({ raw }).ending).toBe('reboot');
  });

  test('a power cycle just after a disarm leaves the flight complete', () => {
    expect(armed().run(8).disarm().reboot(0.5).beat().run(3).flight({ raw }).meta.status).toBe('complete');
  });

  test('a disarm during a silence is no reboot', () => {
    const script = armed().run(8);
    const flight = script
      .lose(() => script.run(20))
      .disarm()
      .run(3)
      .flight({ raw });
    expect([flight.ending, flight.of('disarm').length]).toEqual(['disarm', 1]);
  });

  test('a vehicle that boots armed starts a second flight, without the date of the first', () => {
    const flights = date(armed()).run(4).reboot().arm().run(3).flights({ raw });
    expect(flights.map(({ x_recorder, points }) => [x_recorder.end, x_recorder.clock, points.length])).toEqual([
      ['reboot', 'vehicle', 20],
      ['end_of_capture', raw ? 'assumed' : 'host', 15],
    ]);
  });

  test.each([0, 1, 50_000, 200_000, 2 ** 31, 2 ** 32 - 1])('a wild boot time of %i costs one message', (wild) => {
    const flight = armed().run(2).wait(0.1).fix({ time_boot_ms: wild }).wait(-0.1).run(2).flight({ raw });
    expect([times(flight), flight.of('link')]).toEqual([fifths(20), []]);
  });

  test.each([5, 9e8])('a first boot time of %i that is wild neither splits nor stretches the flight', (wild) => {
    const flight = new Script().beat().arm().send('ATTITUDE', { time_boot_ms: wild }).run(4).disarm().flight({ raw });
    expect([flight.meta.status, flight.points.length, flight.of('link')]).toEqual(['complete', 20, []]);
    expect(flight.durationMs).toBeLessThanOrEqual(4_000);
  });

  test('a stamp that stands still is no reboot', () => {
    const script = armed().run(2);
    const stuck = { time_boot_ms: script.boot };
    for (let i = 0; i < 40; i++) script.idle(1).send('ATTITUDE', { time_boot_ms: script.boot }).fix(stuck).fix(stuck);
    expect(script.disarm().flight({ raw }).ending).toBe('disarm');
  });

  test.each([5_000, 5_050])('t runs on through the 32-bit wrap, %i ms after the start', (leftMs) => {
    expect(
      times(
        armed({ bootMs: 2 ** 32 - leftMs })
          .run(6)
          .flight({ raw }),
      ),
    ).toEqual(fifths(30));
  });
});

test('a vehicle that sends only heartbeats is timed by their arrival', () => {
  expect(new Script().beat().arm().idle(7).disarm().flight().durationMs).toBe(7_000);
});

test('positions that never have a boot time are placed by their arrival', () => {
  const script = new Script();
  script.position.time_boot_ms = 0;
  expect(times(script.beat().arm().run(2).flight())).toEqual(fifths(10));
});

test('t follows the boot clock of a simulator that runs 27 times as fast', () => {
  const { frames } = armed().run(60).disarm();
  for (const frame of frames) frame.arrivalMs = START_MS + Math.round((frame.arrivalMs - START_MS) / 27);
  const [flight] = record(frames);
  expect([times(flight), flight.durationMs]).toEqual([fifths(300), 60_000]);
});

test.each([3.6e6, -3.6e6, 1e12])('a step of the host clock by %i ms changes nothing', (stepMs) => {
  const script = armed().run(2);
  script.hostMs += stepMs;
  const flight = script.text('now').run(2).disarm().flight();
  expect([times(flight), flight.durationMs, flight.of('link')]).toEqual([fifths(20), 4_000, []]);
  expect(flight.of('message')[0].t).toBeCloseTo(2, 0);
});

test('a host clock that is set from 1970 does not make a flight without boot times last for years', () => {
  const script = new Script();
  script.hostMs = 60_000;
  script.beat().arm().idle(3).hostMs = START_MS;
  expect(script.idle(3).disarm().flight().durationMs).toBeLessThan(70_000);
});

test('a message without a boot time is placed by its arrival, or in a raw stream at the last boot time', () => {
  const script = armed().run(2).wait(0.15).text('here').run(1);
  expect([script.flight().of('message')[0].t, script.flight({ raw: true }).of('message')[0].t]).toEqual([2.15, 2]);
});

test.each([
  ['before arming', () => date(new Script().beat()).run(3).arm().run(5)],
  ['late in the flight', () => date(armed().run(5))],
  ['and then once wrongly', () => date(date(armed()).run(2), UTC_MS + 1e9).run(2)],
])("the vehicle's date, heard %s, dates t = 0", (_, script) => {
  expect(script().disarm().flight()).toMatchObject({ startUtcMs: UTC_MS + 3_000, x_recorder: { clock: 'vehicle' } });
});

test('without a plausible date from the vehicle, the arming heartbeat dates the flight', () => {
  const script = date(armed(), Date.UTC(1980, 0, 6)).run(2);
  expect(script.flight()).toMatchObject({ startUtcMs: START_MS + 3_000, x_recorder: { clock: 'host' } });
  expect(script.flight({ raw: true })).toMatchObject({ startUtcMs: undefined, x_recorder: { clock: 'assumed' } });
});
