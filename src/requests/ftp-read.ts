import {
  ACK,
  encodeFtp,
  type FtpPacket,
  MAX_DATA,
  NAK,
  OPEN_FILE_RO,
  READ_FILE,
  TERMINATE_SESSION,
} from './ftp-packet.js';

export const MAX_DOWNLOAD_BYTES = 1024 * 1024;
export const TOO_LARGE = `the file is larger than ${MAX_DOWNLOAD_BYTES / 2 ** 20} MiB`;
/** Reads in flight at once. ArduPilot queues five requests. */
const WINDOW = 4;
const RETRY_MS = 400;
const GIVE_UP_MS = 10_000;
const CLOSE_TRIES = 5;
/** By the first data byte of a NAK. */
const REFUSALS: Readonly<Record<number, string>> = {
  4: 'the session was closed',
  5: 'another transfer is going on',
  7: 'it does not support that',
  10: 'it has no such file',
};

interface Request {
  readonly packet: FtpPacket;
  sentMs: number;
  tries: number;
}

/** Reads one file by MAVLink FTP over a link that may lose, repeat and reorder frames. It has no timer: see `tick`. */
export class FtpRead {
  readonly result: Promise<Uint8Array>;
  readonly #send: (payload: Uint8Array) => void;
  #settle: (outcome: Uint8Array | Error) => void = () => {};
  #requests: Request[] = [];
  #sequence: number;
  #session: number | undefined;
  #file = new Uint8Array();
  #nextOffset = 0;
  #progressMs: number;
  /** Set once the file is read or given up on, while the session is being closed. */
  #outcome: Uint8Array | Error | undefined;

  /** A server takes a repeated `sequence` for a retry, so each transfer should start somewhere else. */
  constructor(path: string, sequence: number, nowMs: number, send: (payload: Uint8Array) => void) {
    this.result = new Promise((resolve, reject) => {
      this.#settle = (outcome) => (outcome instanceof Error ? reject(outcome) : resolve(outcome));
    });
    this.#send = send;
    this.#sequence = sequence;
    this.#progressMs = nowMs;
    const data = Buffer.from(path);
    if (data.length >= MAX_DATA) this.abort('its path is too long', nowMs);
    else this.#request({ opcode: OPEN_FILE_RO, size: data.length, data }, nowMs);
  }

  receive(reply: FtpPacket, nowMs: number): void {
    const request = this.#requests.find(
      ({ packet }) => packet.opcode === reply.answers && ((packet.sequence + 1) & 0xffff) === reply.sequence,
    );
    if (!request || (reply.opcode !== ACK && reply.opcode !== NAK)) return;
    const { opcode, offset, size } = request.packet;
    if (opcode === READ_FILE && reply.opcode === ACK && (reply.offset !== offset || reply.data.length === 0)) return;
    this.#requests = this.#requests.filter((other) => other !== request);
    this.#progressMs = nowMs;
    if (this.#outcome) {
      this.#session = opcode === OPEN_FILE_RO && reply.opcode === ACK ? reply.session : undefined;
      this.#close(this.#outcome, nowMs);
    } else if (reply.opcode === NAK) {
      this.abort(REFUSALS[reply.data[0] ?? 0] ?? `it refused with error ${reply.data[0]}`, nowMs);
    } else if (opcode === OPEN_FILE_RO) {
      this.#opened(reply, nowMs);
    } else {
      const data = reply.data.subarray(0, size);
      this.#file.set(data, offset);
      if (data.length < size) this.#request({ opcode, offset: offset + data.length, size: size - data.length }, nowMs);
      this.#readOn(nowMs);
    }
  }

  tick(nowMs: number): void {
    if (nowMs - this.#progressMs > GIVE_UP_MS) this.abort('it does not answer', nowMs);
    for (const request of this.#requests) if (nowMs - request.sentMs >= RETRY_MS) this.#transmit(request, nowMs);
    if (this.#outcome && !this.#requests.some(({ tries }) => tries < CLOSE_TRIES)) {
      this.#requests = [];
      this.#settle(this.#outcome);
    }
  }

  abort(reason: string, nowMs: number): void {
    if (!this.#outcome) this.#close(new Error(reason), nowMs);
  }

  #opened({ session, data }: FtpPacket, nowMs: number): void {
    const size = data.length >= 4 ? Buffer.from(data).readUInt32LE(0) : 0;
    this.#session = session;
    if (size > MAX_DOWNLOAD_BYTES) {
      this.abort(TOO_LARGE, nowMs);
    } else {
      this.#file = new Uint8Array(size);
      this.#readOn(nowMs);
    }
  }

  #readOn(nowMs: number): void {
    while (this.#requests.length < WINDOW && this.#nextOffset < this.#file.length) {
      const [offset, size] = [this.#nextOffset, Math.min(MAX_DATA, this.#file.length - this.#nextOffset)];
      this.#nextOffset += size;
      this.#request({ opcode: READ_FILE, offset, size }, nowMs);
    }
    if (this.#requests.length === 0) this.#close(this.#file, nowMs);
  }

  #close(outcome: Uint8Array | Error, nowMs: number): void {
    this.#outcome = outcome;
    // An open that is under way may yet succeed. PX4 has one session, which must not be left taken.
    this.#requests = this.#requests.filter(({ packet }) => packet.opcode === OPEN_FILE_RO);
    for (const open of this.#requests) open.tries = 0;
    if (this.#session !== undefined) this.#request({ opcode: TERMINATE_SESSION }, nowMs);
    else if (this.#requests.length === 0) this.#settle(outcome);
  }

  #request(fields: Partial<FtpPacket> & { opcode: number }, nowMs: number): void {
    // A reply takes the number after its request's.
    this.#sequence = (this.#sequence + 2) & 0xffff;
    const blank = {
      sequence: this.#sequence,
      session: this.#session ?? 0,
      size: 0,
      answers: 0,
      offset: 0,
      data: new Uint8Array(),
    };
    const request = { packet: { ...blank, ...fields }, sentMs: nowMs, tries: 0 };
    this.#requests.push(request);
    this.#transmit(request, nowMs);
  }

  #transmit(request: Request, nowMs: number): void {
    request.sentMs = nowMs;
    request.tries++;
    if (!this.#outcome || request.packet.opcode === TERMINATE_SESSION) this.#send(encodeFtp(request.packet));
  }
}
