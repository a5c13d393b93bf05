import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Parser, Signer } from '../../src/mavlink/index.js';
import { run, start, tempFolder, until } from '../support/cli.js';
import { dialect, encoder, hex, KEY, parse, parseCapture } from '../support/mavlink.js';
import { changes } from '../support/sim.js';

const simulate = (line, ...more) => run(['simulate', ...line.split(' ').filter(Boolean), ...more]);
const armings = (frames) => changes(frames.filter((f) => f.name === 'HEARTBEAT').map((f) => f.get('base_mode') >= 128));

function collector() {
  const frames = [];
  const parser = new Parser(dialect, (frame) => frames.push(frame.clone()));
  return { frames, push: (bytes) => parser.push(bytes) };
}

async function udpSocket() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  return socket;
}

describe('simulate --output', () => {
  it('writes the same .tlog for the same flags, and tells its phases', async () => {
    const paths = ['a', 'b'].map((name) => join(tempFolder(), `${name}.tlog`));
    const flags = '--vehicle plane --autopilot px4 --camera --system-id 7 --loss 0.1 --start-time 2026-05-04T09:30:00';
    const zones = ['UTC', 'Asia/Tokyo'];
    const [result] = await Promise.all(
      paths.map((path, i) => run(['simulate', ...flags.split(' '), '--output', path], { env: { TZ: zones[i] } })),
    );
    expect(result).toMatchObject({ code: 0, stdout: '', stderr: expect.stringMatching(/armed.*landing.*disarmed/s) });
    const [first, second] = paths.map((path) => readFileSync(path));
    expect(first.equals(second)).toBe(true);
    const { format, times, stats, hexes } = parseCapture([first]);
    expect([format, stats.skippedBytes, times[0]]).toEqual(['tlog', 0, Date.parse('2026-05-04T09:30:00.020Z')]);
    const heartbeat = parse(hexes.map((text) => Buffer.from(text, 'hex'))).frames.find((f) => f.name === 'HEARTBEAT');
    expect([heartbeat.systemId, heartbeat.decode()]).toMatchObject([7, { type: 1, autopilot: 12 }]);
  });

  it('fails with a remedy when the file cannot be written', async () => {
    const result = await simulate('--output', join(tempFolder(), 'missing', 'a.tlog'));
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/Cannot write .*folder that exists/) });
  });
});

describe('simulate --to', () => {
  it('flies to a TCP server, and ends by itself', async () => {
    const { frames, push } = collector();
    const server = createServer((socket) => socket.on('data', push).on('error', () => {})).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const result = await simulate(`--to tcp:127.0.0.1:${server.address().port} --speed 50 --duration 10 --flights 2`);
    expect(result.code).toBe(0);
    await until(() => armings(frames).length === 5);
    expect(armings(frames)).toEqual([false, true, false, true, false]);
  });

  it('answers a signed request over UDP, however fast its clock runs', async () => {
    const [{ frames, push }, socket] = [collector(), await udpSocket()];
    onTestFinished(() => void socket.close());
    const key = join(tempFolder(), 'key');
    writeFileSync(key, hex(KEY));
    const sender = encoder({ componentId: 191, signer: new Signer(KEY) });
    socket.on('message', (bytes, { port }) => {
      push(bytes);
      // By then the vehicle's clock is minutes ahead of ours.
      if (frames.length < 200) return;
      socket.send(sender.encode('COMMAND_LONG', { target_system: 1, command: 512, param1: 148 }), port, '127.0.0.1');
    });
    const to = `udpout:127.0.0.1:${socket.address().port}`;
    start(['simulate', '--to', to, '--silent', '--speed', '300', '--wait', '100000', '--signing-key', key]);
    const reply = await until(() => frames.find((frame) => frame.name === 'AUTOPILOT_VERSION'));
    expect(new Signer(KEY).check(reply)).toBe('ok');
  });

  it('says when its address is taken, and does not fly without a peer', async () => {
    const socket = await udpSocket();
    onTestFinished(() => void socket.close());
    const { output } = start(['simulate', '--to', `udpin:127.0.0.1:${socket.address().port}`, '--speed', '1000']);
    await until(() => output.stderr.trim().split('\n').length > 1);
    expect(output.stderr).toMatch(/in use/);
    expect(output.stderr).not.toMatch(/armed/);
  });
});

it.each([
  ['', /either --to SOURCE.*or --output/],
  ['--to nowhere --output FILE', /either --to/],
  ['--to nowhere', /not of a known form/],
  ['--output FILE --loss 20', /--loss cannot be 20. Give a number from 0 to 1/],
  ['--output FILE --flights 1.5', /whole number/],
  ['--output FILE --start-time 2026-02-30', /--start-time cannot be/],
  ['--output FILE --start-time yesterday', /like 2026-/],
  ['--output FILE --signing-key FILE', /signing key .*no such file/],
])('simulate %s is wrong usage', async (line, reason) => {
  const result = await simulate(line.replaceAll('FILE', join(tempFolder(), 'file')));
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(reason) });
});
