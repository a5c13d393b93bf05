import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { run, start, tempFolder, until } from '../support/cli.js';
import { attitudes, encoder, hex, records } from '../support/mavlink.js';

const HOSTILE = 'a\x1b[2J\u009b1m\n\u202eb';
const sender = encoder({ systemId: 7 });
const frames = [
  sender.encode('HEARTBEAT', { type: 2, autopilot: 3, base_mode: 129, system_status: 77 }),
  sender.encode('ATTITUDE', { roll: 0.1, pitch: Number.NaN }),
  sender.encode('SYSTEM_TIME', { time_unix_usec: 2n ** 64n - 1n }),
  sender.encode('STATUSTEXT', { text: HOSTILE }),
];
const tlog = Buffer.concat(records(frames));
const long = Buffer.concat(records(attitudes(40_000)));

const dump = (...flags) => run(['dump', '-', ...flags], { input: tlog });
const lines = ({ stdout }) => stdout.trimEnd().split('\n');
const names = (result) => lines(result).map((line) => line.split(' ')[2]);

function saved(content) {
  const path = join(tempFolder(), 'capture');
  writeFileSync(path, content);
  return path;
}

describe('dump', () => {
  it('prints a line a message, with enum names and units', async () => {
    const [heartbeat, attitude] = lines(await run(['dump', saved(tlog)]));
    expect(heartbeat).toBe(
      '2024-05-06T07:08:09.000Z 7/1 HEARTBEAT custom_mode=0, type=QUADROTOR, autopilot=ARDUPILOTMEGA, ' +
        'base_mode=SAFETY_ARMED|CUSTOM_MODE_ENABLED, system_status=77, mavlink_version=0',
    );
    expect(attitude).toContain('roll=0.1 rad, pitch=NaN rad');
  });

  it('prints JSON lines that keep every value', async () => {
    expect(lines(await dump('--json')).map((line) => JSON.parse(line))).toMatchObject([
      { time: '2024-05-06T07:08:09.000Z', system: 7, component: 1, sequence: 0, id: 0, name: 'HEARTBEAT' },
      { fields: { roll: 0.1, pitch: null } },
      { fields: { time_unix_usec: '18446744073709551615' } },
      { fields: { text: HOSTILE } },
    ]);
  });

  it.each([[[]], [['--json']]])('lets no text drive a terminal, with flags %j', async (flags) => {
    const result = await dump(...flags);
    expect(lines(result)).toHaveLength(4);
    expect(result.stdout).toMatch(/^[ -~\n]+$/);
  });

  it('filters by names in any case and by ids, HEARTBEAT too', async () => {
    expect(names(await dump('--include', 'attitude,2', '--include', 'StatusText', '--exclude', '253'))).toEqual([
      'ATTITUDE',
      'SYSTEM_TIME',
    ]);
    expect(names(await dump('--exclude', 'heartbeat'))).toEqual(['ATTITUDE', 'SYSTEM_TIME', 'STATUSTEXT']);
  });

  it('shows a raw stream without times, and what the dialect lacks as bytes', async () => {
    const result = await run(['dump', '-', '--dialect', 'minimal'], { input: Buffer.concat(frames) });
    expect(lines(result)[1]).toBe(`- 7/1 UNKNOWN_30 frame=${hex(frames[1])}`);
  });

  it('prints what there is of a damaged capture, and fails', async () => {
    const result = await run(['dump', saved(gzipSync(tlog).subarray(0, -4))]);
    expect([result.code, lines(result).length]).toEqual([1, 4]);
    expect(result.stderr).toMatch(/cut short/);
  });

  it('prints all of a capture that is longer than a pipe holds', async () => {
    expect(lines(await run(['dump', saved(long)]))).toHaveLength(40_000);
  });

  it('ends quietly on a closed pipe', async () => {
    const { child, done } = start(['dump', saved(long)]);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await done).toMatchObject({ code: 0, stderr: '' });
  });

  it('listens to a link without sending a byte, until it is stopped', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { child, output, done } = start(['dump', '--source', `tcp:127.0.0.1:${server.address().port}`]);
    const [socket] = await once(server, 'connection');
    const closed = once(socket.resume(), 'close');
    socket.write(Buffer.concat(frames));
    await until(() => output.stdout.includes('STATUSTEXT'));
    child.kill('SIGINT');
    await closed;
    expect([(await done).code, lines(output).length, socket.bytesRead]).toEqual([0, 4, 0]);
  });

  it.each([
    [[], /either a capture/],
    [['-', '--include', 'atitude'], /no message "atitude". Did you mean "ATTITUDE"\?/],
    [['-', '--dialect', 'nope'], /no dialect nope/],
    [['--source', 'nowhere'], /not of a known form/],
  ])('takes %j for wrong usage', async (args, reason) => {
    expect(await run(['dump', ...args])).toMatchObject({ code: 2, stderr: expect.stringMatching(reason) });
  });
});
