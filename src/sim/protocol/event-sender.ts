// The sending half of the events interface: https://mavlink.io/en/services/events.html
import type { FieldValues, Frame } from '../../mavlink/index.js';
import { numberIn, replyTo, type Send } from './component.js';

/** PX4 starts just below the wrap, so that every receiver meets it. */
const FIRST_SEQUENCE = 65525;
const BUFFERED_EVENTS = 20;
const FLAG_RESET = 1;
/** A range can span the whole sequence. No link would carry 65,536 refusals, so the rest are left out. */
const MAX_ERRORS_PER_REQUEST = 100;

const wrapped = (sequence: number): number => sequence & 0xffff;

/** Numbers events, and keeps the last few for receivers that missed them. */
export class EventSender {
  readonly #send: Send;
  /** By sequence, oldest first. */
  readonly #buffer = new Map<number, FieldValues>();
  #latest = FIRST_SEQUENCE - 1;

  constructor(send: Send) {
    this.#send = send;
  }

  /** The fields of CURRENT_EVENT_SEQUENCE. */
  current(): FieldValues {
    return { sequence: this.#latest, flags: this.#buffer.size === 0 ? FLAG_RESET : 0 };
  }

  /** `fields` are those of EVENT, less the sequence. */
  send(fields: FieldValues): void {
    if (this.#buffer.size === 0) this.#send('CURRENT_EVENT_SEQUENCE', this.current());
    this.#latest = wrapped(this.#latest + 1);
    const event = { ...fields, sequence: this.#latest };
    this.#buffer.set(this.#latest, event).delete(wrapped(this.#latest - BUFFERED_EVENTS));
    this.#send('EVENT', event);
  }

  receive(frame: Frame): void {
    if (frame.name !== 'REQUEST_EVENT') return;
    const first = numberIn(frame, 'first_sequence');
    const count = wrapped(numberIn(frame, 'last_sequence') - first) + 1;
    const [oldest = this.#latest] = this.#buffer.keys();
    for (let i = 0, errors = 0; i < count; i++) {
      const sequence = wrapped(first + i);
      const event = this.#buffer.get(sequence);
      if (event) this.#send('EVENT', event);
      else if (errors++ < MAX_ERRORS_PER_REQUEST) {
        this.#send('RESPONSE_EVENT_ERROR', { ...replyTo(frame), sequence, sequence_oldest_available: oldest });
      }
    }
  }
}
