import { createHash, type Hash } from 'node:crypto';
import { formatName, formatText } from './text.js';

/** A column of a table to be written. */
export interface Column {
  readonly name: string;
  readonly type: 'int' | 'float' | 'float32' | 'str';
  /** Digits after the point, 0 to 9. Default 0 for `int`, else 3. */
  readonly decimals?: number;
  /** Such as `no_null` or `range=-90..90`. */
  readonly constraints?: readonly string[];
}

/** Null, NaN and the infinities are written as null. */
export type Cell = number | string | null;

/** Where a table's rows wait until the file is put together. */
export interface Spool {
  /** `bytes` is reused after the call. */
  append(bytes: Uint8Array): void;
  /** All that was appended. A piece may be reused once the next is asked for. */
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

const BUFFER_BYTES = 32 * 1024;
/** The most that a separator and a number take. */
const CELL_BYTES = 40;
const POWERS = Float64Array.from({ length: 11 }, (_, digits) => 10 ** digits);
const [SPACE, BAR, MINUS, POINT, ZERO, NEWLINE] = [32, 124, 45, 46, 48, 10];

/** The number that a reader gets back for `value` written with so many decimals. */
export function rounded(value: number, decimals: number): number {
  const scale = POWERS[decimals] as number;
  return (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale + 0;
}

/** Writes digits straight into `out`: `toFixed` and its strings would be most of a replay's time. */
function putNumber(out: Buffer, start: number, value: number, decimals: number): number {
  let at = start;
  const scaled = Math.round(Math.abs(value) * (POWERS[decimals] as number));
  if (!(scaled <= 0x7fffffff)) return at + out.write(Number.isFinite(value) ? value.toFixed(decimals) : '-', at);
  if (value < 0 && scaled > 0) out[at++] = MINUS;
  let digits = decimals + 1;
  while (scaled >= (POWERS[digits] as number)) digits++;
  const end = at + digits + (decimals > 0 ? 1 : 0);
  const point = decimals > 0 ? end - decimals - 1 : -1;
  let rest = scaled | 0;
  for (let i = end - 1; i >= at; i--) {
    if (i === point) {
      out[i] = POINT;
    } else {
      const tenth = (rest / 10) | 0;
      out[i] = ZERO + rest - tenth * 10;
      rest = tenth;
    }
  }
  return end;
}

/** One `data[]:` block: formats rows, hashes them and passes them to a spool. */
export class RowBlock {
  readonly decimals: readonly number[];
  readonly #columns: readonly Column[];
  readonly #spool: Spool;
  readonly #hash: Hash = createHash('sha256');
  readonly #buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  #used = 0;
  count = 0;

  constructor(columns: readonly Column[], spool: Spool) {
    this.#columns = columns;
    this.#spool = spool;
    this.decimals = columns.map((column) => (column.type === 'int' ? 0 : (column.decimals ?? 3)));
    if (!this.decimals.every((digits) => Number.isInteger(digits) && digits >= 0 && digits <= 9)) {
      throw new RangeError("A column's decimals must be a whole number from 0 to 9.");
    }
  }

  add(cells: ArrayLike<Cell>): void {
    const { decimals } = this;
    if (cells.length !== decimals.length) {
      throw new RangeError(`A row has ${cells.length} cells, but its table has ${decimals.length} columns.`);
    }
    const out = this.#buffer;
    let at = this.#used;
    for (let i = 0; i < decimals.length; i++) {
      if (at > BUFFER_BYTES - CELL_BYTES) at = this.#drain(at);
      if (i > 0) {
        out[at++] = SPACE;
        out[at++] = BAR;
        out[at++] = SPACE;
      } else if (this.count > 0) {
        out[at++] = NEWLINE;
      }
      const cell = cells[i] ?? Number.NaN;
      if (typeof cell === 'string') at = this.#putText(at, formatText(cell));
      else if (Number.isNaN(cell)) out[at++] = MINUS;
      else at = putNumber(out, at, cell, decimals[i] as number);
    }
    this.#used = at;
    this.count++;
  }

  /** The checksum, the schema and the rows. No row may be added afterwards. */
  async *finish(rowName: string): AsyncGenerator<Uint8Array> {
    this.#drain(this.#used);
    const fields = this.#columns.map(
      ({ name, type, constraints }) =>
        `${formatName(name)}:${type}${constraints?.length ? ` [${constraints.join(', ')}]` : ''}`,
    );
    const checksum = this.#hash.copy().digest('hex');
    yield Buffer.from(`@checksum sha256:${checksum}\n@schema ${rowName}: {${fields.join(', ')}}\n\ndata[]:\n`);
    yield* this.#spool.read();
    if (this.count > 0) yield Buffer.from('\n');
  }

  #putText(at: number, text: string): number {
    if (at + text.length * 3 <= BUFFER_BYTES) return at + this.#buffer.write(text, at);
    this.#drain(at);
    this.#pass(Buffer.from(text));
    return 0;
  }

  #drain(used: number): number {
    if (used > 0) this.#pass(this.#buffer.subarray(0, used));
    this.#used = 0;
    return 0;
  }

  #pass(bytes: Uint8Array): void {
    this.#hash.update(bytes);
    this.#spool.append(bytes);
  }
}
