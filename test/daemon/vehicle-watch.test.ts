import { expect, test } from 'vitest';
import { VehicleWatch } from '../../src/daemon/status/vehicle-watch.js';
import { openRig } from '../requests/rig.js';

async function warningsOf({ passive = false, makes = (_message) => true, ...simulation }) {
  const rig = await openRig({ waitS: 3, ...simulation });
  const warnings = [];
  Object.assign(rig, { makes, hears: () => false });
  await rig.run(1.5);
  const log = (level, message) => level === 'warn' && warnings.push(message);
  const watch = new VehicleWatch(rig.engine.vehicles[0], log, passive, rig.nowMs);
  await rig.run(40, () => watch.tick(rig.nowMs));
  return warnings;
}

const noFix = ({ $name }) =>
  ({ GLOBAL_POSITION_INT: { lat: 0, lon: 0 }, GPS_RAW_INT: { fix_type: 1 }, GPS2_RAW: { fix_type: 1 } })[$name] ?? true;

test.each([
  [{}, []],
  [{ silent: true }, [/armed, but sends no positions.*can hear the recorder/]],
  [{ silent: true, passive: true }, [/armed, but sends no positions.*without --passive/]],
  [{ makes: noFix }, [/armed, but has no position.*GPS fix/]],
])('a flight without positions is told once, with its remedy: %j', async (options, expected) => {
  expect(await warningsOf(options)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});
