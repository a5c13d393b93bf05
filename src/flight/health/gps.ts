import { GPS_RAW_INT, GPS2_RAW } from '../../mavlink/messages.js';
import { FIX_3D } from '../state/gps.js';
import { type Check, firstWarning, isUnderWay, noData, worstOf } from './check.js';
import { Gauge } from './gauge.js';

export const checkGps: Check = (context) => {
  const { vehicle, armed, emit, limits } = context;
  const { fixType, hdop, satellites } = vehicle.gps;
  const warning = firstWarning(context, 'gps');
  const dilution = new Gauge(emit, { name: 'GPS HDOP', unit: '', decimals: 2, lastsMs: 5_000 });
  const seen = new Gauge(emit, { name: 'GPS satellite count', unit: '', decimals: 0, least: true, lastsMs: 5_000 });
  function take(timeMs: number): void {
    // Under water, the position is from an acoustic system that fills these fields as it likes.
    if (!isUnderWay(context) || vehicle.identity.droneType === 'submarine' || !(fixType.value >= FIX_3D)) return;
    dilution.add(hdop.value, limits.hdop, timeMs);
    // A position that comes from another source than satellites has a fix and none of them.
    seen.add(satellites.value || Number.NaN, limits.satellites, timeMs);
  }
  armed.own(GPS_RAW_INT, (_, timeMs) => take(timeMs));
  armed.own(GPS2_RAW, (_, timeMs) => take(timeMs));
  return () => worstOf(dilution.finding(), seen.finding(), warning(), noData('no GPS fix in flight'));
};
