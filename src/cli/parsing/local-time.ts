import { parseDate } from '../../mfx/values.js';
import { Zone } from '../../mfx/view/zone.js';
import { type Flag, UsageError } from './command.js';

const DAY_MS = 86_400_000;

export const TIMEZONE_FLAG: Flag = {
  type: 'string',
  describe: 'Show times in this zone, such as Europe/Zurich, or "local" (default: UTC)',
};

export function parseZone(name: string | undefined): Zone {
  try {
    return new Zone(name);
  } catch {
    throw new UsageError(`--timezone cannot be "${name}". Give a name like Europe/Zurich, or "local".`);
  }
}

/** A day or a time, in `zone` unless it names its own. `--until` a day includes that day. */
export function parseBound(flag: 'since' | 'until', text: string | undefined, zone: Zone): number | undefined {
  if (text === undefined) return undefined;
  const unixMs = parseDate(text);
  if (Number.isNaN(unixMs))
    throw new UsageError(`--${flag} cannot be "${text}". Give a day or a time, like 2026-05-04 or 2026-05-04T09:30.`);
  const time = text.trim().slice('2026-05-04'.length);
  if (/[Z+-]/.test(time)) return unixMs;
  return zone.moment(unixMs + (flag === 'until' && time === '' ? DAY_MS : 0));
}
