import type { Column } from '../mfx/rows.js';
import { EVENT_TYPES } from './event.js';
import type { Fix, Telemetry } from './state/telemetry.js';

/** A column of `[trajectory]`, and where its value comes from. NaN is written as null. */
export interface PointColumn extends Column {
  value(fix: Fix, telemetry: Telemetry): number;
}

const T: Column = { name: 't', type: 'float', decimals: 3, constraints: ['no_null'] };

function column(name: string, decimals: number, value: PointColumn['value'], ...constraints: string[]): PointColumn {
  return { name, type: decimals === 0 ? 'int' : 'float', decimals, value, constraints };
}

/** The columns after `t`. */
export const VALUE_COLUMNS: readonly PointColumn[] = [
  column('lat', 7, (fix) => fix.lat, 'range=-90..90', 'no_null'),
  column('lon', 7, (fix) => fix.lon, 'range=-180..180', 'no_null'),
  column('alt_m', 3, (fix) => fix.altM),
  column('speed_ms', 2, (fix) => fix.speedMs),
  column('heading', 2, (fix) => fix.headingDeg),
  column('roll', 2, (fix, now) => now.rollDeg.at(fix.timeMs)),
  column('pitch', 2, (fix, now) => now.pitchDeg.at(fix.timeMs)),
  column('alt_rel_m', 3, (fix) => fix.altRelM),
  column('climb_ms', 2, (fix) => fix.climbMs),
  column('airspeed_ms', 2, (fix, now) => now.airspeedMs.at(fix.timeMs)),
  column('battery_v', 2, (fix, now) => now.batteryVolts(fix.timeMs)),
  column('battery_pct', 0, (fix, now) => now.batteryPercent(fix.timeMs)),
  column('gps_fix', 0, (fix, now) => now.fixType.at(fix.timeMs)),
  column('satellites', 0, (fix, now) => now.satellites.at(fix.timeMs)),
  column('wp_seq', 0, (fix, now) => now.waypoint.at(fix.timeMs)),
  column('wp_dist_m', 0, (fix, now) => now.waypointDistanceM.at(fix.timeMs)),
  column('xtrack_m', 2, (fix, now) => now.crossTrackM.at(fix.timeMs)),
  column('alt_err_m', 2, (fix, now) => now.altitudeErrorM.at(fix.timeMs)),
];

export const POINT_COLUMNS: readonly Column[] = [T, ...VALUE_COLUMNS];

export const EVENT_COLUMNS: readonly Column[] = [
  T,
  { name: 'type', type: 'str', constraints: [`enum=[${EVENT_TYPES.join(',')}]`] },
  { name: 'severity', type: 'str', constraints: ['enum=[info,warning,critical]'] },
  { name: 'detail', type: 'str' },
  { name: 'source', type: 'str' },
  { name: 'lat', type: 'float', decimals: 7 },
  { name: 'lon', type: 'float', decimals: 7 },
  { name: 'alt_m', type: 'float', decimals: 3 },
];
