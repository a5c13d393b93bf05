import type { FieldValues } from '../../mavlink/index.js';
import type { Airframe } from '../flight/airframe.js';
import { HOME, HOME_ALT_M, latE7, lonE7, type Point } from '../flight/geometry.js';

const COMMAND = { waypoint: 16, takeoff: 22, jump: 177 } as const;
const FRAME = { global: 0, mission: 2, relativeAlt: 3 } as const;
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
  ].map((item, seq) => ({ ...item, ...GROUND_STATION, seq, autocontinue: 1 }));
}
