import type { Source } from './link.js';
import { MAX_PEERS } from './peers.js';

const NOT_THERE = 'is not there. Check the cable; "mfx-recorder ports" lists the devices';
const BUSY =
  'is in use by another program. Stop that program (ModemManager, a serial console, another recorder), ' +
  'or let mavlink-router share the port';
const DIALOUT =
  'may not be opened by this user. Add the user to the dialout group ("sudo usermod -aG dialout $USER") ' +
  'and log in again';
const UNREACHABLE = 'cannot be reached. Check the address and the network';
const UNKNOWN_HOST = 'names a host that cannot be looked up. Check the name, or give an IP address';

const SERIAL_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: NOT_THERE,
  ENODEV: NOT_THERE,
  ENXIO: NOT_THERE,
  EACCES: DIALOUT,
  EPERM: 'is barred to this process. Under systemd, allow the device with a DeviceAllow= line',
  EBUSY: BUSY,
  ENOTTY: 'is not a serial device. Take a name from "mfx-recorder ports"; "mfx-recorder replay" reads files',
};

const NETWORK_ERRORS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'is an address in use by another program. Stop that program, or have the vehicle send to another port',
  EADDRNOTAVAIL: 'is not an address of this computer. Listen on one that is, or on 0.0.0.0 for all',
  EACCES: 'may not be used by this user. Choose a port above 1023',
  ECONNREFUSED: 'refused the connection. Start the autopilot, simulator or router there, and check the port',
  ETIMEDOUT: UNREACHABLE,
  EHOSTUNREACH: UNREACHABLE,
  ENETUNREACH: UNREACHABLE,
  ENOTFOUND: UNKNOWN_HOST,
  EAI_AGAIN: UNKNOWN_HOST,
};

const SILENCE_REMEDIES: Readonly<Record<Source['kind'], string>> = {
  serial: 'Check that the autopilot is on, that TX goes to RX, and that its port is set to MAVLink',
  udpin: 'Check that the vehicle or router sends to this address; 127.0.0.1 hears this computer only',
  udpout: 'Check that the vehicle or router listens there; it answers only once it is spoken to',
  tcpin: 'Check that the vehicle or router connects to this address; 127.0.0.1 hears this computer only',
  tcpout: 'Check that the vehicle is on, and that this is a MAVLink port',
};

// Each of these texts completes a sentence that starts with the source.

export const CROWDED = `has more than ${MAX_PEERS} peers, so the newest and the idle ones are dropped. Check who else sends to it.`;

export function cannotOpen(source: Source, error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const known = (source.kind === 'serial' ? SERIAL_ERRORS : NETWORK_ERRORS)[code];
  return `${known ?? `cannot be opened (${message || code}). Check the source`}. Trying again every second.`;
}

export function noData(source: Source): string {
  return `sends no data. ${SILENCE_REMEDIES[source.kind]}.`;
}

export function noFrames(source: Source): string {
  const trouble = 'sends bytes but no MAVLink frames.';
  if (source.kind !== 'serial') return `${trouble} Check that the sender speaks MAVLink, and the signing key if any.`;
  return source.baud === undefined
    ? `${trouble} Trying the usual baud rates; check that the autopilot's port is set to MAVLink, or give its rate.`
    : `${trouble} Check that the autopilot's port is set to MAVLink at ${source.baud} baud, or leave the rate out to have it found.`;
}
