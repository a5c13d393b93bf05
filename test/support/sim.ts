import { Encoder } from '../../src/mavlink/index.js';
import { SimulatedVehicle } from '../../src/sim/vehicle.js';
import { dialect, parse } from './mavlink.js';

/** A simulated vehicle, and a companion computer that talks to it. Messages are decoded fields plus `$name` etc. */
export function bench(options = {}, encoderOptions = {}) {
  const vehicle = new SimulatedVehicle(options, dialect);
  const encoder = new Encoder(dialect, { systemId: 1, componentId: 191, ...encoderOptions });
  const run = (ms) =>
    parse(vehicle.step(ms)).frames.map((frame) => ({
      ...frame.decode(),
      $name: frame.name,
      $from: frame.componentId,
      $frame: frame,
    }));
  /** Sends a message to the autopilot, and gives the replies that need no time. */
  function ask(name, values) {
    vehicle.receive(parse([encoder.encode(name, { target_system: 1, target_component: 1, ...values })]).frames[0]);
    return run(0);
  }
  const request = (name, more = {}) => ask('COMMAND_LONG', { command: 512, param1: dialect.message(name).id, ...more });
  function fly() {
    const messages = [];
    while (!vehicle.done) messages.push(...run(10_000));
    return messages;
  }
  return { vehicle, run, ask, request, fly };
}

export const only = (messages, name) => messages.filter(({ $name }) => $name === name);
export const changes = (values) => values.filter((value, i) => value !== values[i - 1]);

export const FTP = { terminate: 1, reset: 2, open: 4, read: 5, remove: 8, burst: 15, ack: 128, nak: 129 };

/** A client that sends one FTP request, waits a second, and gives the replies. */
export function ftpClient({ ask, run }, component = 1) {
  let next = 0;
  return (opcode, { path = '', offset = 0, size = path.length, sequence = next } = {}) => {
    const payload = Buffer.concat([Buffer.from([0, 0, 0, opcode, size]), Buffer.alloc(7), Buffer.from(path)]);
    payload.writeUInt16LE(sequence, 0);
    payload.writeUInt32LE(offset, 8);
    next += 1000;
    const replies = [...ask('FILE_TRANSFER_PROTOCOL', { target_component: component, payload }), ...run(1000)];
    return only(replies, 'FILE_TRANSFER_PROTOCOL').map((reply) => {
      const bytes = Buffer.from(reply.payload);
      const data = bytes.subarray(12, 12 + bytes[4]);
      return { sequence: bytes.readUInt16LE(0), opcode: bytes[3], offset: bytes.readUInt32LE(8), data };
    });
  };
}

export function download(ftp, uri) {
  ftp(FTP.open, { path: uri.replace('mftp://', '') });
  const packets = ftp(FTP.burst).filter(({ opcode }) => opcode === FTP.ack);
  ftp(FTP.terminate);
  return Buffer.concat(packets.map(({ data }) => data));
}
