import { EXTENDED_SYS_STATE } from '../../mavlink/messages.js';
import type { FlightContext } from './context.js';

/** By MAV_VTOL_STATE. */
const STATES = [
  '',
  'changing to fixed wing',
  'changing to multicopter',
  'flying as multicopter',
  'flying as fixed wing',
];

/** `transition` when a VTOL changes how it flies. */
export function watchTransitions({ armed, emit }: FlightContext): void {
  let last: string | undefined;
  armed.own(EXTENDED_SYS_STATE, (frame, timeMs) => {
    const state = STATES[EXTENDED_SYS_STATE.vtol_state(frame)];
    if (!state) return;
    if (last && state !== last) emit(timeMs, 'transition', state);
    last = state;
  });
}
