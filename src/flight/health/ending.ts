import type { FlightEvent } from '../base/event.js';
import { type Check, firstWarning, noData } from './check.js';

/** How the flight ended. Any `abort` makes it an incident. */
export const checkEnding: Check = (context) => {
  const warning = firstWarning(context, 'ending');
  let abort: FlightEvent | undefined;
  let disarm: FlightEvent | undefined;
  context.onEvent((event) => {
    if (event.type === 'disarm') disarm = event;
    if (event.type === 'abort' && !(abort && abort.timeMs <= event.timeMs)) abort = event;
  });
  return () => {
    const { flying } = context.phase;
    if (abort) return { result: 'incident', text: abort.detail, timeMs: abort.timeMs };
    const unfinished = warning();
    if (unfinished) return unfinished;
    if (flying) return noData('no landing was heard');
    if (disarm)
      return { result: 'ok', text: flying === false ? 'disarmed on the ground' : 'disarmed', timeMs: disarm.timeMs };
    return flying === false ? { result: 'ok', text: 'last heard on the ground' } : noData('no disarm was heard');
  };
};
