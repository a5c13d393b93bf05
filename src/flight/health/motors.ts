import { SERVO_OUTPUT_RAW } from '../../mavlink/messages.js';
import type { Emit, FlightEvent } from '../base/event.js';
import type { Motors } from '../firmware/firmware.js';
import type { VehicleState } from '../state/vehicle-state.js';
import { type Check, noData, worstOf } from './check.js';
import { Gauge } from './gauge.js';
import { firstSaid } from './said.js';

/** By MAV_TYPE. A tricopter's fourth output is a servo, and its motors are not in a row. */
const MOTOR_COUNTS: Readonly<Record<number, number>> = { 2: 4, 13: 6, 14: 8, 35: 10, 29: 12 };
/** Outside these an output is off, or is no pulse width. */
const [LEAST_US, GREATEST_US] = [800, 2_200];
/** With all motors this near the top, the pilot has asked for it, unless it goes on. */
const FULL_THROTTLE_PCT = 80;
/** Motors this near each other take turns at being the highest. */
const ALIKE_US = 50;
/** Below this the motors idle, and a VTOL flies on its wing. */
const LIFTING_PCT = 20;

/** Without the parameters, only a multirotor's motors are known: they are its first outputs. */
function motorsOf({ identity, parameters }: VehicleState): Motors | undefined {
  if (identity.droneType !== 'multirotor' && identity.droneType !== 'vtol') return undefined;
  const given = identity.quirks.motors((name) => parameters.get(name));
  const count = MOTOR_COUNTS[identity.mavType];
  if (given && (parameters.missing === 0 || given.outputs.length === count)) return given;
  return count ? { outputs: Array.from({ length: count }, (_, i) => i), minUs: 1000, maxUs: 2000 } : undefined;
}

/** A motor that runs flat out, or much harder than the others, is weak or carries too much. */
export const checkMotors: Check = (context) => {
  const { vehicle, armed, emit, limits, phase } = context;
  const motors = motorsOf(vehicle);
  const { servos } = vehicle.controls;
  // A weak motor is both high and out of balance, which is one finding.
  let told: FlightEvent | undefined;
  const once: Emit = (...event) => {
    told ??= emit(...event);
    return told;
  };
  const highest = new Gauge(once, { name: 'motor output', unit: '%', decimals: 0, lastsMs: 3_000 });
  const loaded = new Gauge(once, { name: 'motor output', unit: '%', decimals: 0, lastsMs: 15_000 });
  const uneven = new Gauge(once, { name: 'motor imbalance', unit: '%', decimals: 0, lastsMs: 5_000 });
  const names = motors?.outputs.map((_, i) => [`motor ${i + 1} output`, `motor ${i + 1} imbalance`] as const) ?? [];
  const said = firstSaid(context, 'motor fault', 'motor fault');
  let lastTop = -1;

  armed.own(SERVO_OUTPUT_RAW, (_, timeMs) => {
    if (!motors || motors.outputs.length < 3 || servos.timeMs !== timeMs) return;
    const { outputs, minUs, maxUs } = motors;
    let sum = 0;
    let top = 0;
    let topUs = 0;
    for (let motor = 0; motor < outputs.length; motor++) {
      const us = servos.values[outputs[motor] as number] as number;
      sum += us >= LEAST_US && us <= GREATEST_US ? us : Number.NaN;
      if (us > topUs) {
        top = motor;
        topUs = us;
      }
    }
    const meanPct = (100 * (sum / outputs.length - minUs)) / (maxUs - minUs);
    const topPct = (100 * (topUs - minUs)) / (maxUs - minUs);
    const counts = phase.flying === true && !phase.grounded && meanPct > LIFTING_PCT;
    const staysTop = topUs - (servos.values[outputs[lastTop] ?? -1] ?? 0) <= ALIKE_US;
    if (!counts || !staysTop) uneven.interrupt();
    if (!counts) loaded.interrupt();
    if (!counts || meanPct > FULL_THROTTLE_PCT) highest.interrupt();
    lastTop = top;
    if (!counts) return;
    highest.add(topPct, limits.motor_pct, timeMs, names[top]?.[0]);
    loaded.add(topPct, limits.motor_pct, timeMs, names[top]?.[0]);
    uneven.add(topPct - meanPct, limits.motor_imbalance_pct, timeMs, names[top]?.[1]);
  });
  const reason = motors ? 'no motor outputs in flight' : 'no lifting motors are known';
  return () => worstOf(said(), highest.finding(), loaded.finding(), uneven.finding(), noData(reason));
};
