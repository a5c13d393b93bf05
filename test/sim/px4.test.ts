import { describe, expect, it } from 'vitest';
import xzDecompress from 'xz-decompress';
import { mavlinkCrc32 } from '../../src/sim/protocol/crc32.js';
import { xz } from '../../src/sim/protocol/xz.js';
import { bench, changes, download, FTP, ftpClient, only } from '../support/sim.js';

const px4 = (options = {}) => bench({ autopilot: 'px4', ...options });
const EVENTS_PATH = '/etc/extras/all_events.json.xz';

async function unpack(bytes) {
  return Buffer.from(await new Response(new xzDecompress.XzReadableStream(new Blob([bytes]).stream())).arrayBuffer());
}

describe('PX4 events', () => {
  const messages = px4().fly();
  const events = only(messages, 'EVENT');

  it('are numbered through the wrap, after a reset', () => {
    expect(only(messages, 'CURRENT_EVENT_SEQUENCE')[0]).toMatchObject({ sequence: 65524, flags: 1 });
    expect(events.map((event) => event.sequence)).toEqual(events.map((_, i) => (65525 + i) % 65536));
    expect(only(messages, 'CURRENT_EVENT_SEQUENCE').at(-1)).toMatchObject({ sequence: events.length - 12, flags: 0 });
    expect(events.length).toBeGreaterThan(12);
  });

  it("have PX4's ids, and a duplicate text that ends in a tab", () => {
    expect(events.find(({ id }) => id === 0x0190caf3).arguments[0]).toBe(4);
    expect(only(messages, 'STATUSTEXT')[0].text).toBe('Armed by external command\t');
  });

  it("go with PX4's modes", () => {
    const modes = changes(only(messages, 'HEARTBEAT').map((m) => m.custom_mode));
    expect(modes).toEqual([0x03040000, 0x04040000, 0x05040000, 0x06040000]);
  });

  it('are all in the metadata that it serves, whose CRCs hold', async () => {
    const vehicle = px4();
    const ftp = ftpClient(vehicle);
    const [, { uri, file_crc }] = vehicle.request('COMPONENT_METADATA');
    const general = await unpack(download(ftp, uri));
    const entry = JSON.parse(general).metadataTypes.find(({ type }) => type === 4);
    const packed = download(ftp, entry.uri);
    expect([mavlinkCrc32(general), mavlinkCrc32(packed)]).toEqual([file_crc, entry.fileCrc]);
    const groups = JSON.parse(await unpack(packed)).components[1].event_groups;
    const groupOf = ({ id }) => Object.keys(groups).find((name) => groups[name].events[id & 0xffffff]);
    expect(events.slice(0, 3).map(groupOf)).toEqual(['arming_check', 'arming_check', 'health']);
    expect(events.map(groupOf)).not.toContain(undefined);
  });

  it('are sent again while they are among the last 20', () => {
    const { fly, ask } = px4({ flights: 3, durationS: 10 });
    const kept = only(fly(), 'EVENT').slice(-20);
    const oldest = kept[0].sequence;
    const replies = ask('REQUEST_EVENT', { first_sequence: (oldest - 1) & 0xffff, last_sequence: oldest });
    expect(replies).toMatchObject([
      { $name: 'RESPONSE_EVENT_ERROR', sequence: (oldest - 1) & 0xffff, sequence_oldest_available: oldest },
      { $name: 'EVENT', sequence: oldest, id: kept[0].id, event_time_boot_ms: kept[0].event_time_boot_ms },
    ]);
    expect(only(ask('REQUEST_EVENT', { first_sequence: 65530, last_sequence: 65529 }), 'EVENT')).toHaveLength(20);
  });
});

describe('MAVLink FTP', () => {
  const refusal = (error) => [{ opcode: FTP.nak, data: Buffer.from([error]) }];

  it('reads the same file piece by piece as in a burst, which ends with end-of-file', () => {
    const ftp = ftpClient(px4());
    const size = ftp(FTP.open, { path: EVENTS_PATH })[0].data.readUInt32LE();
    const burst = ftp(FTP.burst, { sequence: 65534 });
    const pieces = burst.slice(0, -1);
    expect(burst.map(({ sequence }) => sequence)).toEqual(burst.map((_, i) => (65535 + i) % 65536));
    expect(burst.slice(-1)).toMatchObject(refusal(6));
    expect(Buffer.concat(pieces.map(({ data }) => data))).toHaveLength(size);
    for (const { offset, data } of pieces)
      expect(ftp(FTP.read, { offset, size: 239 })).toMatchObject([{ offset, data }]);
    expect(ftp(FTP.read, { offset: size, size: 239 })).toMatchObject(refusal(6));
  });

  it('repeats its reply to a repeated request, but has no second session', () => {
    const ftp = ftpClient(px4());
    const first = ftp(FTP.open, { path: EVENTS_PATH, sequence: 7 });
    expect(first).toMatchObject([{ opcode: FTP.ack, sequence: 8 }]);
    expect(ftp(FTP.open, { path: EVENTS_PATH, sequence: 7 })).toEqual(first);
    expect(ftp(FTP.open, { path: EVENTS_PATH })).toMatchObject(refusal(5));
    ftp(FTP.reset);
    expect(ftp(FTP.open, { path: EVENTS_PATH })).toMatchObject([{ opcode: FTP.ack }]);
  });

  it.each([
    ['an unknown path', FTP.open, { path: '/nothing' }, 10],
    ['a read without a session', FTP.read, { size: 10 }, 4],
    ['a burst without a session', FTP.burst, {}, 4],
    ['ending no session', FTP.terminate, {}, 4],
    ['too large a size', FTP.read, { size: 240 }, 3],
    ['removing a file', FTP.remove, { path: EVENTS_PATH }, 7],
  ])('refuses %s', (_, opcode, request, error) => {
    expect(ftpClient(px4())(opcode, request)).toMatchObject(refusal(error));
  });
});

it("has MAVLink's CRC-32", () => {
  expect(mavlinkCrc32(Buffer.from('123456789'))).toBe(0x2dfd2d88);
});

it.each([1, 2, 3, 4, 65_536, 70_000])('packs %i bytes as .xz', async (length) => {
  const content = Buffer.alloc(length, 'event metadata');
  expect((await unpack(xz(content))).equals(content)).toBe(true);
});
