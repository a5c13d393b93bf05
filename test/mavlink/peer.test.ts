import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import {
  common,
  MavLinkPacketParser,
  MavLinkPacketSplitter,
  MavLinkProtocolV1,
  MavLinkProtocolV2,
  minimal,
} from 'node-mavlink';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Parser, Signer } from '../../src/mavlink/index.js';
import { until } from '../support/cli.js';
import { dialect, encoder, KEY } from '../support/mavlink.js';

/** Sends each frame over loopback UDP, to a socket that hands it to `receive`. */
async function overUdp(frames, receive) {
  const [from, to] = [createSocket('udp4'), createSocket('udp4')];
  onTestFinished(() => void [from.close(), to.close()]);
  await once(to.on('message', receive).bind(0, '127.0.0.1'), 'listening');
  for (const frame of frames) from.send(frame, to.address().port, '127.0.0.1');
}

describe('with node-mavlink as the peer', () => {
  it('our frames are understood, and our signature accepted', async () => {
    const packets = [];
    const splitter = new MavLinkPacketSplitter();
    splitter.pipe(new MavLinkPacketParser()).on('data', (packet) => packets.push(packet));
    const frames = [
      encoder({ version: 1, systemId: 7 }).encode('HEARTBEAT', { type: 2, custom_mode: 70_000 }),
      encoder().encode('GLOBAL_POSITION_INT', { time_boot_ms: 5, lat: -337_000_001, lon: 1 }),
      encoder({ signer: new Signer(KEY) }).encode('SYSTEM_TIME', { time_unix_usec: 2n ** 60n + 1n }),
    ];
    await overUdp(frames, (bytes) => splitter.write(bytes));
    await until(() => packets.length === 3);

    const types = [minimal.Heartbeat, common.GlobalPositionInt, common.SystemTime];
    expect(packets.map((packet, i) => packet.protocol.data(packet.payload, types[i]))).toMatchObject([
      { type: 2, customMode: 70_000 },
      { timeBootMs: 5, lat: -337_000_001, lon: 1, hdg: 0 },
      { timeUnixUsec: 2n ** 60n + 1n },
    ]);
    expect([packets[0].header.sysid, packets[2].signature.matches(Buffer.from(KEY))]).toEqual([7, true]);
  });

  it('its frames are understood, and its signature accepted', async () => {
    const frames = [];
    const parser = new Parser(dialect, (frame) => frames.push(frame.clone()));
    const signing = new MavLinkProtocolV2(3, 4, MavLinkProtocolV2.IFLAG_SIGNED);
    const text = Object.assign(new common.StatusText(), { severity: 4, text: 'from the other side' });
    const sent = [
      new MavLinkProtocolV1(3, 4).serialize(Object.assign(new common.Attitude(), { roll: -0.5 }), 8),
      new MavLinkProtocolV2(3, 4).serialize(text, 9),
      signing.sign(signing.serialize(Object.assign(new minimal.Heartbeat(), { type: 6 }), 10), 1, Buffer.from(KEY)),
    ];
    await overUdp(sent, (bytes) => parser.push(bytes));
    await until(() => frames.length === 3);

    expect(frames).toMatchObject([8, 9, 10].map((sequence) => ({ systemId: 3, componentId: 4, sequence })));
    expect(frames.map((frame) => frame.decode())).toMatchObject([{ roll: -0.5 }, { text: text.text }, { type: 6 }]);
    expect(new Signer(KEY, { timestamp: 0 }).check(frames[2])).toBe('ok');
  });
});
