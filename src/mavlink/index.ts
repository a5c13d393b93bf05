// The public entry point `mfx-recorder/mavlink`.
export { type CaptureOptions, type CaptureResult, readCapture } from './capture.js';
export type { FieldDefinition, MessageDefinition } from './definition.js';
export type { Dialect } from './dialect.js';
export { Encoder, type EncoderOptions, type FieldValues } from './encoder.js';
export { MavlinkError } from './error.js';
export type { FieldValue, Frame } from './frame.js';
export { loadDialect } from './load-dialect.js';
export { Parser } from './parser.js';
export type { ParserOptions, ParserStats } from './scanner.js';
export { type SignatureVerdict, Signer, type SignerOptions } from './signing.js';
