// The mission protocol, as far as a reader must follow it: https://mavlink.io/en/services/mission.html
import type { Frame } from '../../mavlink/frame.js';

/** MAV_MISSION_TYPE: the mission, the fence, the rally points. */
export const LISTS = [0, 1, 2] as const;
export type List = (typeof LISTS)[number];
export const MISSION: List = 0;

/** From MAV_MISSION_RESULT. */
export const RESULT = { accepted: 0, unsupported: 3, denied: 14, cancelled: 15 } as const;

type Kind = 'list' | 'count' | 'request' | 'item' | 'ack' | 'change';
const KINDS = new Map<number, Kind>([
  [37, 'list'],
  [38, 'change'],
  [39, 'item'],
  [40, 'request'],
  [41, 'change'],
  [43, 'list'],
  [44, 'count'],
  [45, 'change'],
  [47, 'ack'],
  [51, 'request'],
  [73, 'item'],
]);

export interface MissionMessage {
  readonly kind: Kind;
  readonly list: number;
  /** The count, the item's number or the result, by its kind. */
  readonly value: number;
}

export const isMissionMessage = (messageId: number): boolean => KINDS.has(messageId);

export function readMissionMessage(frame: Frame): MissionMessage {
  return {
    kind: KINDS.get(frame.messageId) as Kind,
    list: Number(frame.get('mission_type') ?? MISSION),
    value: Number(frame.get('count') ?? frame.get('seq') ?? frame.get('type') ?? 0),
  };
}
