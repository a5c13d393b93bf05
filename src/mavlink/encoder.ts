import { crcByte, crcOf, viewOf } from './crc.js';
import { type FieldDefinition, MAX_PAYLOAD, type MessageDefinition, TYPE_BYTES } from './definition.js';
import type { Dialect } from './dialect.js';
import { MavlinkError } from './error.js';
import type { Signer } from './signing.js';
import { CHECKSUM_BYTES, FLAG_SIGNED, HEADER_V1, HEADER_V2, SIGNATURE_BYTES, START_V1, START_V2 } from './wire.js';

/** Field values by name. A field that is left out is zero. */
export type FieldValues = Readonly<Record<string, number | bigint | string | ArrayLike<number | bigint>>>;

export interface EncoderOptions {
  readonly systemId: number;
  readonly componentId: number;
  /** Default 2. MAVLink 1 leaves out extension fields and has only ids up to 255. */
  readonly version?: 1 | 2;
  /** The first sequence number. Default 0. */
  readonly sequence?: number;
  /** Signs every frame; MAVLink 2 only. */
  readonly signer?: Signer;
}

/** Every message is laid out here before it is copied into its frame. */
const payload = Buffer.alloc(MAX_PAYLOAD);
const fieldsByName = new WeakMap<MessageDefinition, ReadonlyMap<string, FieldDefinition>>();

function putNumber(at: number, { type }: FieldDefinition, value: number | bigint): void {
  if (typeof value !== 'number' && typeof value !== 'bigint') throw new TypeError('it takes numbers');
  if (type === 'float') payload.writeFloatLE(Number(value), at);
  else if (type === 'double') payload.writeDoubleLE(Number(value), at);
  else if (type === 'int64_t') payload.writeBigInt64LE(BigInt(value), at);
  else if (type === 'uint64_t') payload.writeBigUInt64LE(BigInt(value), at);
  else if (!Number.isInteger(Number(value))) throw new RangeError(`${value} is not a whole number`);
  else if (type.startsWith('int')) payload.writeIntLE(Number(value), at, TYPE_BYTES[type]);
  else payload.writeUIntLE(Number(value), at, TYPE_BYTES[type]);
}

function putField(field: FieldDefinition, value: FieldValues[string]): void {
  const size = TYPE_BYTES[field.type];
  // Some text, such as a camera's name, is declared as an array of bytes.
  const takesText = field.type === 'char' || (field.type === 'uint8_t' && field.count > 0);
  const items = typeof value === 'string' && takesText ? Buffer.from(value) : value;
  if (typeof items !== 'object' || items === null) {
    putNumber(field.offset, field, items as number);
    return;
  }
  if (items.length > (field.count || 1)) throw new RangeError(`it holds ${field.count || 1}, not ${items.length}`);
  for (let i = 0; i < items.length; i++) putNumber(field.offset + i * size, field, items[i] as number);
}

function fillPayload(message: MessageDefinition, values: FieldValues): void {
  const fields = fieldsByName.get(message) ?? new Map(message.fields.map((field) => [field.name, field]));
  fieldsByName.set(message, fields);
  payload.fill(0, 0, message.length);
  for (const name of Object.keys(values)) {
    const field = fields.get(name);
    if (!field) throw new MavlinkError(`${message.name} has no field ${name}.`);
    try {
      putField(field, values[name] as FieldValues[string]);
    } catch (error) {
      throw new MavlinkError(`${message.name}.${name} (${field.type}): ${(error as Error).message}`);
    }
  }
}

/**
 * Makes frames for one sender, and numbers them.
 *
 * @example
 * const encoder = new Encoder(loadDialect(), { systemId: 1, componentId: 191 });
 * socket.send(encoder.encode('HEARTBEAT', { type: 18, autopilot: 8, mavlink_version: 3 }));
 */
export class Encoder {
  readonly #dialect: Dialect;
  readonly #options: EncoderOptions;
  #sequence: number;

  constructor(dialect: Dialect, options: EncoderOptions) {
    for (const name of ['systemId', 'componentId'] as const) {
      if (options[name] !== (options[name] & 255)) throw new MavlinkError(`${name} must be from 0 to 255.`);
    }
    if (options.signer && options.version === 1) throw new MavlinkError('signer needs version 2.');
    this.#dialect = dialect;
    this.#options = options;
    this.#sequence = options.sequence ?? 0;
  }

  encode(idOrName: number | string, values: FieldValues = {}): Buffer {
    const message = this.#dialect.message(idOrName);
    if (!message) throw new MavlinkError(`The dialect has no message ${idOrName}.`);
    const { systemId, componentId, version = 2, signer } = this.#options;
    const { id } = message;
    if (version === 1 && id > 255) throw new MavlinkError(`${message.name} has id ${id}, which needs version 2.`);
    fillPayload(message, values);
    let length = version === 1 ? message.baseLength : message.length;
    while (version === 2 && length > 1 && payload[length - 1] === 0) length--;
    const source = [this.#sequence++ & 255, systemId, componentId];
    const checksumAt = (version === 1 ? HEADER_V1 : HEADER_V2) + length;
    const frame = Buffer.allocUnsafe(checksumAt + CHECKSUM_BYTES + (signer ? SIGNATURE_BYTES : 0));
    if (version === 1) frame.set([START_V1, length, ...source, id]);
    else frame.set([START_V2, length, signer ? FLAG_SIGNED : 0, 0, ...source, id, id >>> 8, id >>> 16]);
    payload.copy(frame, checksumAt - length, 0, length);
    frame.writeUInt16LE(crcByte(crcOf(viewOf(frame), 1, checksumAt), message.crcExtra), checksumAt);
    signer?.sign(frame);
    return frame;
  }
}
