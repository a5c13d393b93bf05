const POLYNOMIAL = 0xedb88320;

/** MAVLink's CRC-32, which starts from 0 and is not inverted: https://mavlink.io/en/guide/crc.html */
export function mavlinkCrc32(bytes: Uint8Array, start = 0): number {
  let crc = start;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  }
  return crc >>> 0;
}

/** The CRC-32 of zip and xz. */
export const standardCrc32 = (bytes: Uint8Array): number => ~mavlinkCrc32(bytes, -1) >>> 0;
