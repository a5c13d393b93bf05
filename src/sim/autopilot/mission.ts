import type { FieldValues } from '../../mavlink/index.js';
import type { Airframe } from '../flight/airframe.js';
import { HOME, HOME_ALT_M, latE7, lonE7, type Point } from '../flight/geometry.js';

const COMMAND = { waypoint: 16, takeoff: 22, jump: 177, fenceCorner: 5001, rally: 5100 } as const;
const FRAME = { global: 0, mission: 2, relativeAlt: 3 } as const;
/** Room for a plane's turns and its approach, as a share of the survey's longer side. */
const FENCE_MARGIN = 0.75;
/** The ground station whose download is overheard. */
export const GROUND_STATION = { target_system: 255, target_component: 190 };

function flyTo(command: number, point: Point): FieldValues {
  return { command, frame: FRAME.relativeAlt, x: latE7(point), y: lonE7(point), z: point.upM };
}

/** The fields of each MISSION_ITEM_INT. A `firstItem` of 1 puts home in front, and `repeats` a jump at the end. */
export function missionItems({ departure, pattern }: Airframe, firstItem: number, repeats: boolean): FieldValues[] {
  const home = { ...flyTo(COMMAND.waypoint, HOME), frame: FRAME.global, z: HOME_ALT_M };
  const jump = { command: COMMAND.jump, frame: FRAME.mission, param1: firstItem + 1, param2: 32767 };
  return [
    ...(firstItem ? [home] : []),
    flyTo(COMMAND.takeoff, departure),
    ...pattern.map((corner) => flyTo(COMMAND.waypoint, corner)),
    ...(repeats ? [jump] : []),
  ].map((item) => ({ ...item, autocontinue: 1 }));
}

/** A box around all that is flown. */
export function fenceItems({ departure, pattern }: Airframe): FieldValues[] {
  const points = [HOME, departure, ...pattern];
  const [norths, easts] = [points.map(({ northM }) => northM), points.map(({ eastM }) => eastM)];
  const span = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const marginM = FENCE_MARGIN * Math.max(span(norths), span(easts));
  const [south, north] = [Math.min(...norths) - marginM, Math.max(...norths) + marginM];
  const [west, east] = [Math.min(...easts) - marginM, Math.max(...easts) + marginM];
  const corners = [
    [south, west],
    [north, west],
    [north, east],
    [south, east],
  ] as const;
  return corners.map(([northM, eastM]) => ({
    ...flyTo(COMMAND.fenceCorner, { northM, eastM, upM: 0 }),
    frame: FRAME.global,
    param1: corners.length,
  }));
}

export const rallyItems = ({ departure }: Airframe): FieldValues[] => [
  flyTo(COMMAND.rally, { ...HOME, upM: departure.upM }),
];
