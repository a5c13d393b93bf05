// The reading half of MAVLink FTP, as PX4 serves it: https://mavlink.io/en/services/ftp.html
import { textOf } from '../../mavlink/frame.js';
import type { FieldValues, Frame } from '../../mavlink/index.js';
import { replyTo, type Send } from './component.js';

const OPCODE = { none: 0, terminate: 1, reset: 2, openReadOnly: 4, read: 5, burst: 15, ack: 128, nak: 129 } as const;
const ERROR = { dataSize: 3, invalidSession: 4, noSessions: 5, endOfFile: 6, unknownCommand: 7, notFound: 10 } as const;
/** Where the fields of a packet start. */
const AT = { sequence: 0, session: 2, opcode: 3, size: 4, requestOpcode: 5, burstComplete: 6, offset: 8, data: 12 };
const MAX_DATA_BYTES = 239;
/** PX4 keeps only replies this short for sending again. The longer ones are reads, which it simply does again. */
const KEPT_DATA_BYTES = 4;
/** A burst stops after this much, and the client asks for the rest. */
const BURST_BYTES = 35_000;
const NOTHING = new Uint8Array();

interface Request {
  readonly to: FieldValues;
  readonly sequence: number;
  readonly session: number;
  readonly opcode: number;
  readonly offset: number;
}

/** The data of an ACK, or the error of a NAK. */
type Outcome = Uint8Array | number;

/** Serves a few files from memory, through one session. */
export class FtpServer {
  readonly #files: ReadonlyMap<string, Uint8Array>;
  readonly #send: Send;
  #open: Uint8Array | undefined;
  #burst: { next: Request; endOffset: number } | undefined;
  #kept: { sequence: number; reply: FieldValues } | undefined;

  /** `files` is keyed by path, without a leading slash. */
  constructor(files: ReadonlyMap<string, Uint8Array>, send: Send) {
    this.#files = files;
    this.#send = send;
  }

  receive(frame: Frame): void {
    if (frame.name !== 'FILE_TRANSFER_PROTOCOL') return;
    const packet = Buffer.from(frame.get('payload') as number[]);
    const size = packet.readUInt8(AT.size);
    const request: Request = {
      to: replyTo(frame),
      sequence: packet.readUInt16LE(AT.sequence),
      session: packet.readUInt8(AT.session),
      opcode: packet.readUInt8(AT.opcode),
      offset: packet.readUInt32LE(AT.offset),
    };
    if (size > MAX_DATA_BYTES) this.#reply(request, ERROR.dataSize);
    else if (request.sequence === this.#kept?.sequence) this.#send('FILE_TRANSFER_PROTOCOL', this.#kept.reply);
    else if (request.opcode === OPCODE.openReadOnly) this.#openFile(request, packet.subarray(AT.data, AT.data + size));
    else if (request.opcode === OPCODE.burst && this.#fileOf(request)) {
      this.#burst = { next: request, endOffset: request.offset + BURST_BYTES };
    } else this.#reply(request, this.#perform(request, size));
  }

  /** Sends the next packet of a burst. One that reaches the end of the file ends with a NAK. */
  tick(): void {
    if (!this.#burst) return;
    const { next, endOffset } = this.#burst;
    const outcome = this.#read(next, MAX_DATA_BYTES);
    const offset = next.offset + MAX_DATA_BYTES;
    const complete = typeof outcome !== 'number' && offset > endOffset;
    this.#reply(next, outcome, complete);
    if (complete || typeof outcome === 'number') this.#burst = undefined;
    else this.#burst.next = { ...next, sequence: next.sequence + 1, offset: next.offset + outcome.length };
  }

  #fileOf({ session }: Request): Uint8Array | undefined {
    return session === 0 ? this.#open : undefined;
  }

  #openFile(request: Request, path: Uint8Array): void {
    const file = this.#files.get(textOf(Buffer.from(path)).replace(/^\/+/, ''));
    if (this.#open || !file) {
      this.#reply(request, this.#open ? ERROR.noSessions : ERROR.notFound);
      return;
    }
    const size = Buffer.alloc(4);
    size.writeUInt32LE(file.length);
    this.#open = file;
    this.#reply({ ...request, session: 0 }, size);
  }

  #perform(request: Request, size: number): Outcome {
    const { opcode } = request;
    if (opcode === OPCODE.none) return NOTHING;
    if (opcode === OPCODE.read || opcode === OPCODE.burst) return this.#read(request, size || MAX_DATA_BYTES);
    if (opcode !== OPCODE.terminate && opcode !== OPCODE.reset) return ERROR.unknownCommand;
    if (opcode === OPCODE.terminate && !this.#fileOf(request)) return ERROR.invalidSession;
    this.#open = undefined;
    this.#burst = undefined;
    return NOTHING;
  }

  #read(request: Request, size: number): Outcome {
    const file = this.#fileOf(request);
    if (!file) return ERROR.invalidSession;
    return request.offset < file.length ? file.subarray(request.offset, request.offset + size) : ERROR.endOfFile;
  }

  #reply(request: Request, outcome: Outcome, burstComplete = false): void {
    const failed = typeof outcome === 'number';
    const data = failed ? [outcome] : outcome;
    const payload = Buffer.alloc(AT.data + data.length);
    payload.writeUInt16LE((request.sequence + 1) & 0xffff, AT.sequence);
    payload[AT.session] = request.session;
    payload[AT.opcode] = failed ? OPCODE.nak : OPCODE.ack;
    payload[AT.size] = data.length;
    payload[AT.requestOpcode] = request.opcode;
    payload[AT.burstComplete] = Number(burstComplete);
    payload.writeUInt32LE(request.offset, AT.offset);
    payload.set(data, AT.data);
    const reply = { ...request.to, payload };
    // Only replies to a request are kept: a client need not count the packets of a burst.
    const keep = data.length <= KEPT_DATA_BYTES && request !== this.#burst?.next;
    this.#kept = keep ? { sequence: request.sequence, reply } : undefined;
    this.#send('FILE_TRANSFER_PROTOCOL', reply);
  }
}
