import type { Source } from './link.js';

type NetworkKind = Exclude<Source['kind'], 'serial'>;

/** A source that cannot be understood. The message gives the cause and the remedy. */
export class SourceError extends Error {
  override readonly name = 'SourceError';

  constructor(text: string, cause: string, remedy: string) {
    super(`The source ${JSON.stringify(text)} ${cause}. ${remedy}.`);
  }
}

const LOOPBACK = '127.0.0.1';
const ANY_ADDRESS = '0.0.0.0';
const MIN_BAUD = 50;
const MAX_BAUD = 12_000_000;
const FORMS = 'Write udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT, tcpin:HOST:PORT or /dev/DEVICE[,BAUD]';
const DEVICE = /^(\.{0,2}\/|COM\d+(,|$))/i;
const COMMA_RATE = /,([^/]*)$/;
/** Names under /dev/serial/by-path have colons of their own, so only digits after the last one are a rate. */
const COLON_RATE = /:(\d+)$/;
const HOST = /^(?:\[([\da-f]*:[\da-f]*:[\da-f:.]*(?:%[\w.-]+)?)\]|([\w.-]*))$/i;
const KINDS = new Map<string, NetworkKind>([
  ['udp', 'udpin'],
  ['udpin', 'udpin'],
  ['udpout', 'udpout'],
  ['udpbcast', 'udpout'],
  ['tcp', 'tcpout'],
  ['tcpout', 'tcpout'],
  ['tcpin', 'tcpin'],
]);

/**
 * Reads a connection string of pymavlink or MAVSDK.
 *
 * @example parseSource('serial:///dev/ttyUSB0:57600') // { kind: 'serial', path: '/dev/ttyUSB0', baud: 57600 }
 */
export function parseSource(text: string): Source {
  const trimmed = text.trim();
  if (DEVICE.test(trimmed)) return device(text, trimmed, COMMA_RATE);
  const [, name = '', slashes, rest = ''] = /^(\w+):(\/\/)?(.*)$/s.exec(trimmed) ?? [];
  const scheme = name.toLowerCase();
  if (scheme === 'serial') return device(text, rest, COMMA_RATE.test(rest) ? COMMA_RATE : COLON_RATE);
  const kind = KINDS.get(scheme);
  if (!kind) throw new SourceError(text, 'is not of a known form', FORMS);
  // MAVSDK's older udp:// sends when it names a host, whereas pymavlink's udp: always listens.
  const sends = scheme === 'udp' && slashes && !/^(0\.0\.0\.0|\[::\])?:/.test(rest);
  return network(text, sends ? 'udpout' : kind, rest);
}

/** Reads the `[HOST:]PORT` of `--udp` (kind `udpin` or `udp`) or the `HOST:PORT` of `--tcp` (`tcpout` or `tcp`). */
export function parseAddress(kind: NetworkKind | 'udp' | 'tcp', text: string): Source {
  const resolved = KINDS.get(kind) as NetworkKind;
  const address = text.trim();
  return network(text, resolved, listens(resolved) && /^\d+$/.test(address) ? `${LOOPBACK}:${address}` : address);
}

/** The source as `parseSource` takes it. */
export function formatSource(source: Source): string {
  if (source.kind !== 'serial') {
    return `${source.kind === 'tcpout' ? 'tcp' : source.kind}:${formatAddress(source.host, source.port)}`;
  }
  const path = DEVICE.test(source.path) ? source.path : `./${source.path}`;
  return source.baud === undefined ? path : `${path},${source.baud}`;
}

export function formatAddress(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

function listens(kind: NetworkKind): boolean {
  return kind === 'udpin' || kind === 'tcpin';
}

function device(text: string, rest: string, rate: RegExp): Source {
  const match = rate.exec(rest);
  const path = rest.slice(0, match?.index).trim();
  if (!path || /\p{Cc}/u.test(path)) {
    throw new SourceError(text, 'names no device', 'Take a name from "mfx-recorder ports"');
  }
  if (!match) return { kind: 'serial', path };
  const baud = wholeNumber(match[1]?.trim() ?? '');
  if (baud >= MIN_BAUD && baud <= MAX_BAUD) return { kind: 'serial', path, baud };
  throw new SourceError(text, 'has no usable baud rate', 'Give one such as 57600, or leave it out to have it found');
}

function network(text: string, kind: NetworkKind, address: string): Source {
  const colon = address.lastIndexOf(':');
  const port = wholeNumber(address.slice(colon + 1));
  if (colon < 0 || !(port >= 1 && port <= 65_535)) {
    throw new SourceError(text, 'needs a host and a port from 1 to 65535', `Write them like ${LOOPBACK}:14550`);
  }
  const match = HOST.exec(address.slice(0, colon));
  if (!match) {
    throw new SourceError(text, 'has no usable host', 'Give a name, an IPv4 address, or an IPv6 address in brackets');
  }
  const host = match[1] || match[2] || ANY_ADDRESS;
  if (!listens(kind) && (host === ANY_ADDRESS || host === '::')) {
    throw new SourceError(text, 'names no host to reach', `Give the address of the other side, such as ${LOOPBACK}`);
  }
  return { kind, host, port };
}

function wholeNumber(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}
