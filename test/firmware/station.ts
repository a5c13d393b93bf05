import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { until } from '../support/cli.js';
import { encoder } from '../support/mavlink.js';
import { messagesTo, openPort } from './ports.js';

const [WARNING, INT32, REAL32, NO_AUTOPILOT] = [4, 6, 9, 8];
export const PATIENCE_MS = 120_000;

const asInteger = (float) => new Int32Array(Float32Array.of(float).buffer)[0];
const asFloat = (integer) => new Float32Array(Int32Array.of(integer).buffer)[0];

/** The pilot's ground station, on the firmware's first port. */
export async function openStation({ vehicleId, systemId, bytewise }) {
  const sender = encoder({ systemId, componentId: 190 });
  const listeners = new Set();
  const parser = messagesTo((message) => {
    // ArduPilot passes on the heartbeats of its other ports.
    if (message.autopilot === NO_AUTOPILOT) return;
    station.last[message.$name] = message;
    if (message.$name === 'STATUSTEXT') station.texts.push(message);
    for (const listener of listeners) listener(message);
  });
  const wire = await openPort((bytes) => parser.push(bytes));
  const send = (name, fields = {}) =>
    wire.send(sender.encode(name, { target_system: vehicleId, target_component: 1, ...fields }));
  const beat = setInterval(
    () => station.beats && wire.send(sender.encode('HEARTBEAT', { type: 6, autopilot: 8, mavlink_version: 3 })),
    500,
  );
  onTestFinished(() => clearInterval(beat));

  /** Calls `ask` every `periodMs` until `answers` gives something for a message. */
  async function exchange(what, ask, answers, periodMs = 1000) {
    let answer = false;
    const listener = (message) => {
      answer ||= answers(message);
    };
    listeners.add(listener);
    for (const endMs = Date.now() + PATIENCE_MS; !answer && Date.now() < endMs; ) {
      ask();
      for (const againMs = Date.now() + periodMs; !answer && Date.now() < againMs; ) await sleep(10);
    }
    listeners.delete(listener);
    if (!answer) throw new Error(`${what} failed. The last texts: ${station.texts.slice(-5).map(({ text }) => text)}`);
  }

  const station = {
    port: wire.port,
    beats: true,
    last: {},
    texts: [],
    get armed() {
      return station.last.HEARTBEAT?.base_mode >= 128;
    },
    /** From now on, gives the texts that would catch the pilot's eye. */
    watchAlarms() {
      const from = station.texts.length;
      return () => station.texts.slice(from).flatMap(({ severity, text }) => (severity <= WARNING ? text.trim() : []));
    },
    /** Repeats the command until it is accepted. */
    command(command, ...values) {
      const fields = Object.fromEntries(values.map((value, i) => [`param${i + 1}`, value]));
      return exchange(
        `Command ${command}`,
        () => send('COMMAND_LONG', { command, ...fields }),
        (ack) => ack.$name === 'COMMAND_ACK' && ack.command === command && ack.result === 0,
      );
    },
    set(param_id, value, { integer = false } = {}) {
      const param_value = Math.fround(integer && bytewise ? asFloat(value) : value);
      return exchange(
        `Setting ${param_id}`,
        () => send('PARAM_SET', { param_id, param_value, param_type: integer ? INT32 : REAL32 }),
        (told) => told.$name === 'PARAM_VALUE' && told.param_id === param_id && told.param_value === param_value,
      );
    },
    /** All parameters by name, read as ground stations read them. */
    async parameters() {
      const values = {};
      await exchange(
        'Reading the parameters',
        () => send('PARAM_REQUEST_LIST'),
        ({ $name, param_id, param_value, param_type, param_index, param_count }) => {
          if ($name !== 'PARAM_VALUE' || param_index >= param_count) return false;
          values[param_id] = bytewise && param_type === INT32 ? asInteger(param_value) : param_value;
          return Object.keys(values).length >= param_count;
        },
        60_000,
      );
      return values;
    },
    upload(mission_type, items) {
      return exchange(
        `Uploading list ${mission_type}`,
        () => send('MISSION_COUNT', { mission_type, count: items.length }),
        ({ $name, seq, type }) => {
          if ($name.startsWith('MISSION_REQUEST'))
            send('MISSION_ITEM_INT', { ...items[seq], seq, mission_type, autocontinue: 1 });
          return $name === 'MISSION_ACK' && type === 0;
        },
        60_000,
      );
    },
    until: (name, holds = () => true) => until(() => station.last[name] && holds(station.last[name]), PATIENCE_MS),
  };
  return station;
}
