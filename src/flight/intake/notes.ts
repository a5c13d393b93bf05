// The recorder's own entries in a journal. Each is JSON in V2_EXTENSION frames from the impossible address 0/0,
// so that a journal stays a valid .tlog. Stored journals must stay readable: add to this format, never change it.
import type { Dialect } from '../../mavlink/dialect.js';
import { Encoder } from '../../mavlink/encoder.js';
import type { Frame } from '../../mavlink/frame.js';
import { V2_EXTENSION } from '../../mavlink/messages.js';
import type { Address } from '../base/address.js';
import { ENDINGS, type Ending } from '../file/sink.js';

/** "mf" in ASCII with the top bit set: in the range that MAVLink leaves to local use. */
const MESSAGE_TYPE = 0xed66;
/** A frame's payload is one byte of `FIRST` and `LAST` flags, and then text. */
const TEXT_BYTES = 248;
const [FIRST, LAST] = [1, 2];
const MAX_NOTE_BYTES = 65_536;

/** The `[meta]` keys that the user gives. */
export type UserMeta = Readonly<Record<string, string | readonly string[]>>;

export type Note =
  /** Starts a journal. Armed heartbeats that arrived before `armedAtMs` are an earlier flight's. */
  | ({ readonly note: 'flight'; readonly armedAtMs: number; readonly meta: UserMeta } & Address)
  | { readonly note: 'mark'; readonly text: string; readonly source: string }
  | { readonly note: 'restart' }
  | { readonly note: 'end'; readonly ending: Ending };

export function isNoteFrame(frame: Frame): boolean {
  if (frame.messageId !== V2_EXTENSION.messageId) return false;
  return frame.systemId === 0 && frame.componentId === 0 && V2_EXTENSION.message_type(frame) === MESSAGE_TYPE;
}

export function encodeNote(dialect: Dialect, note: Note): Buffer[] {
  const encoder = new Encoder(dialect, { systemId: 0, componentId: 0 });
  const text = Buffer.from(JSON.stringify(note));
  const count = Math.ceil(text.length / TEXT_BYTES);
  return Array.from({ length: count }, (_, i) => {
    const flags = (i === 0 ? FIRST : 0) | (i === count - 1 ? LAST : 0);
    const payload = [flags, ...text.subarray(i * TEXT_BYTES, (i + 1) * TEXT_BYTES)];
    return encoder.encode(V2_EXTENSION.messageId, { message_type: MESSAGE_TYPE, payload });
  });
}

const isByte = (value: unknown): boolean => typeof value === 'number' && value === (value & 255);
const isText = (value: unknown): boolean => typeof value === 'string';

function isNote(value: Partial<Record<string, unknown>>): value is Note & typeof value {
  if (value.note === 'mark') return isText(value.text) && isText(value.source);
  if (value.note === 'end') return ENDINGS.some((ending) => ending === value.ending);
  if (value.note !== 'flight') return value.note === 'restart';
  const metaHolds = value.meta instanceof Object && Object.values(value.meta).flat().every(isText);
  return isByte(value.systemId) && isByte(value.componentId) && typeof value.armedAtMs === 'number' && metaHolds;
}

/** Joins note frames. A note that is torn, or of an unknown kind, is passed over. */
export class NoteReader {
  #pieces: Uint8Array[] = [];

  read(frame: Frame): Note | undefined {
    const payload = V2_EXTENSION.payload(frame);
    const flags = payload[0] as number;
    if (flags & FIRST || this.#pieces.length * TEXT_BYTES > MAX_NOTE_BYTES) this.#pieces = [];
    this.#pieces.push(payload.subarray(1));
    if (!(flags & LAST)) return undefined;
    try {
      const value = JSON.parse(Buffer.concat(this.#pieces).toString().replaceAll('\0', ''));
      return isNote(value) ? value : undefined;
    } catch {
      return undefined;
    }
  }
}
