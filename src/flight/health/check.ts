import type { FlightEvent, Topic } from '../base/event.js';
import type { FlightContext } from '../events/context.js';

export type Verdict = 'ok' | 'check' | 'incident';

/** What a check found, with its evidence. */
export interface Finding {
  readonly result: Verdict | 'no_data';
  readonly text: string;
  readonly value?: number;
  readonly limit?: number;
  readonly unit?: string;
  readonly timeMs?: number;
}

export interface HealthContext extends FlightContext {
  /** Whether the frames are from the autopilot's own log, and so crossed no link. */
  readonly onboard: boolean;
  /** Calls `hearer` with each event of the flight. */
  onEvent(hearer: (event: FlightEvent) => void): void;
}

/** Starts to watch a flight. What it gives back tells the result so far. */
export type Check = (context: HealthContext) => () => Finding;

export const noData = (text: string): Finding => ({ result: 'no_data', text });

/** The first of these findings that is a fault, else the first that has data, else the first. */
export function worstOf(...findings: readonly (Finding | undefined)[]): Finding {
  const given = findings.filter((finding) => finding !== undefined);
  const [fault] = given.filter(({ result }) => result === 'check').sort((a, b) => (a.timeMs ?? 0) - (b.timeMs ?? 0));
  return fault ?? given.find(({ result }) => result === 'ok') ?? (given[0] as Finding);
}

export const findingOf = (event: FlightEvent | undefined): Finding | undefined =>
  event && { result: 'check', text: event.detail, timeMs: event.timeMs };

/** Gives the first warning on a topic as a finding, once there is one. It is an `anomaly` already. */
export function firstWarning({ onEvent }: HealthContext, topic: Topic): () => Finding | undefined {
  let first: FlightEvent | undefined;
  onEvent((event) => {
    if (event.topic === topic && event.severity !== 'info') first ??= event;
  });
  return () => findingOf(first);
}

/** Whether readings now say something about flight. On the ground, a vehicle is knocked, tilted and shaded. */
export function isUnderWay({ phase }: FlightContext): boolean {
  return phase.flying !== false;
}
