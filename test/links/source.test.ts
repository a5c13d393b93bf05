import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSource, parseAddress, parseSource, SourceError } from '../../src/links/source.js';

const BY_PATH = '/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0';

test.each([
  ['udpin:0.0.0.0:14550', 'udpin', '0.0.0.0', 14550],
  ['udpin::14550', 'udpin', '0.0.0.0', 14550],
  ['udp:127.0.0.1:14550', 'udpin', '127.0.0.1', 14550],
  ['udpout:drone.local:14555', 'udpout', 'drone.local', 14555],
  ['udpbcast:192.168.2.255:14550', 'udpout', '192.168.2.255', 14550],
  ['tcp:localhost:5760', 'tcpout', 'localhost', 5760],
  ['tcpin:[::]:5760', 'tcpin', '::', 5760],
  ['udpout:[fe80::1%eth0]:1', 'udpout', 'fe80::1%eth0', 1],
  ['udpin://0.0.0.0:14540', 'udpin', '0.0.0.0', 14540],
  ['udpout://10.0.0.2:14580', 'udpout', '10.0.0.2', 14580],
  ['udp://:14540', 'udpin', '0.0.0.0', 14540],
  ['udp://0.0.0.0:14540', 'udpin', '0.0.0.0', 14540],
  ['udp://10.0.0.2:14580', 'udpout', '10.0.0.2', 14580],
  ['tcpin://:5760', 'tcpin', '0.0.0.0', 5760],
  ['tcpout://[::1]:65535', 'tcpout', '::1', 65535],
  [' TCP://10.0.0.2:5760\r', 'tcpout', '10.0.0.2', 5760],
])('reads %j', (text, kind, host, port) => {
  expect(parseSource(text)).toEqual({ kind, host, port });
});

test.each([
  ['/dev/ttyUSB0', '/dev/ttyUSB0', undefined],
  ['/dev/ttyUSB0,57600', '/dev/ttyUSB0', 57600],
  ['./my port, 115200', './my port', 115200],
  ['serial:///dev/ttyACM0', '/dev/ttyACM0', undefined],
  ['serial:///dev/ttyACM0:921600', '/dev/ttyACM0', 921600],
  [BY_PATH, BY_PATH, undefined],
  [`serial://${BY_PATH}`, BY_PATH, undefined],
  [`serial://${BY_PATH}:57600`, BY_PATH, 57600],
])('reads the device %j', (text, path, baud) => {
  expect(parseSource(text)).toEqual({ kind: 'serial', path, baud });
});

test.each([
  ['', /known form.*udpin:HOST:PORT/],
  ['127.0.0.1:14550', /known form/],
  ['constructor:a:1', /known form/],
  ['serial_flowcontrol:///dev/ttyS0:57600', /known form/],
  ['udpin:14550', /host and a port/],
  ['tcp:host:0', /1 to 65535/],
  ['tcp:host:65536', /1 to 65535/],
  ['tcp:host:1e3', /1 to 65535/],
  ['tcp:::1:5760', /brackets/],
  ['udpout://0.0.0.0:14550', /no host to reach/],
  ['tcp::5760', /no host to reach/],
  ['serial://:57600', /no device.*mfx-recorder ports/],
  ['/dev/ttyS0,fast', /baud rate.*57600/],
  ['/dev/ttyS0,0', /baud rate/],
])('refuses %j with a remedy', (text, message) => {
  expect(() => parseSource(text)).toThrow(SourceError);
  expect(() => parseSource(text)).toThrow(message);
});

test('a bare port listens on loopback, but is not enough to connect', () => {
  expect(parseAddress('udp', '14550')).toEqual({ kind: 'udpin', host: '127.0.0.1', port: 14550 });
  expect(parseAddress('udpin', '[::]:14550')).toEqual({ kind: 'udpin', host: '::', port: 14550 });
  expect(parseAddress('tcp', 'sitl:5760')).toEqual({ kind: 'tcpout', host: 'sitl', port: 5760 });
  expect(() => parseAddress('tcpout', '5760')).toThrow(/host and a port/);
});

test('any source is read back from its own text', () => {
  const network = fc.record({
    kind: fc.constantFrom('udpin', 'udpout', 'tcpin', 'tcpout'),
    host: fc.oneof(fc.domain(), fc.ipV4(), fc.ipV6()).filter((host) => host !== '0.0.0.0' && host !== '::'),
    port: fc.integer({ min: 1, max: 65535 }),
  });
  const serial = fc.record({
    kind: fc.constant('serial'),
    path: fc.stringMatching(/^\/dev\/[\w:./ -]*\w$/),
    baud: fc.option(fc.integer({ min: 50, max: 12_000_000 }), { nil: undefined }),
  });
  fc.assert(
    fc.property(fc.oneof(network, serial), (source) => {
      expect(parseSource(formatSource(source))).toEqual(source);
    }),
  );
});

test('any text is refused with a SourceError, or gives a source whose text is stable', () => {
  const start = fc.constantFrom('', 'udp:', 'udp://', 'tcpin:', 'serial://', '/dev/');
  const piece = fc.oneof(fc.constantFrom(':', ',', '[', ']', '::1', '57600', 'a', '/'), fc.string({ maxLength: 2 }));
  fc.assert(
    fc.property(start, fc.array(piece, { maxLength: 6 }), (first, rest) => {
      let text: string;
      try {
        text = formatSource(parseSource(first + rest.join('')));
      } catch (error) {
        return void expect(error).toBeInstanceOf(SourceError);
      }
      expect(formatSource(parseSource(text))).toBe(text);
    }),
  );
});
