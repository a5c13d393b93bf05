import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readCapture } from '../../src/mavlink/index.js';
import { tlogRecord } from '../../src/mavlink/tlog.js';
import { Random } from '../../src/sim/random.js';
import { tempFolder } from '../support/cli.js';
import { attitudes, cut, dialect, hex, parseCapture, records, START_MS } from '../support/mavlink.js';

const frames = attitudes(50);
const big = records(frames);
const little = big.map((record) => Buffer.concat([Buffer.from(record.subarray(0, 8)).reverse(), record.subarray(8)]));
const whole = { format: 'tlog', hexes: frames.map(hex), times: frames.map((_, i) => START_MS + i * 100) };
const tlog = Buffer.concat(big);

function randomBytes(length) {
  const random = new Random(1, 'bytes');
  return Buffer.alloc(length).map(() => random.fraction() * 256);
}

describe.each([
  ['big-endian', big],
  ['little-endian', little],
])('a %s .tlog', (_, good) => {
  it('gives every frame with its time', () => {
    expect(parseCapture(good)).toMatchObject({ ...whole, stats: { frames: 50, skippedBytes: 0 } });
  });

  it('may hold one frame', () => {
    expect(parseCapture([good[0]])).toMatchObject({ format: 'tlog', times: [START_MS] });
  });

  it('loses only the record that is torn, wherever it is torn', () => {
    for (let kept = 0; kept < good[20].length; kept++) {
      const { hexes, times } = parseCapture(good.with(20, good[20].subarray(0, kept)));
      expect([hexes, times], `${kept} bytes kept`).toEqual([
        whole.hexes.toSpliced(20, 1),
        whole.times.toSpliced(20, 1),
      ]);
    }
  });

  it('gives a frame whose stamp is torn the time of the one before', () => {
    for (let lost = 1; lost <= 8; lost++) {
      const result = parseCapture(good.with(20, good[20].subarray(lost)));
      expect(result.hexes).toEqual(whole.hexes);
      expect(Math.abs(result.times[20] - whole.times[20]), `${lost} bytes lost`).toBeLessThanOrEqual(100);
    }
  });

  it.each([1, 2, 4, 8, 24])('may have %i zeros after each stamp', (count) => {
    const padded = good.flatMap((record) => [record.subarray(0, 8), Buffer.alloc(count), record.subarray(8)]);
    expect(parseCapture(padded)).toMatchObject(whole);
    expect(parseCapture([Buffer.from('a title line\n'), ...padded]).times.slice(1)).toEqual(whole.times.slice(1));
  });

  it('may end in zeros, as after a power cut', () => {
    expect(parseCapture([...good, Buffer.alloc(300_000)])).toMatchObject({
      ...whole,
      stats: { skippedBytes: 300_000 },
    });
  });

  it.each([3, 1000, 131_000, 400_000])('may start with %i bytes of junk', (count) => {
    expect(parseCapture([randomBytes(count), ...good])).toMatchObject({ ...whole, stats: { skippedBytes: count } });
  });
});

it('reads the .tlog of a computer whose clock was never set', () => {
  const times = frames.map((_, i) => 65_000 + i * 100);
  expect(parseCapture(frames.map((frame, i) => tlogRecord(frame, times[i])))).toMatchObject({ ...whole, times });
});

describe('a raw stream', () => {
  it.each([1, 50])('of %i frames has no times', (count) => {
    const some = frames.slice(0, count);
    expect(parseCapture(some)).toMatchObject({
      format: 'raw',
      hexes: some.map(hex),
      times: some.map(() => Number.NaN),
    });
  });

  it('is not taken for a .tlog because of what lies between its frames', () => {
    for (const gap of [Buffer.alloc(8), Buffer.from('\r\nradio ok\r\n'), Buffer.from('ok\0\0\0\0\0\0\0\0\0\0')]) {
      expect(parseCapture(frames.flatMap((frame) => [gap, frame]))).toMatchObject({
        format: 'raw',
        hexes: whole.hexes,
      });
    }
  });
});

describe('readCapture', () => {
  async function read(source, options = {}) {
    const hexes = [];
    return { ...(await readCapture(source, dialect, (frame) => hexes.push(hex(frame.bytes)), options)), hexes };
  }

  function saved(content) {
    const path = join(tempFolder(), 'capture');
    writeFileSync(path, content);
    return path;
  }

  const long = attitudes(60_000);
  const longTlog = Buffer.concat(records(long));

  it.each([
    ['plain', longTlog],
    ['gzip', gzipSync(longTlog)],
    ['gzip with trailing zeros', Buffer.concat([gzipSync(longTlog), Buffer.alloc(3_000_000)])],
    ['gzip in two members', Buffer.concat(cut(longTlog, [2_000_000]).map((part) => gzipSync(part)))],
  ])('reads a long file, %s', async (_, content) => {
    const { hexes, damage, format } = await read(saved(content));
    expect([format, damage, hexes.join() === long.map(hex).join()]).toEqual(['tlog', undefined, true]);
  });

  it('gives what there is of gzip that is cut short, and says so', async () => {
    const packed = gzipSync(longTlog);
    const { hexes, damage } = await read(saved(packed.subarray(0, packed.length / 2)));
    expect(damage).toMatch(/cut short/);
    expect(hexes.length).toBeGreaterThan(29_000);
    expect(hexes.at(-1)).toBe(hex(long[hexes.length - 1]));
  });

  it('gives nearly all of gzip whose checksum is wrong, and says so', async () => {
    const { hexes, damage } = await read(saved(Buffer.concat([gzipSync(longTlog).subarray(0, -8), Buffer.alloc(8)])));
    expect(damage).toMatch(/damaged/);
    expect(hexes.length).toBeGreaterThan(58_000);
  });

  it.each([
    ['plain', tlog],
    ['gzip', gzipSync(tlog)],
  ])('reads a %s stream that comes a byte at a time', async (_, content) => {
    expect((await read(Readable.from(cut(content, [1])))).hexes).toEqual(whole.hexes);
  });

  it('reports progress up to the size of the file', async () => {
    const reports = [];
    await read(saved(longTlog), { onProgress: (bytes) => void reports.push(bytes) });
    expect([reports.length > 1, reports.at(-1)]).toEqual([true, longTlog.length]);
  });

  it.each([
    [
      'a DataFlash log',
      Buffer.concat([Buffer.from([0xa3, 0x95, 0x80]), tlog]),
      /capture: it is an ArduPilot DataFlash/,
    ],
    ['a ULog', Buffer.from('ULog\x01\x12\x35\x01'), /PX4 ULog/],
    ['a gzipped ULog', gzipSync('ULog\x01\x12\x35\x01'), /PX4 ULog/],
    ['an empty file', '', /it is empty/],
    ['text', 'no', /holds no MAVLink/],
    ['noise with one chance frame', Buffer.concat([randomBytes(500_000), frames[0]]), /holds no MAVLink/],
  ])('refuses %s', async (_, content, reason) => {
    await expect(read(saved(content))).rejects.toThrow(reason);
  });

  it('says why a path cannot be read', async () => {
    await expect(read(join(tempFolder(), 'gone'))).rejects.toThrow(/gone: there is no such file/);
    await expect(read(tempFolder())).rejects.toThrow(/it is a folder/);
  });

  it("passes on a handler's error", async () => {
    const fail = () => {
      throw new RangeError('handler');
    };
    await expect(readCapture(saved(gzipSync(longTlog)), dialect, fail)).rejects.toThrow(RangeError);
  });
});
