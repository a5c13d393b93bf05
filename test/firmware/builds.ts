import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const VARIABLES = {
  ARDUPILOT_SITL: "ArduPilot's simulator for a copter, such as ardupilot/build/sitl/bin/arducopter",
  PX4_SITL: "PX4's simulator, such as PX4-Autopilot/build/px4_sitl_default/bin/px4",
};

export const buildIn = (variable) => (process.env[variable] ? resolve(process.env[variable]) : undefined);

/** Runs before the tests, and says which firmware will not be flown. */
export function setup() {
  const unset = Object.keys(VARIABLES).filter((variable) => !buildIn(variable));
  const remedies = unset.map((variable) => `Set ${variable} to ${VARIABLES[variable]}.`);
  const absent = Object.keys(VARIABLES).filter((variable) => buildIn(variable) && !existsSync(buildIn(variable)));
  const faults = absent.map((variable) => `${variable} names ${buildIn(variable)}, which is not there.`);
  if (unset.length === Object.keys(VARIABLES).length) faults.push('There is no firmware to fly.', ...remedies);
  if (faults.length > 0) {
    console.error(faults.join('\n'));
    process.exit(1);
  }
  for (const remedy of remedies) console.warn(`One firmware is skipped. ${remedy}`);
}
