import { GPS_RAW_INT } from '../../mavlink/messages.js';
import { FIX_3D } from '../state/telemetry.js';
import { Condition } from './condition.js';
import type { FlightContext } from './context.js';

/** `anomaly` when a 3D fix is lost. A vehicle that never had one, indoors or under water, has lost nothing. */
export function watchGps({ armed, emit }: FlightContext): void {
  const lost = new Condition(emit, { begins: 'GPS fix lost', ends: 'GPS fix back' });
  let hadFix = false;
  armed.own(GPS_RAW_INT, (frame, timeMs) => {
    const hasFix = GPS_RAW_INT.fix_type(frame) >= FIX_3D;
    hadFix ||= hasFix;
    lost.update(hadFix && !hasFix, timeMs);
  });
}
