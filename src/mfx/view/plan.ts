import type { MfxFile } from '../parse.js';
import { numberOf, textOf } from '../values.js';
import { numberedOf } from './items.js';
import { isPosition, type Position } from './track.js';

export interface Waypoint extends Position {
  readonly seq: number;
}

function position(lat: number | null, lon: number | null): Position | undefined {
  // 0,0 is MAVLink for "where the vehicle is".
  const known = lat !== null && lon !== null && isPosition(lat, lon) && (lat !== 0 || lon !== 0);
  return known ? { lat, lon, altM: Number.NaN } : undefined;
}

export function homeOf({ extensions: { x_vehicle: vehicle } }: MfxFile): Position | undefined {
  return position(numberOf(vehicle?.home_lat), numberOf(vehicle?.home_lon));
}

/** The mission items that are flown to, in order. Others, such as a point for the camera to look at, are left out. */
export function routeOf({ extensions }: MfxFile): Waypoint[] {
  const route: Waypoint[] = [];
  for (const [seq, item] of numberedOf(extensions.x_mission)) {
    if (!/^NAV_(?!ROI|FENCE|RALLY)/.test(textOf(item[0]) ?? '')) continue;
    const place = position(numberOf(item[1]), numberOf(item[2]));
    if (place) route.push({ ...place, seq });
  }
  return route;
}
