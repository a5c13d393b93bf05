import { ATTITUDE, ATTITUDE_TARGET, NAV_CONTROLLER_OUTPUT } from '../../mavlink/messages.js';
import { turnDeg } from '../base/geo.js';
import { type Check, noData } from './check.js';
import { Gauge } from './gauge.js';

const TOGETHER_MS = 500;
/** In these the pilot asks for rates, or the autopilot for a stunt, and the demanded angles mean nothing. */
const UNLEVELLED = /ACRO|MANUAL|RATTITUDE|FLIP|THROW|TURTLE|SPORT|TRAINING|AUTOTUNE|SYSTEMID|OFFBOARD/;

/** A vehicle that stays far from the attitude that its autopilot asks for is out of control. */
export const checkAttitude: Check = ({ vehicle, armed, emit, limits, phase }) => {
  const { controls, telemetry, modes, identity } = vehicle;
  const gauge = new Gauge(emit, { name: 'attitude error', unit: '°', decimals: 0, lastsMs: 2_000 });
  let [customMode, applies, comparedMs] = [Number.NaN, false, Number.NaN];

  function compare(timeMs: number): void {
    const { demandedRollDeg: roll, demandedPitchDeg: pitch } = controls;
    if (timeMs - Math.min(roll.timeMs, telemetry.rollDeg.timeMs) > TOGETHER_MS || roll.timeMs === comparedMs) return;
    comparedMs = roll.timeMs;
    if (modes.customMode !== customMode) {
      const winged = identity.droneType === 'fixed_wing' || identity.droneType === 'vtol';
      customMode = modes.customMode;
      applies =
        modes.name !== undefined && !UNLEVELLED.test(modes.name) && !(winged && modes.name.startsWith('STABILIZE'));
    }
    // Old firmware sends its demand only in automatic modes, and zero in the others.
    const demands = Boolean(roll.value || pitch.value) || modes.kind !== 'other' || identity.mavlinkVersion === 2;
    if (!applies || !demands || !phase.flying || phase.grounded) {
      gauge.interrupt();
      return;
    }
    const rollDeg = Math.abs(turnDeg(roll.value, telemetry.rollDeg.value));
    gauge.add(Math.max(rollDeg, Math.abs(pitch.value - telemetry.pitchDeg.value)), limits.attitude_error_deg, timeMs);
  }
  // On a slow link, the attitude nearest to a demand may come just after it.
  for (const kind of [NAV_CONTROLLER_OUTPUT, ATTITUDE_TARGET, ATTITUDE])
    armed.own(kind, (_, timeMs) => compare(timeMs));
  return () => gauge.finding() ?? noData('no demanded attitude in flight');
};
