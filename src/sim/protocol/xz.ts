// The .xz container: https://tukaani.org/xz/xz-file-format.txt
import { standardCrc32 } from './crc32.js';

const HEADER_MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const FOOTER_MAGIC = [0x59, 0x5a];
/** Blocks are checked by CRC-32. */
const STREAM_FLAGS = [0, 1];
/** 12 bytes long with its CRC, and one filter: LZMA2 with a 64 KiB dictionary. */
const BLOCK_HEADER = [2, 0, 0x21, 1, 8, 0, 0, 0];
const CHUNK = { end: 0, storedWithReset: 1, stored: 2 } as const;
const CHUNK_BYTES = 65536;

const u32 = (value: number): number[] => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);
const crcOf = (bytes: ArrayLike<number>): number[] => u32(standardCrc32(Uint8Array.from(bytes)));
const checked = (bytes: number[]): number[] => [...bytes, ...crcOf(bytes)];
const padded = (bytes: number[]): number[] => [...bytes, ...new Array<number>(-bytes.length & 3).fill(0)];
const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);

/** A valid .xz file whose LZMA2 chunks are stored, not compressed: Node has no LZMA encoder. */
export function xz(content: Uint8Array): Uint8Array {
  const chunks: number[][] = [];
  for (let at = 0; at < content.length; at += CHUNK_BYTES) {
    const part = content.subarray(at, at + CHUNK_BYTES);
    chunks.push([at ? CHUNK.stored : CHUNK.storedWithReset, (part.length - 1) >>> 8, (part.length - 1) & 255, ...part]);
  }
  const block = [...checked(BLOCK_HEADER), ...chunks.flat(), CHUNK.end];
  const check = crcOf(content);
  const index = checked(padded([0, 1, ...varint(block.length + check.length), ...varint(content.length)]));
  const footer = [...u32(index.length / 4 - 1), ...STREAM_FLAGS];
  const parts = [HEADER_MAGIC, checked(STREAM_FLAGS), padded(block), check, index, crcOf(footer), footer, FOOTER_MAGIC];
  return Uint8Array.from(parts.flat());
}
