import type { Block, ChecksumVerdict } from './block.js';
import { type OnFault, readColumns } from './columns.js';
import { numberOf, unquote } from './values.js';

/** The rows of `[trajectory]` or `[events]`. */
export interface MfxTable {
  /** The number of rows. */
  readonly length: number;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly checksum: ChecksumVerdict;
  /** A column as numbers, with NaN for null. Undefined when there is no such column. */
  numbers(name: string): Float64Array | undefined;
  /** One row's cells as they are written, without quotes, in the order of `columns`. */
  row(index: number): (string | null)[];
}

export function readTable(block: Block, onFault: OnFault): MfxTable {
  const numeric = readColumns(block, onFault);
  const row = (index: number): (string | null)[] => {
    if (block.lines[index] === undefined) throw new RangeError(`No row ${index} in a table of ${block.length}.`);
    return block.cells(index).map((cell) => (cell === '-' ? null : unquote(cell)));
  };
  return {
    length: block.length,
    columns: block.fields.map(({ name, type }) => ({ name, type })),
    checksum: block.verify(),
    numbers(name) {
      const at = block.indexOf(name);
      if (at < 0) return undefined;
      numeric[at] ??= Float64Array.from(block.lines, (_, index) => numberOf(row(index)[at]) ?? Number.NaN);
      return numeric[at];
    },
    row,
  };
}
