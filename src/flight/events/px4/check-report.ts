import { setBounded } from '../../base/values.js';
import type { RenderedEvent } from '../../documents/event-catalog.js';

const MAX_PROBLEMS = 128;

export function isCheck(event: RenderedEvent): boolean {
  return event.group === 'arming_check' || event.group === 'health';
}

/**
 * PX4 sends its whole list of problems whenever one changes: an arming summary, the problems, a health summary.
 * This remembers the list, to tell what is new and what has gone. A problem is known by its event and its text
 * less any decimal numbers, which are measurements.
 */
export class CheckReport {
  /** The problems in force, with their text if it was shown. */
  readonly #problems = new Map<string, string | undefined>();
  /** The problems of the report being read, and the count of missed events at its start. */
  #reading: { readonly keys: Set<string>; readonly gaps: number } | undefined;
  #hasBaseline = false;

  /** Takes a summary event, and gives the problems that the report it ends no longer has. */
  summary(event: RenderedEvent, chunk: number, gaps: number): string[] {
    if (event.group === 'arming_check') {
      if (chunk === 0) this.#reading = { keys: new Set(), gaps };
      return [];
    }
    const reading = this.#reading;
    this.#reading = undefined;
    this.#hasBaseline = true;
    if (reading?.gaps !== gaps) return [];
    const gone = [...this.#problems].filter(([key]) => !reading.keys.has(key));
    for (const [key] of gone) this.#problems.delete(key);
    return gone.flatMap(([, text]) => text ?? []);
  }

  /** Takes a problem, and says whether it is news. The first report lists many that bear only on other modes. */
  problem(event: RenderedEvent, affectsMode: boolean): boolean {
    const key = `${event.name} ${event.message.replace(/\d+\.\d+/g, '')}`;
    if (this.#reading && this.#reading.keys.size < MAX_PROBLEMS) this.#reading.keys.add(key);
    if (this.#problems.has(key)) return false;
    const shown = affectsMode || this.#hasBaseline;
    setBounded(this.#problems, key, shown ? event.message : undefined, MAX_PROBLEMS);
    return shown;
  }
}
