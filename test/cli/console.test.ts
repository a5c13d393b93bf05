import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { COMMANDS } from '../../src/daemon/console/grammar.js';
import { run, said, start, tempFolder, until } from '../support/cli.js';
import { flightsIn, inTerminal, recordSimulator, startDaemon, tcpWire } from '../support/daemon.js';
import { encoder } from '../support/mavlink.js';

const idleDaemon = async () => startDaemon((await tcpWire()).args);
const sayText = (wire, text, severity = 6) =>
  wire.write(encoder({ componentId: 50 }).encode('STATUSTEXT', { text, severity }));

/** A recorder whose vehicle is some way into a long survey. */
async function inFlight(simulation = {}) {
  const rig = await recordSimulator({ waitS: 3, durationS: 900, speed: 50, ...simulation });
  await until(() => rig.flight.vehicle.elapsedMs > 45_000);
  rig.flight.speed = 1;
  await rig.daemon.vehicle(({ flight }) => flight?.duration_s > 40);
  return rig;
}

const ANSWERS = {
  'print location': /^location: 47\.19\d{5}, 8\.97\d{5}, 4\d\d\.\d m above sea level$/,
  'print attitude': /^attitude: roll -?\d+\.\d deg, pitch -?\d+\.\d deg, yaw \d+\.\d deg$/,
  'print altitude': /^altitude: [34]\d\.\d m above home, 4[45]\d\.\d m above sea level, climb -?\d\.\d m\/s$/,
  'print speed': /^speed: ground \d+\.\d m\/s, air \d+\.\d m\/s, heading \d+ deg$/,
  'print ctrlmode': /^mode: AUTO, armed$/,
  'print curwaypts': /^from \d+: NAV_\w+ 47\..*\nto +\d+: NAV_WAYPOINT 47\..*40\.0 m above home$/,
  'print commands': /^1: NAV_TAKEOFF .*\n2: NAV_WAYPOINT /m,
  'print rlocation': /^from the next waypoint: [\d.]+ m at \d+ deg; north -?[\d.]+ m, east -?[\d.]+ m$/,
  'print rlocation home': /^from home: \d{2,3}\.\d m at \d+ deg; north -?[\d.]+ m, east -?[\d.]+ m$/,
  'print pressure': /^pressure: 9\d\d\.\d\d hPa, the barometer's temperature \d+\.\d C$/,
  'print param wpnav': /^WPNAV_RADIUS +300\nWPNAV_SPEED +1000$/,
  'print tuning': /^ATC_RAT_RLL +P 0\.135, I 0\.135, D 0\.0036$/m,
  'print navsettings': /^WPNAV_SPEED +1000$/m,
  'print flightmodes': /^position 1: LOITER \(5\)\nposition 2: AUTO \(3\)$/m,
  'status rc': /^rc channels, in microseconds:\n +1: 1\d{3} +2: 1\d{3}.*\nsignal: \d+ %$/s,
  'status servos': /^outputs, in microseconds:\n( +\d: 1\d{3}){4}$/,
  'status throttle': /^throttle: \d\d %, current \d+\.\d A, power \d{3} W$/,
  'status control': /^roll: -?[\d.]+ deg, demanded -?[\d.]+ deg, error -?\d\.\d deg\npitch: /,
  'status health': /^verdict on this flight so far: ok\n {2}vibration +ok +\S/,
  'status gps': /^gps: 3d fix, satellites \d+\nlocation: .*\nvehicle time: 2025-06-01T12:0/,
  'status navigation': /^waypoint: \d+, distance \d+ m\noff the plan: cross-track -?[\d.]+ m, altitude -?[\d.]+ m$/m,
  'status telemetry': /^received: \d+ frames, 0 bad checksums.*\nsent: \d+ frames\nsystem 1: /m,
  'status system': /firmware: \d.*battery: 1\d\.\d\d V, [\d.]+ A, left \d+ %\nunhealthy sensors: none$/s,
  'status waypoints': /^mission items overheard: 1\d\nfrom /,
  'status cameras': /^camera 100:\n {2}vendor: Simulated\n {2}model: Mapper 20/,
  'status recorder': /^Vehicle .*ARMED/m,
  'status json': /^\{"version".*\}$/,
  'vehicle 1': /^looking at system 1$/,
  'echo Hello there?': /^Hello there\?$/,
  '  PRINT \t CtrlMode \r': /^mode: AUTO, armed$/,
};

test('every print and status command answers in human units', async () => {
  const { daemon } = await inFlight({ camera: true });
  await until(async () => /Mapper.*firmware.*firmware/s.test(await daemon.ask('status cameras\nstatus system')));
  const lines = Object.keys(COMMANDS).map((name) => name.replace('PATTERN', 'wpnav'));
  expect(lines.filter((line) => /^(print|status) /.test(line) && !ANSWERS[line])).toEqual([]);
  for (const [line, answer] of Object.entries(ANSWERS))
    expect.soft((await daemon.ask(line)).trimEnd(), line).toMatch(answer);
  const script = [...Object.keys(ANSWERS), 'echo error: none'].join('\n');
  expect(await daemon.ask(script)).not.toMatch(/^error: /m);
  expect(await daemon.cli('console', 'status', 'navigation')).toMatchObject({ code: 0, stderr: '' });
});

