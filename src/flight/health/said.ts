import type { Meaning } from '../firmware/firmware.js';
import type { Finding, HealthContext } from './check.js';

/** Makes a finding, and an `anomaly` that starts with `name`, of the first thing that the autopilot says with a meaning. */
export function firstSaid(
  { onSaid, emit, phase }: HealthContext,
  meaning: Meaning,
  name: string,
): () => Finding | undefined {
  let first: Finding | undefined;
  onSaid(meaning, (said, timeMs) => {
    // Links are switched off after the landing, often before the disarm.
    if (first || phase.flying === false) return;
    first = { result: 'check', text: `${name}: ${said}`, timeMs };
    emit(timeMs, 'anomaly', first.text, { severity: 'warning' });
  });
  return () => first;
}
