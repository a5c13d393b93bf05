// Which serial devices are autopilots, by what they tell USB. Nothing is opened.
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Device, listDevices } from './devices.js';

/** 3DR and PX4, CubePilot, Holybro, CUAV, Auterion, ThePeach, Dronecode. */
const VENDORS = /^(26ac|2dae|3162|3163|3185|35a7|3643):/;
/** Autopilots under vendor ids that other products share. */
const BOARDS = /^(1209:574[01]|0483:(a32f|a330|0037)|1fc9:001c|1b8c:0036|1008:0001|0a8e:006e)$/;
/** ST's id for any of its virtual serial ports, which ArduPilot used before it had its own. */
const ST_SERIAL = '0483:5740';
const ST_SERIAL_MAKERS = /^(Hex\/ProfiCNC|Holybro|mRo|3DR)$/;

/** A bridge such as FTDI's, which is a ttyUSB, says nothing of what is behind it. */
export function isAutopilot({ device, usbId = '', manufacturer = '', product = '' }: Device): boolean {
  const named = manufacturer === 'ArduPilot' || /^PX4 /.test(product);
  const old = usbId === ST_SERIAL && ST_SERIAL_MAKERS.test(manufacturer);
  return /\/ttyACM\d+$/.test(device) && (named || old || VENDORS.test(usbId) || BOARDS.test(usbId));
}

function interfaceOf({ device }: Device, root: string): string[] {
  try {
    return [realpathSync(join(root, 'sys/class/tty', basename(device), 'device'))];
  } catch {
    return [];
  }
}

/** The first port of each autopilot that has started. ArduPilot's second is often set to SLCAN. */
export function usbAutopilots(root = '/'): Device[] {
  const ports = listDevices(root)
    .filter((device) => isAutopilot(device) && !device.bootloader)
    .flatMap((device) => interfaceOf(device, root).map((folder) => ({ device, folder })));
  const isFirst = (own: string): boolean =>
    !ports.some(({ folder }) => dirname(folder) === dirname(own) && folder < own);
  return ports.filter(({ folder }) => isFirst(folder)).map(({ device }) => device);
}
