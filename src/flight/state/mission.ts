import type { Frame } from '../../mavlink/frame.js';
import * as M from '../../mavlink/messages.js';
import type { Keys } from '../../mfx/writer.js';
import { ALTITUDE_REFS, isPlace, type Target } from '../base/geo.js';
import { label } from '../base/values.js';
import type { BootContext } from './context.js';

const MAX_ITEMS = 4_096;
/** Commands from here on do something other than fly; of those only a few have a place in x and y. */
const FIRST_NON_NAVIGATION = 95;
const PLACED_ACTIONS = new Set([179, 188, 189, 192, 195, 201]);
const DO_JUMPS = new Set([177, 601]);
/** `current` of 2 or more makes the message an order in guided mode, and no part of the mission. */
export const GUIDED_ITEM = 2;
/** A mission id that changes this soon after a transfer belongs to that transfer. */
const TRANSFER_MS = 5_000;

export interface MissionItem {
  readonly command: number;
  /** Its lat and lon are NaN where the item has only an altitude. */
  readonly target: Target | undefined;
}

/** Reads MISSION_ITEM or MISSION_ITEM_INT, which differ only in the type of x and y. */
export function readItem(frame: Frame): MissionItem {
  const [kind, scale] = frame.messageId === M.MISSION_ITEM.messageId ? [M.MISSION_ITEM, 1] : [M.MISSION_ITEM_INT, 1e7];
  const command = kind.command(frame);
  const altitudeRef = ALTITUDE_REFS[kind.frame(frame)];
  const [lat, lon, altM] = [kind.x(frame) / scale, kind.y(frame) / scale, kind.z(frame)];
  if (!altitudeRef || (command >= FIRST_NON_NAVIGATION && !PLACED_ACTIONS.has(command))) {
    return { command, target: undefined };
  }
  if (isPlace(lat, lon)) return { command, target: { lat, lon, altM, altitudeRef } };
  return { command, target: altM ? { lat: Number.NaN, lon: Number.NaN, altM, altitudeRef } : undefined };
}

/** The mission as far as it was overheard, while a ground station downloaded or uploaded it. */
export class Mission {
  readonly #context: BootContext;
  readonly items = new Map<number, MissionItem>();
  /** Whether this vehicle says when it has reached an item. */
  reportsReached = false;
  #count = -1;
  #id = 0;
  #transferMs = Number.NEGATIVE_INFINITY;
  /** An upload counts only once the vehicle has accepted it. */
  #upload: { start: Frame; items: Map<number, Frame> } | undefined;

  constructor(context: BootContext) {
    this.#context = context;
    const { bus, memory } = context;
    for (const kind of [M.MISSION_ITEM, M.MISSION_ITEM_INT]) {
      const isPart = (frame: Frame): boolean =>
        kind.mission_type(frame) === 0 && kind.current(frame) < GUIDED_ITEM && kind.seq(frame) < MAX_ITEMS;
      bus.own(kind, (frame, timeMs) => isPart(frame) && this.#take(frame, timeMs));
      bus.incoming(kind, (frame) => isPart(frame) && this.#upload?.items.set(kind.seq(frame), frame.clone()));
    }
    bus.own(M.MISSION_COUNT, (frame) => {
      if (M.MISSION_COUNT.mission_type(frame) !== 0) return;
      if (M.MISSION_COUNT.count(frame) !== this.#count) this.#clear();
      this.#count = M.MISSION_COUNT.count(frame);
    });
    for (const kind of [M.MISSION_COUNT, M.MISSION_CLEAR_ALL]) {
      bus.incoming(kind, (frame) => {
        if (kind.mission_type(frame) % 255 === 0) this.#upload = { start: frame.clone(), items: new Map() };
      });
    }
    bus.own(M.MISSION_ACK, (frame, timeMs) => this.#acknowledged(frame, timeMs));
    bus.own(M.MISSION_CURRENT, (frame, timeMs) => {
      const id = M.MISSION_CURRENT.mission_id(frame);
      if (id !== this.#id && this.#id !== 0 && timeMs - this.#transferMs > TRANSFER_MS) this.#clear();
      this.#id = id;
    });
    bus.own(M.MISSION_ITEM_REACHED, (frame) => {
      this.reportsReached = true;
      memory.keep('reached', frame);
    });
  }

  /** The first item after `seq` that is a place to fly to, unless a jump or an unheard item comes first. */
  following(seq: number): number | undefined {
    for (let next = seq + 1; ; next++) {
      const item = this.items.get(next);
      if (!item || DO_JUMPS.has(item.command)) return undefined;
      if (item.command < FIRST_NON_NAVIGATION) return next;
    }
  }

  commandName(command: number): string {
    return label(this.#context.dialect, 'MAV_CMD', command) ?? String(command);
  }

  /** `[x_mission]`: `item_N : [command, lat, lon, alt_m, altitude_ref]`. */
  keys(): Keys {
    const cell = (value: number | undefined, decimals: number): string =>
      Number.isFinite(value) ? (value as number).toFixed(decimals) : '-';
    const items = [...this.items].sort(([a], [b]) => a - b);
    return Object.fromEntries(
      items.map(([seq, { command, target }]) => [
        `item_${seq}`,
        [
          this.commandName(command),
          cell(target?.lat, 7),
          cell(target?.lon, 7),
          cell(target?.altM, 2),
          target?.altitudeRef ?? '-',
        ],
      ]),
    );
  }

  #take(frame: Frame, timeMs: number): void {
    const seq = M.MISSION_ITEM.seq(frame);
    this.items.set(seq, readItem(frame));
    this.#transferMs = timeMs;
    this.#context.memory.keep(`mission ${seq} from ${frame.systemId}/${frame.componentId}`, frame);
  }

  #acknowledged(frame: Frame, timeMs: number): void {
    const upload = this.#upload;
    const result = M.MISSION_ACK.type(frame);
    const INVALID_SEQUENCE = 13;
    // ArduPilot answers an item sent twice with INVALID_SEQUENCE, and the upload goes on.
    if (!upload || M.MISSION_ACK.mission_type(frame) % 255 !== 0 || result === INVALID_SEQUENCE) return;
    this.#upload = undefined;
    if (result !== 0) return;
    this.#clear();
    this.#count = upload.items.size;
    this.#context.memory.keep('mission start', upload.start);
    for (const item of upload.items.values()) this.#take(item, timeMs);
    this.#context.memory.keep('mission accepted', frame);
  }

  #clear(): void {
    this.items.clear();
    this.#context.memory.forget('mission ');
  }
}
