import { HEARTBEAT } from '../../mavlink/messages.js';
import { Condition } from './condition.js';
import type { FlightContext } from './context.js';

const [CRITICAL, EMERGENCY, FLIGHT_TERMINATION] = [5, 6, 8];

/** `anomaly` while the heartbeat shows a failsafe or an emergency, and `abort` on flight termination. */
export function watchFailsafe({ vehicle: { identity, modes }, armed, emit }: FlightContext): void {
  const failsafe = new Condition(emit, { begins: 'failsafe state', ends: 'failsafe state over' });
  const emergency = new Condition(emit, {
    begins: 'emergency state',
    ends: 'emergency state over',
    severity: 'critical',
  });
  let terminated = false;
  armed.own(HEARTBEAT, (_, timeMs) => {
    const status = identity.systemStatus;
    if (!terminated && (status === FLIGHT_TERMINATION || modes.name === 'TERMINATION')) {
      terminated = true;
      emit(timeMs, 'abort', 'flight termination', { severity: 'critical' });
    }
    if (terminated) return;
    emergency.update(status === EMERGENCY, timeMs);
    if (status !== EMERGENCY) failsafe.update(status === CRITICAL, timeMs);
  });
}
