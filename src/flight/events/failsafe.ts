import { HEARTBEAT } from '../../mavlink/messages.js';
import { canFly } from '../base/heartbeat.js';
import { Condition } from './condition.js';
import type { FlightContext } from './context.js';

const [CRITICAL, EMERGENCY, FLIGHT_TERMINATION] = [5, 6, 8];
/** So many heartbeats may come before anything that tells whether the vehicle is in the air. */
const FIRST_BEATS = 2;

/** `anomaly` while the heartbeat shows a failsafe or an emergency, and `abort` on flight termination or a parachute. */
export function watchFailsafe({ vehicle: { identity, modes }, armed, emit, phase, onSaid }: FlightContext): void {
  const topic = 'failsafes';
  const failsafe = new Condition(emit, { begins: 'failsafe state', ends: 'failsafe state over', topic });
  const emergency = new Condition(emit, {
    begins: 'emergency state',
    ends: 'emergency state over',
    severity: 'critical',
    topic,
  });
  const locked = new Condition(emit, { begins: 'motors locked on the ground', ends: 'motors no longer locked' });
  const abort = (timeMs: number, detail: string): unknown => emit(timeMs, 'abort', detail, { severity: 'critical' });
  let stopped: 'in the air' | 'on the ground' | undefined;
  let beats = 0;

  armed.own(HEARTBEAT, (_, timeMs) => {
    const status = identity.systemStatus;
    const terminated = modes.name === 'TERMINATION';
    const tooEarly = beats++ < FIRST_BEATS && phase.flying === undefined;
    // PX4 sends this state for any lockdown, also for a kill switch that is then undone.
    if (terminated || status === FLIGHT_TERMINATION) {
      const flies = canFly(identity.droneType);
      if (tooEarly && flies && !terminated && identity.quirks.terminatesForKillSwitch) return;
      if (stopped !== 'in the air' && (terminated || (!stopped && flies && !phase.grounded))) {
        stopped = 'in the air';
        abort(timeMs, 'flight termination');
      }
      stopped ??= 'on the ground';
      locked.update(stopped === 'on the ground', timeMs);
      return;
    }
    if (stopped === 'in the air') emit(timeMs, 'anomaly', 'flight termination undone');
    stopped = undefined;
    locked.update(false, timeMs);
    emergency.update(status === EMERGENCY, timeMs);
    if (status !== EMERGENCY) failsafe.update(status === CRITICAL, timeMs);
  });
  onSaid('termination', (_, timeMs) => abort(timeMs, 'flight termination'));
  onSaid('parachute', (_, timeMs) => abort(timeMs, 'parachute'));
}
