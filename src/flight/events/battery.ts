import { BATTERY_STATUS, SYS_STATUS } from '../../mavlink/messages.js';
import type { FlightContext } from './context.js';

/** By MAV_BATTERY_CHARGE_STATE. */
const STATES = [undefined, undefined, 'low', 'critical', 'nearly empty', 'failed', 'unhealthy'];
const LOW = 2;
/** For a vehicle that gives no verdict of its own. */
const LOW_PERCENT = 20;

/** `anomaly` each time that a battery gets worse than it has been. A voltage that sags and recovers is one. */
export function watchBattery({ vehicle: { telemetry }, armed, emit }: FlightContext): void {
  const worst = new Map<number, number>();
  let wasCharged = false;

  function update(id: number, state: number, timeMs: number, percent: number): void {
    if (state <= (worst.get(id) ?? 0)) return;
    worst.set(id, state);
    const name = id > telemetry.mainBatteryId ? `battery ${id}` : 'battery';
    const detail = `${name} ${STATES[state]}${percent > 0 ? `, ${percent}% left` : ''}`;
    if (state >= LOW) emit(timeMs, 'anomaly', detail, { severity: state === LOW ? 'warning' : 'critical' });
  }

  armed.own(BATTERY_STATUS, (frame, timeMs) => {
    const state = BATTERY_STATUS.charge_state(frame);
    if (state < STATES.length) update(BATTERY_STATUS.id(frame), state, timeMs, BATTERY_STATUS.battery_remaining(frame));
  });
  armed.own(SYS_STATUS, (_, timeMs) => {
    const percent = telemetry.batteryPercent.at(timeMs);
    // A vehicle without a current sensor says 0% all along.
    wasCharged ||= percent >= LOW_PERCENT;
    if (wasCharged && percent < LOW_PERCENT && worst.size === 0) update(0, LOW, timeMs, percent);
  });
}
