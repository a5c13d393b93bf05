import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Signer } from '../../src/mavlink/index.js';
import { validateMfx } from '../../src/mfx/index.js';
import { run, tempFolder, until } from '../support/cli.js';
import {
  flightsIn,
  fly,
  inTerminal,
  recordSimulator,
  startDaemon,
  tcpWire,
  udpWire,
  writeConfig,
} from '../support/daemon.js';
import { encoder, hex, KEY } from '../support/mavlink.js';
import { openPty } from '../support/pty.js';

const FAST = { speed: 30 };
const messagesOf = ({ events }) => events.filter(({ type }) => type === 'message').map(({ detail }) => detail);

function expectWhole(flight) {
  expect(validateMfx(readFileSync(flight.path)).valid).toBe(true);
  expect(flight.extensions.x_recorder).toMatchObject({ start: 'armed', end: 'disarm' });
  expect(flight.trajectory.length).toBeGreaterThan(50);
}

describe('links', () => {
  test('a flight over UDP is recorded, logged and answered', async () => {
    const wire = await udpWire();
    const daemon = await startDaemon(wire.args);
    const flight = fly(wire, { waitS: 30 });
    await until(() => flight.heard.some(({ name }) => name === 'COMMAND_LONG'));
    flight.speed = 20;
    const [file] = await daemon.flights();
    expectWhole(file);
    expect(await daemon.logged(/^Wrote /)).toMatchObject({ level: 'info', file: file.path });
    expect(await daemon.stop()).toMatchObject({ code: 0, stdout: '' });
  });

  test('a silent vehicle on a serial port is asked, and recorded', async () => {
    const pty = await openPty();
    const daemon = await startDaemon(['--port', pty.path, '--baud', '921600']);
    const flight = fly(pty, { silent: true, waitS: 45 });
    await daemon.vehicle(({ has_position }) => has_position);
    flight.speed = 30;
    const [file] = await daemon.flights();
    expectWhole(file);
    expect(file.frequencyHz).toBeCloseTo(5, 0);
    expect(file.extensions.x_vehicle.firmware).toBeDefined();
  });

  test('--passive sends no byte, even to a PX4 with a camera', async () => {
    const { wire, daemon } = await recordSimulator({ ...FAST, autopilot: 'px4', camera: true }, ['--passive']);
    expectWhole((await daemon.flights())[0]);
    await daemon.vehicle(({ position_hz }) => position_hz > 0);
    await daemon.stop();
    expect(wire.received()).toHaveLength(0);
  });

  test('two sources with the same frames give one flight with each point once', async () => {
    const wires = [await tcpWire(), await tcpWire()];
    const daemon = await startDaemon(wires.flatMap(({ args }) => args));
    for (const wire of wires) await wire.connected();
    fly(wires, { speed: 10, durationS: 15 });
    await daemon.flights();
    await daemon.stop();
    const [file, ...others] = flightsIn(daemon.out);
    expect(others).toEqual([]);
    expect(file.frequencyHz).toBeCloseTo(5, 1);
    expect(file.extensions.x_recorder.frames_duplicate).toBeGreaterThan(100);
    expect(file.events.filter(({ type }) => type === 'arm')).toHaveLength(1);
  });

  test('a second recorder on the same folder is refused', async () => {
    const { args } = await tcpWire();
    const daemon = await startDaemon(args);
    expect(await daemon.cli('record', ...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Another recorder'),
    });
    expect(await daemon.ask('echo still here')).toBe('still here\n');
  });
});

test('PX4 events become readable over 20% loss, and the next run uses the cache', async () => {
  const simulation = { autopilot: 'px4', camera: true, loss: 0.2, waitS: 60, durationS: 40 };
  const first = await recordSimulator(simulation);
  await first.daemon.logged(/Got the event metadata/);
  await first.daemon.logged(/Got the definition of camera 100/);
  first.flight.speed = 50;
  await first.daemon.flights();
  await first.daemon.stop();

  const second = await recordSimulator({ ...simulation, seed: 2 }, [], { out: first.daemon.out });
  await until(() => second.flight.sentNames.has('COMPONENT_METADATA'));
  second.flight.speed = 50;
  for (const file of await second.daemon.flights(2)) {
    expect(messagesOf(file).join('\n')).toMatch(/armed by|takeoff|landing|return/i);
    expect(messagesOf(file).join('\n')).not.toMatch(/^event \d+/m);
  }
  expect(second.flight.heard.map(({ name }) => name)).not.toContain('FILE_TRANSFER_PROTOCOL');
});

