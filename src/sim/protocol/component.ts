import type { Dialect, FieldValues, Frame } from '../../mavlink/index.js';
import { TICK_MS } from '../flight/state.js';

/** Sends a message from one component. */
export type Send = (name: string, values: FieldValues) => void;

/** Makes a message from the present state. `index` is the second parameter of a REQUEST_MESSAGE. */
export type Report = (index: number) => FieldValues | FieldValues[];

export interface ComponentOptions {
  readonly dialect: Dialect;
  readonly send: Send;
  /** Every message that can be asked for or streamed, by name. */
  readonly reports: Readonly<Record<string, Report>>;
  /** The streams that run unasked. */
  readonly intervalsMs: Readonly<Record<string, number>>;
  /** The interval that is told for a stream that is off. Default -1, as the standard has it. */
  readonly offIntervalUs?: number;
  /** Commands from before REQUEST_MESSAGE, each with the one message that it asks for. */
  readonly requestCommands: Readonly<Record<number, string>>;
}

const GET_MESSAGE_INTERVAL = 510;
const SET_MESSAGE_INTERVAL = 511;
const REQUEST_MESSAGE = 512;
const RESULT = { accepted: 0, denied: 2, unsupported: 3 } as const;
/** For a stream that is asked for at its default rate, but does not run by default. */
const FALLBACK_INTERVAL_MS = 1000;

export const numberIn = (frame: Frame, field: string): number => Number(frame.get(field) ?? 0);

/** The fields that address a reply to the sender of `frame`. */
export const replyTo = (frame: Frame): FieldValues => ({
  target_system: frame.systemId,
  target_component: frame.componentId,
});

/** What the autopilot and the camera share: streams, and the commands that ask for messages. */
export class Component {
  readonly #options: ComponentOptions;
  readonly #streams = new Map<string, { intervalMs: number; dueInMs: number }>();

  constructor(options: ComponentOptions) {
    this.#options = options;
    for (const [name, intervalMs] of Object.entries(options.intervalsMs)) this.setInterval(name, intervalMs);
  }

  /** An interval of 0 or less stops the stream. */
  setInterval(name: string, intervalMs: number): void {
    const dueInMs = Math.min(intervalMs, this.#streams.get(name)?.dueInMs ?? 0);
    if (intervalMs > 0 && name in this.#options.reports)
      this.#streams.set(name, { intervalMs: Math.max(TICK_MS, intervalMs), dueInMs });
    else this.#streams.delete(name);
  }

  report(name: string, index = 0): void {
    const made = this.#options.reports[name]?.(index) ?? [];
    for (const values of Array.isArray(made) ? made : [made]) this.#options.send(name, values);
  }

  reportIfStreamed(name: string): void {
    if (this.#streams.has(name)) this.report(name);
  }

  tick(): void {
    for (const [name, stream] of this.#streams) {
      if (stream.dueInMs <= 0) {
        stream.dueInMs += stream.intervalMs;
        this.report(name);
      }
      stream.dueInMs -= TICK_MS;
    }
  }

  receive(frame: Frame): void {
    if (frame.name !== 'COMMAND_LONG' && frame.name !== 'COMMAND_INT') return;
    const { dialect, reports, requestCommands, intervalsMs, send, offIntervalUs = -1 } = this.#options;
    const [command, second] = [numberIn(frame, 'command'), numberIn(frame, 'param2')];
    const acknowledge = (result: number): void => send('COMMAND_ACK', { command, result, ...replyTo(frame) });
    const byId = [GET_MESSAGE_INTERVAL, SET_MESSAGE_INTERVAL, REQUEST_MESSAGE].includes(command);
    const name = byId ? dialect.message(numberIn(frame, 'param1'))?.name : requestCommands[command];
    if (name === undefined || !(name in reports)) {
      acknowledge(byId ? RESULT.denied : RESULT.unsupported);
      if (command === GET_MESSAGE_INTERVAL) send('MESSAGE_INTERVAL', { message_id: numberIn(frame, 'param1') });
      return;
    }
    acknowledge(RESULT.accepted);
    if (command === GET_MESSAGE_INTERVAL) {
      const intervalMs = this.#streams.get(name)?.intervalMs;
      const interval_us = intervalMs ? Math.round(intervalMs * 1000) : offIntervalUs;
      send('MESSAGE_INTERVAL', { message_id: numberIn(frame, 'param1'), interval_us });
    } else if (command === SET_MESSAGE_INTERVAL) {
      this.setInterval(name, second / 1000 || (intervalsMs[name] ?? FALLBACK_INTERVAL_MS));
    } else {
      this.report(name, byId ? second : 0);
    }
  }
}
