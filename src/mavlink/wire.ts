// The frame layouts: https://mavlink.io/en/guide/serialization.html#packet_format

export const START_V1 = 0xfe;
export const START_V2 = 0xfd;
export const HEADER_V1 = 6;
export const HEADER_V2 = 10;
export const CHECKSUM_BYTES = 2;
export const SIGNATURE_BYTES = 13;
/** The one incompatibility flag that is defined. */
export const FLAG_SIGNED = 1;
export const MAX_FRAME_BYTES = 280;
