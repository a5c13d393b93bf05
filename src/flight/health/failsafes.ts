import { HEARTBEAT, SYS_STATUS } from '../../mavlink/messages.js';
import { type Check, firstWarning, noData, worstOf } from './check.js';
import { firstSaid } from './said.js';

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
  const warning = firstWarning(context, 'sensors');
  let judged = false;
  context.armed.own(SYS_STATUS, () => {
    judged ||= !Number.isNaN(context.vehicle.telemetry.unhealthySensors.value);
  });
  return () =>
    warning() ??
    (judged ? { result: 'ok', text: 'no sensor failed' } : noData('the autopilot does not judge its sensors'));
};
