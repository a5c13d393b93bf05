import { HEARTBEAT, SYS_STATUS } from '../../mavlink/messages.js';
import type { FlightEvent } from '../base/event.js';
import { type Check, findingOf, firstWarning, noData, worstOf } from './check.js';
import { firstSaid } from './said.js';

/** ArduPilot calls a GPS unhealthy whenever one of its reports is late. */
const LATE_REPORT_MS = 1_500;

/** Whether the autopilot took over: a failsafe, an emergency, or a breach of the fence. */
export const checkFailsafes: Check = (context) => {
  const [warning, said] = [firstWarning(context, 'failsafes'), firstSaid(context, 'failsafe', 'failsafe')];
  let hasState = false;
  context.armed.own(HEARTBEAT, () => {
    hasState ||= context.vehicle.identity.systemStatus !== 0;
  });
  return () =>
    worstOf(said(), warning(), hasState ? { result: 'ok', text: 'no failsafe' } : noData('no system state reported'));
};

/** Whether the autopilot gave up on a sensor that it needs. */
export const checkSensors: Check = (context) => {
  let gps: FlightEvent | undefined;
  let other: FlightEvent | undefined;
  context.onEvent((event) => {
    const { type, topic, detail, timeMs } = event;
    if (topic === 'sensors' && detail.startsWith('GPS')) gps ??= event;
    else if (topic === 'sensors') other ??= event;
    else if (type === 'anomaly' && detail.startsWith('GPS no longer') && gps && timeMs - gps.timeMs < LATE_REPORT_MS)
      gps = undefined;
  });
  let judged = false;
  context.armed.own(SYS_STATUS, () => {
    judged ||= !Number.isNaN(context.vehicle.telemetry.unhealthySensors.value);
  });
  return () =>
    worstOf(
      findingOf(gps),
      findingOf(other),
      judged ? { result: 'ok', text: 'no sensor failed' } : noData('the autopilot does not judge its sensors'),
    );
};
