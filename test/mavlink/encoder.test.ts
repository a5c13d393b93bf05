import { describe, expect, it } from 'vitest';
import { MavlinkError, Signer } from '../../src/mavlink/index.js';
import { attitudes, encoder, KEY, parse } from '../support/mavlink.js';

describe('Encoder', () => {
  it('lays out the header of each version', () => {
    const options = { systemId: 7, componentId: 9, sequence: 5 };
    const v1 = encoder({ ...options, version: 1 }).encode('MISSION_ITEM_REACHED', { seq: 3 });
    const v2 = encoder(options).encode('CURRENT_EVENT_SEQUENCE', { sequence: 3 });
    expect([...v1.subarray(0, -2)]).toEqual([0xfe, 2, 5, 7, 9, 46, 3, 0]);
    expect([...v2.subarray(0, -2)]).toEqual([0xfd, 1, 0, 0, 5, 7, 9, 0x9b, 1, 0, 3]);
  });

  it('keeps one byte of a payload of zeros', () => {
    expect(encoder().encode('ATTITUDE')[1]).toBe(1);
  });

  it('leaves extensions out of MAVLink 1', () => {
    const [frame] = parse([encoder({ version: 1 }).encode('STATUSTEXT', { text: 'grüß', id: 4 })]).frames;
    expect(frame.decode()).toMatchObject({ text: 'grüß', id: 0 });
  });

  it('wraps the sequence number', () => {
    expect(parse(attitudes(3, { sequence: 254 })).frames.map((frame) => frame.sequence)).toEqual([254, 255, 0]);
  });

  it('leaves nothing of a refused message in the next', () => {
    const sender = encoder();
    expect(() => sender.encode('HEARTBEAT', { custom_mode: 77, type: 256 })).toThrow();
    expect(sender.encode('HEARTBEAT', { type: 1 })).toEqual(encoder().encode('HEARTBEAT', { type: 1 }));
  });

  it.each([
    ['NOPE', {}, /no message NOPE/],
    ['HEARTBEAT', { kind: 1 }, /no field kind/],
    ['HEARTBEAT', { type: 256 }, /HEARTBEAT\.type \(uint8_t\).*range/],
    ['HEARTBEAT', { type: -1 }, /range/],
    ['HEARTBEAT', { type: 1.5 }, /not a whole number/],
    ['HEARTBEAT', { type: '2' }, /takes numbers/],
    ['HEARTBEAT', { type: null }, /takes numbers/],
    ['ATTITUDE', { roll: 'level' }, /takes numbers/],
    ['STATUSTEXT', { text: 'x'.repeat(51) }, /holds 50, not 51/],
    ['SYSTEM_TIME', { time_unix_usec: 2n ** 64n }, /range/],
  ])('refuses %s with %o', (name, values, message) => {
    expect(() => encoder().encode(name, values)).toThrow(message);
    expect(() => encoder().encode(name, values)).toThrow(MavlinkError);
  });

  it('refuses what a header cannot hold', () => {
    expect(() => encoder({ systemId: 256 })).toThrow(/systemId/);
    expect(() => encoder({ version: 1, signer: new Signer(KEY) })).toThrow(/version 2/);
    expect(() => encoder({ version: 1 }).encode('EVENT')).toThrow(/needs version 2/);
  });
});
