import { HEARTBEAT } from '../../mavlink/messages.js';
import type { FlightEvent } from '../base/event.js';
import type { FlightContext } from './context.js';

/** `mode` at the start and at each change, and `rtl` on entering a return mode. */
export function watchModes({ vehicle: { modes }, armed, emit }: FlightContext): void {
  let customMode = Number.NaN;
  let returning = false;
  let nameless: FlightEvent | undefined;
  armed.own(HEARTBEAT, (_, timeMs) => {
    if (modes.customMode === customMode) {
      // AVAILABLE_MODES may name a mode a moment after it began.
      if (nameless) nameless.detail = modes.describe();
      return;
    }
    customMode = modes.customMode;
    const event = emit(timeMs, 'mode', modes.describe());
    nameless = modes.wantsName ? event : undefined;
    if (modes.kind === 'return' && !returning) emit(timeMs, 'rtl', modes.name ?? '');
    returning = modes.kind === 'return';
  });
}
