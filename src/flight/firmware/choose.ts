import { ARDUPILOT, PX4 } from '../base/heartbeat.js';
import { ARDUPILOT_COUNTERS, ardupilot } from './ardupilot.js';
import type { Build, Firmware } from './firmware.js';
import { other } from './others.js';
import { PX4_COUNTERS, px4 } from './px4.js';

export function firmwareOf(build: Build): Firmware {
  const choose = build.autopilot === ARDUPILOT ? ardupilot : build.autopilot === PX4 ? px4 : other;
  // A spread may give each result a hidden class of its own, and these fields are read for nearly every frame.
  return Object.assign({}, choose(build));
}

/** Whether a firmware changes this parameter by itself, so that it differs between any two flights. */
export function isCounter(name: string): boolean {
  return ARDUPILOT_COUNTERS.test(name) || PX4_COUNTERS.test(name);
}