test("with a key, forged, replayed and unsigned frames are rejected, but not a radio's status", async () => {
  const simulation = { signingKey: KEY, waitS: 1, durationS: 600 };
  const { wire, daemon, flight } = await recordSimulator(simulation, ['--signing-key', writeConfig(`${hex(KEY)}\r\n`)]);
  await daemon.vehicle(({ armed }) => armed);
  // The vehicle answers only what is signed with its key.
  await until(() => flight.sentNames.has('AUTOPILOT_VERSION'));
  const signer = (key) => new Signer(key, { linkId: 9 });
  const say = (text, options) => encoder(options).encode('STATUSTEXT', { text });
  const genuine = say('genuine', { signer: signer(KEY) });
  const frames = [
    genuine,
    genuine,
    say('forged', { signer: signer(KEY.toReversed()) }),
    say('unsigned'),
    encoder().encode('HEARTBEAT', { type: 2, autopilot: 3 }),
    encoder().encode('RADIO_STATUS', { rssi: 1 }),
    encoder({ systemId: 51, componentId: 68, version: 1 }).encode('RADIO_STATUS', { rssi: 180, remrssi: 170 }),
  ];
  wire.write(Buffer.concat(frames));
  await until(async () => (await daemon.ask('status telemetry')).includes('180 here, 170 there'));
  expect(await daemon.ask('status telemetry')).toContain('rejected: 3 unsigned, 1 forged, 1 replayed');
  expect((await daemon.stop()).code).toBe(0);
  const [file] = flightsIn(daemon.out);
  expect(file.extensions.x_recorder.end).toBe('interrupted');
  expect(messagesOf(file).filter((text) => /genuine|forged|unsigned/.test(text))).toEqual(['genuine']);
  expect(daemon.log().filter(({ msg }) => msg.startsWith('Rejecting'))).toHaveLength(3);
});

test('the configuration gives the meta of each system, and on_flight gets the file', async () => {
  const copy = join(tempFolder(), 'copy.mfx');
  const config = writeConfig(`on_flight = ["cp", "{file}", "${copy}"]
    [meta]
    pilot_id = "from file"
    drone_id = "any"
    contact = "Zoë"
    [system.7]
    drone_id = "seven"`);
  const env = { MFX_RECORDER_META_PILOT_ID: 'from variable' };
  const { daemon } = await recordSimulator({ ...FAST, systemId: 7 }, ['--config', config], { env });
  const [file] = await daemon.flights();
  expect(file.meta).toMatchObject({ drone_id: 'seven', pilot_id: 'from variable', contact: 'Zoë' });
  await daemon.logged(/on_flight is done/);
  expect(readFileSync(copy)).toEqual(readFileSync(file.path));
});

test.each([
  [() => [], 'No link is given'],
  [() => ['--config', writeConfig('pasive = true')], 'Did you mean "passive"?'],
  [() => ['--config', writeConfig('baud = "fast"')], 'baud in'],
  [() => ['--config', join(tempFolder(), 'none.toml')], 'Cannot read the configuration'],
  [() => ['--port', join(tempFolder(), 'tty'), '--signing-key', writeConfig('secret')], 'Cannot use the signing key'],
  [() => ['--passive=yes'], '--passive takes no value'],
])('wrong settings are exit 2, and make no folder: %#', async (args, message) => {
  const out = join(tempFolder(), 'out');
  expect(await run([...args(), '--out', out])).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(out)).toBe(false);
});

test('a terminal gets a readable log, and Ctrl-S there does not stop the recording', async () => {
  const [wire, out] = [await tcpWire(), tempFolder()];
  const terminal = await inTerminal([...wire.args, '--out', out]);
  await until(() => /\[\d\d:\d\d:\d\d\].*INFO.*Recording tcp/.test(terminal.screen()));
  await wire.connected();
  await terminal.type('\x13');
  fly(wire, FAST);
  await until(() => flightsIn(out).length > 0);
  await terminal.type('\x11', 'Wrote ');
  await terminal.type('\x03');
  expect(await terminal.done).toBe(0);
});
