import { describe, expect, it } from 'vitest';
import { loadDialect, Parser } from '../../src/mavlink/index.js';
import { attitudes, cut, dialect, encoder, hex, parse } from '../support/mavlink.js';

const heartbeat = encoder().encode('HEARTBEAT', { type: 2 });
const text = encoder({ version: 1 }).encode('STATUSTEXT', { text: 'hello' });
const [attitude, second] = attitudes(2);
const names = (chunks, options) => parse(chunks, options).frames.map((frame) => frame.name);

describe('Parser', () => {
  it('delivers each frame of either version with its last byte, when fed a byte at a time', () => {
    const seen = [];
    let fed = 0;
    const parser = new Parser(dialect, (frame) => seen.push([frame.name, frame.version, fed]));
    for (const byte of cut(Buffer.concat([heartbeat, text]), [1])) {
      fed++;
      parser.push(byte);
    }
    expect(seen).toEqual([
      ['HEARTBEAT', 2, heartbeat.length],
      ['STATUSTEXT', 1, heartbeat.length + text.length],
    ]);
  });

  it('takes a chunk that is larger than its buffer', () => {
    const frames = attitudes(2000);
    expect(parse([Buffer.concat(frames)]).hexes).toEqual(frames.map(hex));
  });

  it('reads the zeros that were left off, even inside a field', () => {
    const [frame] = parse([encoder().encode('GLOBAL_POSITION_INT', { time_boot_ms: 7, lat: 0x030201 })]).frames;
    expect(frame.bytes[1]).toBe(7);
    expect(frame.decode()).toMatchObject({ time_boot_ms: 7, lat: 0x030201, lon: 0, hdg: 0 });
    expect([frame.i32(4), frame.u16(6), frame.u8(7), frame.f32(8)]).toEqual([0x030201, 3, 0, 0]);
    expect(frame.get('no_such_field')).toBeUndefined();
  });

  it('filters by name or id, but never HEARTBEAT', () => {
    const all = [heartbeat, text, attitude];
    expect(names(all, { include: ['ATTITUDE'] })).toEqual(['HEARTBEAT', 'ATTITUDE']);
    expect(names(all, { exclude: [30, 'HEARTBEAT'] })).toEqual(['HEARTBEAT', 'STATUSTEXT']);
    expect(parse(all, { include: [] }).stats.frames).toBe(3);
    expect(() => names(all, { include: ['ATITUDE'] })).toThrow(/no message ATITUDE/);
  });

  it('counts frames, checksum failures and skipped bytes', () => {
    const damaged = Buffer.from(attitude);
    damaged[12] ^= 1;
    expect(parse([Buffer.from('junk'), damaged, second]).stats).toEqual({
      frames: 1,
      crcFailures: 1,
      unknownIds: 0,
      skippedBytes: 4 + damaged.length,
    });
  });

  it('counts a message that the dialect lacks, and delivers it on request', () => {
    const minimal = loadDialect('minimal');
    const plain = parse([attitude, heartbeat], {}, minimal);
    expect(plain.hexes).toEqual([hex(heartbeat)]);
    expect(plain.stats).toMatchObject({ frames: 1, unknownIds: 1, skippedBytes: 0 });
    const [unknown] = parse([attitude], { unknown: true }, minimal).frames;
    expect([unknown.messageId, unknown.name, unknown.decode()]).toEqual([30, undefined, {}]);
  });

  it('drops a frame with an incompatibility flag that it does not know', () => {
    const flagged = Buffer.from(attitude);
    flagged[2] = 2;
    expect(parse([flagged, second])).toMatchObject({ hexes: [hex(second)], stats: { crcFailures: 0 } });
  });

  describe('behind a false start byte', () => {
    const falseStart = Buffer.from([0xfd, 250, 0, 0, 0, 1, 1, 30, 0, 0]);

    it.each(['end', 'skipFalseStart'])('%s releases the frames that were held back', (release) => {
      const seen = [];
      const parser = new Parser(dialect, (frame) => seen.push(hex(frame.bytes)));
      parser.push(Buffer.concat([falseStart, attitude, falseStart, second]));
      expect(seen).toEqual([]);
      parser[release]();
      expect(seen).toEqual([attitude, second].map(hex));
      expect(parser.stats.skippedBytes).toBe(2 * falseStart.length);
    });

    it('skipFalseStart keeps a frame that is only unfinished', () => {
      const parser = new Parser(dialect, () => {});
      parser.push(attitude.subarray(0, 20));
      parser.skipFalseStart();
      parser.push(attitude.subarray(20));
      expect(parser.stats).toMatchObject({ frames: 1, skippedBytes: 0 });
    });
  });

  it('does not repeat a frame whose handler threw', () => {
    const seen = [];
    const parser = new Parser(dialect, (frame) => {
      if (seen.push(frame.sequence) === 1) throw new Error('handler');
    });
    expect(() => parser.push(Buffer.concat([attitude, second]))).toThrow('handler');
    parser.end();
    expect(seen).toEqual([0, 1]);
  });
});
