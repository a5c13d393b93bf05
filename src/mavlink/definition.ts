import { crcOf, viewOf } from './crc.js';
import { MavlinkError } from './error.js';

export const TYPE_BYTES = {
  char: 1,
  int8_t: 1,
  uint8_t: 1,
  int16_t: 2,
  uint16_t: 2,
  int32_t: 4,
  uint32_t: 4,
  float: 4,
  int64_t: 8,
  uint64_t: 8,
  double: 8,
} as const;

export type FieldType = keyof typeof TYPE_BYTES;

export interface FieldDefinition {
  readonly name: string;
  readonly type: FieldType;
  /** The length of an array; 0 for a single value. */
  readonly count: number;
  /** Where it starts in the payload. */
  readonly offset: number;
  /** Added in MAVLink 2, and no part of CRC_EXTRA. */
  readonly extension: boolean;
  readonly units?: string;
  readonly enum?: string;
}

export interface MessageDefinition {
  readonly id: number;
  readonly name: string;
  readonly crcExtra: number;
  /** In wire order. */
  readonly fields: readonly FieldDefinition[];
  /** Payload bytes without the extensions. */
  readonly baseLength: number;
  /** Payload bytes with the extensions. */
  readonly length: number;
}

/** A field as a dialect declares it, such as type `uint8_t[4]`. */
export type DeclaredField = Omit<FieldDefinition, 'type' | 'count' | 'offset'> & { readonly type: string };

export const MAX_PAYLOAD = 255;

function parseType(message: string, field: DeclaredField): { type: FieldType; count: number } {
  const [, type = '', count = '0'] = /^(\w+?)(?:_mavlink_version)?(?:\[([1-9]\d*)\])?$/.exec(field.type) ?? [];
  if (!Object.hasOwn(TYPE_BYTES, type)) {
    const known = Object.keys(TYPE_BYTES).join(', ');
    throw new MavlinkError(`${message}.${field.name} has the unknown type "${field.type}". Use one of ${known}.`);
  }
  return { type: type as FieldType, count: Number(count) };
}

/** Lays a message out for the wire: https://mavlink.io/en/guide/serialization.html#field_reordering */
export function defineMessage(id: number, name: string, declared: readonly DeclaredField[]): MessageDefinition {
  const typed = declared.map((field) => ({ ...field, ...parseType(name, field) }));
  if (new Set(typed.map((field) => field.name)).size < typed.length) {
    throw new MavlinkError(`${name} has two fields of one name. Rename one.`);
  }
  const base = typed.filter((field) => !field.extension).sort((a, b) => TYPE_BYTES[b.type] - TYPE_BYTES[a.type]);
  let length = 0;
  const fields = [...base, ...typed.filter((field) => field.extension)].map((field) => {
    const offset = length;
    length += TYPE_BYTES[field.type] * (field.count || 1);
    return { ...field, offset };
  });
  if (length > MAX_PAYLOAD) {
    throw new MavlinkError(`${name} takes ${length} bytes, but a payload holds ${MAX_PAYLOAD}. Shorten it.`);
  }
  const parts = base.map(
    (field) => `${field.type} ${field.name} ${field.count ? String.fromCharCode(field.count) : ''}`,
  );
  const signature = Buffer.from(`${name} ${parts.join('')}`, 'latin1');
  const crc = crcOf(viewOf(signature), 0, signature.length);
  const baseLength = fields[base.length]?.offset ?? length;
  return { id, name, crcExtra: (crc & 255) ^ (crc >>> 8), fields, baseLength, length };
}
