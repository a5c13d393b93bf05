import { viewOf } from '../../mavlink/crc.js';
import { type FieldDefinition, type MessageDefinition, TYPE_BYTES } from '../../mavlink/definition.js';
import type { Dialect } from '../../mavlink/dialect.js';
import { Frame } from '../../mavlink/frame.js';
import { CHECKSUM_BYTES, HEADER_V2, START_V2 } from '../../mavlink/wire.js';

/**
 * Field values by name; one that is left out is zero. Integers are rounded, and NaN or a number that does not fit
 * becomes the type's largest, which is MAVLink's usual "unknown". Bytes are copied as they are. A list may run on
 * into the fields that follow, as channels do.
 */
export type Values = Readonly<Record<string, number | readonly number[] | Uint8Array>>;

export interface Sender {
  readonly systemId: number;
  readonly componentId: number;
}

interface Slot {
  readonly name: string;
  readonly at: number;
  readonly size: number;
  readonly count: number;
  readonly float: boolean;
  readonly least: number;
  readonly most: number;
}

function slotOf({ name, type, offset, count }: FieldDefinition): Slot {
  const size = TYPE_BYTES[type];
  const signed = type.startsWith('int');
  const span = Math.min(2 ** (8 * size - Number(signed)), 2 ** 53);
  const [at, least] = [HEADER_V2 + offset, signed ? -span : 0];
  return { name, at, size, count: count || 1, float: type === 'float', least, most: span - 1 };
}

function put(view: DataView, at: number, { size, float, least, most }: Slot, value: number): void {
  if (float) {
    view.setFloat32(at, value, true);
    return;
  }
  const rounded = Math.floor(value + 0.5);
  const whole = rounded >= least && rounded <= most ? rounded : most;
  if (size === 1) view.setUint8(at, whole);
  else if (size === 2) view.setUint16(at, whole, true);
  else view.setUint32(at, whole, true);
  if (size === 8) view.setUint32(at + 4, Math.floor(whole / 2 ** 32), true);
}

/**
 * Writes one kind of message into one frame, again and again. Unlike `Encoder`, it allocates and refuses nothing.
 * The frame goes straight to the engine, so it needs no checksum.
 */
export class FrameWriter {
  readonly #message: MessageDefinition;
  /** The fields in the order in which they were last given, which is nearly always the same. */
  readonly #slots: Slot[] = [];
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #frame: Frame;

  constructor(dialect: Dialect, name: string) {
    const message = dialect.message(name) as MessageDefinition;
    const { id, length } = message;
    this.#message = message;
    this.#bytes = new Uint8Array(HEADER_V2 + length + CHECKSUM_BYTES);
    this.#bytes.set([START_V2, length, 0, 0, 0, 0, 0, id, id >>> 8, id >>> 16]);
    this.#view = viewOf(this.#bytes);
    this.#frame = new Frame(dialect, this.#bytes);
  }

  write(values: Values, { systemId, componentId }: Sender, sequence: number): Frame {
    const bytes = this.#bytes;
    const view = this.#view;
    for (let at = bytes.length - 4; at >= HEADER_V2; at -= 4) view.setInt32(at, 0);
    view.setInt32(HEADER_V2, 0);
    bytes[4] = sequence;
    bytes[5] = systemId;
    bytes[6] = componentId;
    let index = 0;
    for (const name in values) {
      const slot = this.#slotOf(name, index++);
      const value = values[name] as Values[string];
      if (typeof value === 'number') put(view, slot.at, slot, value);
      else if (value instanceof Uint8Array) bytes.set(value.subarray(0, slot.size * slot.count), slot.at);
      else for (let i = 0; i < value.length; i++) put(view, slot.at + i * slot.size, slot, value[i] as number);
    }
    return this.#frame.place(0, bytes.length);
  }

  #slotOf(name: string, index: number): Slot {
    const last = this.#slots[index];
    if (last !== undefined && last.name === name) return last;
    const field = this.#message.fields.find((candidate) => candidate.name === name);
    if (!field) throw new Error(`${this.#message.name} has no field ${name}`);
    this.#slots[index] = slotOf({ ...field, name });
    return this.#slots[index];
  }
}
