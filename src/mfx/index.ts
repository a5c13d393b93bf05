// The public `mfx-recorder/mfx` entry. All else in this folder may change between versions.
export { MfxError } from './error.js';
export { type MfxFile, parseMfx } from './parse.js';
export type { Cell as MfxCell, Column as MfxColumn, Spool as MfxSpool } from './rows.js';
export type { MfxIssue } from './rules/issues.js';
export type { MfxTable } from './table.js';
export { type MfxValidation, validateMfx } from './validate.js';
export { type Keys as MfxKeys, MfxWriter, type MfxWriterOptions } from './writer.js';
