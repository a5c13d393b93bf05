import type { Frame } from '../../mavlink/frame.js';
import { COMMAND_ACK, COMMAND_INT, COMMAND_LONG } from '../../mavlink/messages.js';
import { sourceOf } from '../base/address.js';
import { label, setBounded, shortFloat, words } from '../base/values.js';
import type { BootContext } from '../state/context.js';

/** Commands that only ask for data. */
const POLLING = new Set([410, 510, 511, 512, 519, 520, 521, 522, 525, 527, 528, 2002, 2504, 2505]);
const ANSWER_MS = 3_000;
/** A command sent again this soon is a retry or a stream, such as a gimbal being steered, and is counted. */
const STREAM_MS = 2_000;
const MAX_COMMANDS = 32;
const [ACCEPTED, UNSUPPORTED, IN_PROGRESS] = [0, 3, 5];
/** ArduPilot answers the SET_MODE message as if it were a command of that number. */
const SET_MODE = 11;
const DO_FLIGHTTERMINATION = 185;
const DO_PARACHUTE = 208;
const PARACHUTE_RELEASE = 2;

interface Sent {
  /** Of the first sending that is still unanswered, else NaN. */
  waitingMs: number;
  lastMs: number;
  readonly source: string;
  readonly params: readonly number[];
  /** The autopilot's own orders to its camera or gimbal are no commands to the vehicle. */
  readonly internal: boolean;
}

function paramsOf(frame: Frame): number[] {
  const [L, I] = [COMMAND_LONG, COMMAND_INT];
  const long = frame.messageId === L.messageId;
  const floats = [L.param1, L.param2, L.param3, L.param4, L.param5, L.param6, L.param7].map((read) =>
    shortFloat(read(frame)),
  );
  const params = long ? floats : floats.with(4, I.x(frame)).with(5, I.y(frame));
  return params.slice(0, params.findLastIndex(Boolean) + 1);
}

/** `command` events: what was asked of the vehicle, by whom, and what it answered. */
export function watchCommands({ address, bus, dialect, emit }: BootContext): void {
  const commands = new Map<number, Sent>();

  function report(command: number, outcome: string, timeMs: number, source: string, failed: boolean): void {
    const name = label(dialect, 'MAV_CMD', command) ?? (command === SET_MODE ? 'SET_MODE' : `command ${command}`);
    const params = commands.get(command)?.params ?? [];
    const detail = `${name} ${outcome}${params.length ? `; parameters ${params.join(', ')}` : ''}`;
    emit(timeMs, 'command', detail, { source, severity: failed ? 'warning' : 'info' });
  }

  for (const kind of [COMMAND_LONG, COMMAND_INT]) {
    const sent = (frame: Frame, timeMs: number, internal: boolean): void => {
      const command = kind.command(frame);
      if (POLLING.has(command)) return;
      const last = commands.get(command);
      const again = last?.internal === internal && timeMs - last.lastMs < STREAM_MS ? last : undefined;
      const params = paramsOf(frame);
      // Other parameters make it a new command, unless they come too fast to be a person's.
      const same = again && timeMs - again.lastMs < STREAM_MS / 4;
      const waitingMs = again && !Number.isNaN(again.waitingMs) ? again.waitingMs : timeMs;
      const entry = {
        waitingMs,
        lastMs: timeMs,
        source: sourceOf(frame),
        params: same ? again.params : params,
        internal,
      };
      setBounded(commands, command, entry, MAX_COMMANDS);
      wake();
    };
    bus.own(kind, (frame, timeMs) => sent(frame, timeMs, true));
    bus.incoming(kind, (frame, timeMs) => sent(frame, timeMs, false));
  }

  bus.system(COMMAND_ACK, (frame, timeMs) => {
    const [command, result] = [COMMAND_ACK.command(frame), COMMAND_ACK.result(frame)];
    if (POLLING.has(command)) return;
    const sent = commands.get(command);
    if (sent && !Number.isNaN(sent.waitingMs) && result === IN_PROGRESS) sent.lastMs = timeMs;
    const toAutopilot =
      COMMAND_ACK.target_system(frame) === address.systemId &&
      COMMAND_ACK.target_component(frame) === address.componentId;
    if (sent?.internal || toAutopilot || result === IN_PROGRESS) return;
    // Behind a router the answer is often heard without the command.
    if (!sent || timeMs - sent.lastMs > ANSWER_MS) commands.delete(command);
    const failed = result !== ACCEPTED && result !== UNSUPPORTED;
    report(
      command,
      words(dialect, 'MAV_RESULT', result),
      timeMs,
      commands.get(command)?.source ?? sourceOf(frame),
      failed,
    );
    if (!sent) return;
    sent.waitingMs = Number.NaN;
    const [first = 0] = result === ACCEPTED ? sent.params : [];
    if (command === DO_FLIGHTTERMINATION && first > 0.5)
      emit(timeMs, 'abort', 'flight termination', { severity: 'critical' });
    if (command === DO_PARACHUTE && first === PARACHUTE_RELEASE)
      emit(timeMs, 'abort', 'parachute', { severity: 'critical' });
  });

  const wake = bus.onSweep((nowMs) => {
    for (const [command, sent] of commands) {
      if (nowMs - sent.lastMs <= ANSWER_MS) continue;
      if (!sent.internal && !Number.isNaN(sent.waitingMs))
        report(command, 'sent, no answer heard', sent.waitingMs, sent.source, false);
      commands.delete(command);
    }
    return commands.size > 0;
  });
}
