import type { FieldType } from './definition.js';
import { type Frame, textOf } from './frame.js';

/** Reads one field straight from a frame. Its type and offset are there for the test against the dialect. */
export type Accessor<Value> = ((frame: Frame) => Value) & { readonly type: FieldType; readonly offset: number };

export interface MessageKind {
  readonly messageId: number;
  readonly messageName: string;
}

function accessor<Value>(type: FieldType, offset: number, read: (frame: Frame) => Value): Accessor<Value> {
  return Object.assign(read, { type, offset });
}

export const u8 = (at: number): Accessor<number> => accessor('uint8_t', at, (frame) => frame.u8(at));
export const i8 = (at: number): Accessor<number> => accessor('int8_t', at, (frame) => (frame.u8(at) << 24) >> 24);
export const u16 = (at: number): Accessor<number> => accessor('uint16_t', at, (frame) => frame.u16(at));
export const i16 = (at: number): Accessor<number> => accessor('int16_t', at, (frame) => (frame.u16(at) << 16) >> 16);
export const u32 = (at: number): Accessor<number> => accessor('uint32_t', at, (frame) => frame.i32(at) >>> 0);
export const i32 = (at: number): Accessor<number> => accessor('int32_t', at, (frame) => frame.i32(at));
export const f32 = (at: number): Accessor<number> => accessor('float', at, (frame) => frame.f32(at));

/** Exact up to 2^53, which holds microseconds until the year 2255. */
export const u64 = (at: number): Accessor<number> =>
  accessor('uint64_t', at, (frame) => (frame.i32(at) >>> 0) + (frame.i32(at + 4) >>> 0) * 2 ** 32);

export const bytes = (at: number, length: number, type: FieldType = 'uint8_t'): Accessor<Buffer> =>
  accessor(type, at, (frame) => frame.slice(at, length));

export const text = (at: number, length: number, type: FieldType = 'char'): Accessor<string> =>
  accessor(type, at, (frame) => textOf(frame.slice(at, length)));
