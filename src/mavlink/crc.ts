// CRC-16/MCRF4XX, the checksum of every frame: https://mavlink.io/en/guide/serialization.html#checksum

/** Eight tables of 256: entry `256 * n + b` is the CRC of byte `b` followed by `n` zeros. */
const TABLE = new Uint16Array(2048);
/** Marks the values that the first table holds. */
const IS_ENTRY = new Uint8Array(65536);

for (let byte = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x8408 : crc >>> 1;
  TABLE[byte] = crc;
  IS_ENTRY[crc] = 1;
}
for (let i = 256; i < 2048; i++) TABLE[i] = crcByte(TABLE[i - 256] as number, 0);

export function crcByte(crc: number, byte: number): number {
  return (crc >>> 8) ^ (TABLE[(crc ^ byte) & 255] as number);
}

/** What the four bytes of `word` add to a CRC when `zeros` more bytes follow them. */
function crcWord(word: number, zeros: number): number {
  const table = 256 * zeros;
  return (
    (TABLE[table + 768 + (word & 255)] as number) ^
    (TABLE[table + 512 + ((word >>> 8) & 255)] as number) ^
    (TABLE[table + 256 + ((word >>> 16) & 255)] as number) ^
    (TABLE[table + (word >>> 24)] as number)
  );
}

/** The CRC of `view[start, end)`, eight bytes a step. */
export function crcOf(view: DataView, start: number, end: number): number {
  let crc = 0xffff;
  let at = start;
  for (; at + 8 <= end; at += 8)
    crc = crcWord(view.getInt32(at, true) ^ crc, 4) ^ crcWord(view.getInt32(at + 4, true), 0);
  if (at + 4 <= end) {
    crc = crcWord(view.getInt32(at, true) ^ crc, 0);
    at += 4;
  }
  for (; at < end; at++) crc = crcByte(crc, view.getUint8(at));
  return crc;
}

/** Whether any CRC_EXTRA turns `crc` into `checksum`. Noise passes once in 256 times. */
export function fitsSomeExtra(crc: number, checksum: number): boolean {
  return IS_ENTRY[checksum ^ (crc >>> 8)] === 1;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
