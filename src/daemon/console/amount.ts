/** A value that is older than this is unknown. */
export const FRESH_MS = 5_000;

export const amount = (value: number, decimals: number, unit: string): string =>
  Number.isFinite(value) ? `${Number(value.toFixed(decimals)).toFixed(decimals)}${unit && ` ${unit}`}` : 'unknown';
