import { UsageError } from './command.js';

const LAST_START_MS = Date.UTC(2100, 0, 1);
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** A time without a zone is UTC, so that the bytes do not depend on the machine. */
export function parseStartTime(text: string): number {
  const [, day = '', zone] = ISO_TIME.exec(text) ?? [];
  const unixMs = Date.parse(zone || text === day ? text : `${text}Z`);
  // Date.parse takes 30 February for a day in March.
  if (unixMs >= 0 && unixMs < LAST_START_MS && new Date(day).toJSON()?.startsWith(day)) return unixMs;
  throw new UsageError(`--start-time cannot be "${text}". Give a time from 1970 to 2099, like 2026-05-04T09:30:00Z.`);
}
