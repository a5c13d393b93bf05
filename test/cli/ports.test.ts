import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { formatDevice } from '../../src/cli/commands/ports.js';
import { isBootloader, listDevices } from '../../src/links/devices.js';
import { run, tempFolder } from '../support/cli.js';

const PIXHAWK = '/dev/serial/by-id/usb-ArduPilot_Pixhawk6C_2A0031-if00';

/** The /dev and /sys of a Raspberry Pi with an autopilot on USB, and a radio that udev has not named. */
function computer(product = 'Pixhawk6C') {
  const root = tempFolder();
  const made = (path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  const files = (folder, values) => {
    for (const [name, text] of Object.entries(values)) writeFileSync(made(`${folder}/${name}`), `${text}\n`);
  };
  const link = (path, target) => symlinkSync(join(root, target), made(path));
  const tty = (name, hardware, values = {}) => {
    files('dev', { [name]: '' });
    files(`sys/class/tty/${name}`, { dev: '', ...values });
    if (!hardware) return;
    files(`sys/devices/${hardware}`, { uevent: '' });
    link(`sys/class/tty/${name}/device`, `sys/devices/${hardware}`);
  };
  files('sys/devices/1-1', {
    idVendor: '1209',
    idProduct: '5741',
    manufacturer: 'ArduPilot',
    product,
    serial: '2A0031',
  });
  files('sys/devices/1-2', { idVendor: '0403', idProduct: '6015' });
  tty('ttyACM0', '1-1/1-1:1.0');
  tty('ttyUSB0', '1-2/1-2:1.0/ttyUSB0');
  tty('ttyAMA0', 'soc/uart0', { type: 32 });
  tty('ttyS1', 'serial8250', { type: 0 });
  tty('tty1', undefined);
  link('dev/serial/by-path/platform-usb-0:1:1.0', 'dev/ttyACM0');
  link(PIXHAWK, 'dev/ttyACM0');
  link('dev/serial/by-id/usb-unplugged', 'dev/ttyACM9');
  link('dev/serial0', 'dev/ttyAMA0');
  return root;
}

test('lists real ports by their stable names, USB first', () => {
  expect(listDevices(computer()).map((device) => formatDevice(device, false))).toEqual([
    `${PIXHAWK}\n    /dev/ttyACM0, ArduPilot Pixhawk6C, USB 1209:5741, serial number 2A0031`,
    '/dev/ttyUSB0\n    USB 0403:6015',
    '/dev/serial0\n    /dev/ttyAMA0',
  ]);
});

test('a computer with no /sys and no /dev has no ports', () => {
  expect(listDevices(tempFolder())).toEqual([]);
});

test.each([
  ['PX4 BL FMU v5.x', true],
  ['CubeBlack-BL', true],
  ['USB CABLE BLUE', false],
])('whether %j is a bootloader is known from the kernel name alone', (product, expected) => {
  expect(isBootloader('/dev/ttyACM0', computer(product))).toBe(expected);
});

test('what a device says of itself cannot drive the terminal or add lines', () => {
  const [device] = listDevices(computer('a\u001b[2J\n/dev/fake\u009b\u202eb'));
  expect(formatDevice(device, false).split('\n')).toEqual([PIXHAWK, expect.stringContaining('a [2J /dev/fake  b')]);
  expect(formatDevice(device, true)).toMatch(/^[ -~]+$/);
  expect(JSON.parse(formatDevice(device, true))).toMatchObject({ path: PIXHAWK, usbId: '1209:5741' });
});

test('the command needs no udevadm, and prints one object a line', async () => {
  const { code, stdout, stderr } = await run(['ports', '--json'], { env: { PATH: tempFolder() } });
  const devices = (stdout.match(/.+/g) ?? []).map((line) => JSON.parse(line));
  expect([code, devices]).toEqual([0, listDevices()]);
  expect(stderr.includes('No serial device')).toBe(devices.length === 0);
});