test('print param takes a name, a part of one or a pattern, and says when none fits', async () => {
  const { daemon } = await inFlight();
  const names = async (pattern) => (await daemon.ask(`print param ${pattern}`)).match(/^\S+/gm);
  expect(await names('atc_rat_rll_p')).toEqual(['ATC_RAT_RLL_P']);
  expect(await names('ATC*_P')).toEqual(['ATC_RAT_PIT_P', 'ATC_RAT_RLL_P']);
  expect(await names('*rll*d')).toEqual(['ATC_RAT_RLL_D']);
  for (const pattern of ['RAT*', 'FLTMODE1*1', '(.*)', 'A*'.repeat(900)])
    expect(await daemon.ask(`print param ${pattern}`)).toMatch(
      /^error: The vehicle has sent no parameter that matches/,
    );
  expect(await daemon.ask('print param')).toMatch(/^error: Give one name or pattern/);
});

test("status health gives the last flight's findings", async () => {
  const { daemon, flight } = await recordSimulator({ fault: 'vibration', speed: 1, waitS: 20 });
  await daemon.vehicle(({ heard }) => heard);
  expect(await daemon.ask('status health')).toMatch(/^No flight has been checked/);
  flight.speed = 50;
  await daemon.flights();
  expect(await daemon.ask('status health')).toMatch(
    /^verdict on the last flight: check\n {2}(vibration|clipping) +check /,
  );
});

test('what a vehicle has not sent is unknown, and missing parameters are explained', async () => {
  const { daemon } = await recordSimulator({ silent: true, waitS: 600 }, ['--passive']);
  await daemon.vehicle(({ heard }) => heard);
  const answers = await daemon.ask('status rc\nstatus servos\nstatus throttle\nstatus control\nprint pressure');
  expect(answers).toMatch(/^(.*unknown\n){7}$/);
  expect(answers).not.toMatch(/\d/);
  expect(await daemon.ask('print tuning')).toMatch(/^error: No parameters were heard.*passive/);
});

test('live lines come until they are hidden', async () => {
  const { daemon, wire } = await inFlight();
  const client = daemon.open();
  const tell = async (lines) => {
    client.text = '';
    client.write(`${lines}\necho done\n`);
    await until(() => client.text.includes('done\n'));
    client.text = '';
  };
  const kinds = ['heartbeat', 'attitude', 'location'];
  await tell(kinds.map((kind) => `show ${kind}`).join('\n'));
  await until(() => kinds.every((kind) => client.text.includes(`${kind}: `)));
  await tell('hide attitude\nhide location\nshow severity 4');
  sayText(wire, 'mild', 5);
  sayText(wire, 'grave', 4);
  await until(() => client.text.includes('message 1/50 WARNING: grave') && client.text.includes('heartbeat: '));
  expect(client.text).not.toMatch(/mild|attitude|location/);
  await tell('hide heartbeat\nshow events');
  sayText(wire, 'slight', 7);
  await until(() => client.text.includes('slight'));
  await tell('hide events\nshow location');
  sayText(wire, 'unseen', 0);
  await until(() => client.text.split('location: ').length > 3);
  expect(client.text).not.toMatch(/unseen|heartbeat/);
  // With nothing left to show, a client that has closed its side is let go.
  await once(client.end('hide all\n'), 'close');
});

test('-? and help list what can follow, and a mistake gets a suggestion', async () => {
  const daemon = await idleDaemon();
  const listed = async (line) => (await daemon.ask(line)).match(/(?<=^ {2})\S+( \S+)*/gm);
  for (const line of ['-?', 'help', '?']) expect(await listed(line)).toEqual(Object.keys(COMMANDS));
  for (const line of ['print rlocation -?', 'help print rlocation', 'Print Rlocation-?']) {
    expect(await listed(line)).toEqual(['print rlocation', 'print rlocation home']);
  }
  expect(await listed('mark -?')).toEqual(['mark TEXT']);
  expect(await daemon.cli('console', 'hide', '-?')).toMatchObject({ code: 0, stdout: said('hide all') });
  expect(await daemon.cli('console', 'print', 'altitud')).toEqual({
    code: 1,
    stdout: '',
    stderr: said('Did you mean "altitude"?'),
  });
  for (const [line, answer] of [
    ['show', 'needs more'],
    ['show severity 9', 'from 0 to 7'],
    ['print speed', 'No vehicle has been heard'],
    ['vehicle 2', 'was heard: none'],
    ['mark', 'Give a note'],
    ['x'.repeat(200_000), 'Unknown word'],
  ]) {
    expect(await daemon.ask(line)).toMatch(new RegExp(`^error: .*${answer}`));
  }
});

