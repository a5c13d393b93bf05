// The download half of the mission protocol: https://mavlink.io/en/services/mission.html
import type { FieldValues, Frame } from '../../mavlink/index.js';
import { numberIn, replyTo, type Send } from './component.js';

const RESULT = { unsupported: 3, invalidSequence: 13 } as const;
const TIMEOUT_MS = 5_000;

/** Serves the mission, the fence and the rally points. */
export class MissionServer {
  readonly #lists: readonly (readonly FieldValues[])[];
  readonly #send: Send;
  readonly #alarm: ((text: string) => void) | undefined;
  readonly #clock: () => number;
  #partner = '';
  #open: { readonly list: number; readonly next: number; readonly askedMs: number } | undefined;

  /** `lists` is by MAV_MISSION_TYPE. With `alarm` it keeps one download open, and minds its order, as PX4 does. */
  constructor(
    lists: readonly (readonly FieldValues[])[],
    send: Send,
    clock: () => number,
    alarm?: (text: string) => void,
  ) {
    this.#lists = lists;
    this.#send = send;
    this.#clock = clock;
    this.#alarm = alarm;
  }

  receive(frame: Frame): void {
    const { name = '' } = frame;
    if (!['MISSION_REQUEST_LIST', 'MISSION_REQUEST_INT', 'MISSION_ACK'].includes(name)) return;
    const [list, seq] = [numberIn(frame, 'mission_type'), numberIn(frame, 'seq')];
    if (this.#alarm && !this.#admits(frame, list, seq, this.#alarm)) return;
    const items = this.#lists[list];
    const to = { ...replyTo(frame), mission_type: list };
    if (name === 'MISSION_ACK') return;
    if (!items) this.#send('MISSION_ACK', { ...to, type: RESULT.unsupported });
    else if (name === 'MISSION_REQUEST_LIST') this.#send('MISSION_COUNT', { ...to, count: items.length });
    else if (items[seq]) this.#send('MISSION_ITEM_INT', { ...items[seq], ...to, seq });
    else this.#send('MISSION_ACK', { ...to, type: RESULT.invalidSequence });
  }

  /**
   * Sends what a download of every list by `to` would give. It ends one that is open, since the vehicle may arm
   * before that is done.
   */
  show(to: FieldValues): void {
    this.#open = undefined;
    for (const [mission_type, items] of this.#lists.entries()) {
      this.#send('MISSION_COUNT', { ...to, mission_type, count: items.length });
      for (const [seq, item] of items.entries()) this.#send('MISSION_ITEM_INT', { ...item, ...to, mission_type, seq });
    }
  }

  tick(): void {
    if (!this.#open || this.#clock() - this.#open.askedMs <= TIMEOUT_MS) return;
    this.#open = undefined;
    this.#alarm?.('Mission download timed out');
  }

  #admits(frame: Frame, list: number, seq: number, alarm: (text: string) => void): boolean {
    const client = `${frame.systemId}/${frame.componentId}`;
    const open = this.#open;
    if (frame.name === 'MISSION_REQUEST_LIST') {
      const unfinished = open && open.next < (this.#lists[open.list]?.length ?? 0);
      if (unfinished && (client !== this.#partner || list !== open.list)) return false;
      this.#partner = client;
      this.#open = { list, next: 0, askedMs: this.#clock() };
      return true;
    }
    if (client !== this.#partner) alarm('Mission message from a stranger');
    if (client !== this.#partner || open?.list !== list) return false;
    const inOrder = frame.name === 'MISSION_REQUEST_INT' && (seq === open.next || seq === open.next - 1);
    this.#open = inOrder ? { list, next: seq + 1, askedMs: this.#clock() } : undefined;
    if (!inOrder && frame.name !== 'MISSION_ACK') alarm('Mission item asked for out of order');
    return inOrder;
  }
}
