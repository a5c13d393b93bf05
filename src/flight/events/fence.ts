import { FENCE_STATUS, SYS_STATUS } from '../../mavlink/messages.js';
import type { FlightContext } from './context.js';

/** By FENCE_BREACH. */
const LIMITS = ['', ': too low', ': too high', ': outside the boundary'];
const FENCE_BIT = 1 << 20;

/** `anomaly` while the fence is breached: by FENCE_STATUS, or, where that is not sent, by the fence's health bit. */
export function watchFence({ vehicle: { telemetry }, armed, emit }: FlightContext): void {
  let breached = false;
  let hasStatus = false;
  function update(now: boolean, timeMs: number, limit = ''): void {
    if (now && !breached) emit(timeMs, 'anomaly', `fence breached${limit}`, { severity: 'warning' });
    if (breached && !now) emit(timeMs, 'anomaly', 'back inside the fence');
    breached = now;
  }
  armed.own(FENCE_STATUS, (frame, timeMs) => {
    hasStatus = true;
    update(FENCE_STATUS.breach_status(frame) !== 0, timeMs, LIMITS[FENCE_STATUS.breach_type(frame)]);
  });
  armed.own(SYS_STATUS, (_, timeMs) => {
    if (!hasStatus) update((telemetry.unhealthySensors.value & FENCE_BIT) !== 0, timeMs);
  });
}
