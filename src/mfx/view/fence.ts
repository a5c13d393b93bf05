import type { MfxFile } from '../parse.js';
import { type Item, itemsOf } from './items.js';
import { parametersOf } from './parameters.js';
import { homeOf } from './plan.js';
import { isPosition } from './track.js';

export type Place = readonly [lat: number, lon: number];

/** `inclusion`: the vehicle must stay inside. */
export interface Polygon {
  readonly inclusion: boolean;
  readonly corners: readonly Place[];
}

export interface Circle {
  readonly inclusion: boolean;
  readonly centre: Place;
  readonly radiusM: number;
}

export interface Fence {
  readonly polygons: readonly Polygon[];
  readonly circles: readonly Circle[];
  readonly returnPoint: Item | undefined;
  /** Whether every item of a whole list went into a shape. */
  readonly whole: boolean;
}

const [RETURN_POINT, POLYGON_IN, POLYGON_OUT, CIRCLE_IN, CIRCLE_OUT] = [5000, 5001, 5002, 5003, 5004];
/** The bit of ArduPilot's FENCE_TYPE. */
const CIRCLE_AROUND_HOME = 2;

export function placeOf({ params }: Item): Place | undefined {
  const place: Place = [params[4] ?? Number.NaN, params[5] ?? Number.NaN];
  return isPosition(...place) ? place : undefined;
}

/** The polygon that starts at `items[0]`, if all its corners are there. */
function polygonOf(items: readonly Item[], count: number): Polygon | undefined {
  const { command, seq } = items[0] as Item;
  const own = items.filter((item, i) => item.command === command && item.params[0] === count && item.seq === seq + i);
  const corners = own.map(placeOf).filter((place) => place !== undefined);
  return count >= 3 && corners.length === count ? { inclusion: command === POLYGON_IN, corners } : undefined;
}

/** The shapes of `[x_fence]`. */
export function fenceOf(file: MfxFile): Fence {
  const { items, whole } = itemsOf(file, 'fence');
  const [polygons, circles]: [Polygon[], Circle[]] = [[], []];
  let returnPoint: Item | undefined;
  let strays = 0;
  for (let at = 0; at < items.length; at++) {
    const item = items[at] as Item;
    const { command } = item;
    const [place, size] = [placeOf(item), item.params[0] ?? 0];
    if (command === POLYGON_IN || command === POLYGON_OUT) {
      const polygon = polygonOf(items.slice(at, at + Math.max(size, 1)), size);
      if (polygon) polygons.push(polygon);
      else strays++;
      // Passes over what there is of a broken polygon too: its rest would join the next into a shape that never was.
      while (items[at + 1] && (items[at + 1] as Item).seq < item.seq + size) at++;
    } else if (place && size > 0 && (command === CIRCLE_IN || command === CIRCLE_OUT)) {
      circles.push({ inclusion: command === CIRCLE_IN, centre: place, radiusM: size });
    } else if (place && command === RETURN_POINT) returnPoint = item;
    else strays++;
  }
  return { polygons, circles, returnPoint, whole: whole && strays === 0 };
}

/** The circle around home that both firmwares set by parameters, if it is turned on. */
export function homeCircleOf(file: MfxFile): Circle | undefined {
  const { values } = parametersOf(file);
  const value = (name: string): number => values.get(name) ?? 0;
  const ardupilotM = value('FENCE_ENABLE') && value('FENCE_TYPE') & CIRCLE_AROUND_HOME ? value('FENCE_RADIUS') : 0;
  const radiusM = ardupilotM || (value('GF_ACTION') ? value('GF_MAX_HOR_DIST') : 0);
  const home = homeOf(file);
  return home && radiusM > 0 ? { inclusion: true, centre: [home.lat, home.lon], radiusM } : undefined;
}
