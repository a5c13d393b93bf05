// The payload of FILE_TRANSFER_PROTOCOL: https://mavlink.io/en/services/ftp.html#payload

export const TERMINATE_SESSION = 1;
export const RESET_SESSIONS = 2;
export const OPEN_FILE_RO = 4;
export const READ_FILE = 5;
export const ACK = 128;
export const NAK = 129;
/** ResetSessions is left out too: it would cut off a ground station's transfer. */
export const READ_OPCODES: ReadonlySet<number> = new Set([TERMINATE_SESSION, OPEN_FILE_RO, READ_FILE]);

const HEADER_BYTES = 12;
export const MAX_DATA = 239;

export interface FtpPacket {
  readonly sequence: number;
  readonly session: number;
  readonly opcode: number;
  readonly size: number;
  /** In a reply, the opcode that it answers. */
  readonly answers: number;
  readonly offset: number;
  readonly data: Uint8Array;
}

export function encodeFtp({ sequence, session, opcode, size, answers, offset, data }: FtpPacket): Uint8Array {
  const payload = Buffer.alloc(HEADER_BYTES + MAX_DATA);
  payload.writeUInt16LE(sequence & 0xffff, 0);
  payload.set([session, opcode, size, answers], 2);
  payload.writeUInt32LE(offset, 8);
  payload.set(data, HEADER_BYTES);
  return payload;
}

/** `payload` is the message's whole field. */
export function decodeFtp(payload: Uint8Array): FtpPacket {
  const bytes = Buffer.from(payload);
  const [session = 0, opcode = 0, size = 0, answers = 0] = bytes.subarray(2);
  const data = bytes.subarray(HEADER_BYTES, HEADER_BYTES + Math.min(size, MAX_DATA));
  return { sequence: bytes.readUInt16LE(0), session, opcode, size, answers, offset: bytes.readUInt32LE(8), data };
}