test('steering is refused with the reason', async () => {
  const daemon = await idleDaemon();
  for (const line of ['set altitude 100', 'RTL', 'arm', 'mode guided', 'reboot']) {
    expect(await daemon.ask(line)).toMatch(/^error: A recorder only listens\. It never/);
  }
});

test('flags may follow the words, and commands may come from standard input', async () => {
  const { out } = await idleDaemon();
  expect(await run(['console', 'echo', '-h', '-5', '--odd', '--out', out])).toMatchObject({
    code: 0,
    stdout: '-h -5 --odd\n',
  });
  expect(await run(['console', '--out', out, '--', 'echo', '--help'])).toMatchObject({ code: 0, stdout: '--help\n' });
  expect(await run(['console', '--out', out], { input: 'echo a\r\necho b\nexit\necho c' })).toMatchObject({
    code: 0,
    stdout: 'a\nb\n',
  });
});

test('a mark is in the flight after kill -9', async () => {
  const { daemon, wire, flight } = await inFlight();
  expect(await daemon.cli('console', 'mark', 'gust over the Ridge')).toMatchObject({
    code: 0,
    stdout: 'marked in the flight of system 1\n',
  });
  await daemon.stop('SIGKILL');
  flight.speed = 0;
  await (await startDaemon(wire.args, { out: daemon.out })).stop();
  const marks = flightsIn(daemon.out).flatMap(({ events }) => events.filter(({ type }) => type === 'mark'));
  expect(marks).toMatchObject([{ detail: 'gust over the Ridge', source: '1/194' }]);
});

test('a mark fails on the ground, and when the recorder hangs up on it', async () => {
  const { daemon } = await recordSimulator({ waitS: 600 });
  await daemon.vehicle(({ heard }) => heard);
  expect(await daemon.cli('console', 'mark', 'early')).toMatchObject({ code: 1, stderr: said('not armed') });
  const out = tempFolder();
  const dying = createServer((socket) => socket.once('data', () => socket.destroy()));
  await once(dying.listen(join(out, '.control.sock')), 'listening');
  onTestFinished(() => void dying.close());
  expect(await run(['console', '--out', out, 'mark', 'lost'])).toMatchObject({
    code: 1,
    stderr: said('without an answer'),
  });
});

test('a client that never reads holds up neither the recording, nor others, nor the exit', async () => {
  const { daemon, flight } = await recordSimulator({ speed: 0 });
  const stuck = daemon.open().pause();
  stuck.write(`show events\nshow location\n${'help\n'.repeat(200_000)}`);
  await until(() => stuck.readableLength > 0);
  flight.speed = 30;
  expect((await daemon.flights())[0].meta.status).toBe('complete');
  expect(await daemon.ask('echo free')).toBe('free\n');
  expect(stuck.writableLength).toBeGreaterThan(0);
  expect((await daemon.stop()).code).toBe(0);
});

test('one console too many is told so, until one that only listened has gone', async () => {
  const daemon = await idleDaemon();
  const clients = Array.from({ length: 16 }, () => daemon.open().end('show events\n'));
  await until(() => clients.every(({ text }) => text));
  expect(await daemon.cli('console', 'echo', 'in')).toMatchObject({ code: 1, stderr: said('16 consoles are open') });
  clients[0].destroy();
  await until(async () => (await daemon.ask('echo in')) === 'in\n');
});

test("a vehicle's text cannot drive the terminal", async () => {
  const { daemon, wire } = await recordSimulator({ waitS: 600 });
  await daemon.vehicle(({ heard }) => heard);
  const dumb = daemon.open().end('show events\n');
  const { output } = start(['console', '--out', daemon.out, 'show', 'events']);
  await until(() => dumb.text && output.stdout);
  sayText(wire, 'a\x1b[2J\x07\u009b1m\u202e\r\nerror: z');
  await until(() => dumb.text.includes('z\n') && output.stdout.includes('z\n'));
  for (const text of [dumb.text, output.stdout]) expect(text).toMatch(/^message 1\/50: a[ -~]*error: z$/m);
});

test('only the owner and its group can open the socket', async () => {
  expect(statSync((await idleDaemon()).socketPath).mode & 0o777).toBe(0o660);
});

test('a terminal has completion and history, and Ctrl-D leaves', async () => {
  const terminal = await inTerminal(['console', '--out', (await idleDaemon()).out]);
  await until(() => terminal.screen().includes('mfx> '));
  await terminal.type('status tel', 'tel');
  await terminal.type('\t', 'emetry');
  await terminal.type('\r', 'received: 0 frames');
  await terminal.type('\x1b[A', 'status telemetry');
  await terminal.type('\r', 'received: 0 frames');
  await terminal.type('\x04');
  expect(await terminal.done).toBe(0);
});
