import { SYSTEM_TIME } from '../../mavlink/messages.js';
import type { FlightContext } from './context.js';

/** A receiver that learns the leap seconds, or a simulator that runs fast, moves the clock by less. */
const LEAP_MS = 60_000;
const UNITS = [
  ['days', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
] as const;

/** `anomaly` when a clock that was set jumps. */
export function watchClock({ vehicle: { utc }, armed, emit }: FlightContext): void {
  let offsetMs = utc.offsetMs;
  armed.own(SYSTEM_TIME, (_, timeMs) => {
    const leapMs = utc.offsetMs - offsetMs;
    offsetMs = utc.offsetMs;
    if (!(Math.abs(leapMs) > LEAP_MS)) return;
    const [unit, unitMs] = UNITS.find(([, ms]) => Math.abs(leapMs) >= 2 * ms) ?? UNITS[2];
    const detail = `vehicle's clock jumped ${(Math.abs(leapMs) / unitMs).toFixed(1)} ${unit} ${leapMs > 0 ? 'ahead' : 'back'}`;
    emit(timeMs, 'anomaly', detail, { severity: 'warning', topic: 'gps' });
  });
}
