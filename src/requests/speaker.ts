import { PX4 } from '../flight/airframe.js';
import type { Engine } from '../flight/engine.js';
import type { Vehicle } from '../flight/vehicle.js';
import type { Frame } from '../mavlink/frame.js';
import { COMMAND_ACK, FILE_TRANSFER_PROTOCOL, HEARTBEAT } from '../mavlink/messages.js';
import { Channel } from './channel.js';
import { Conversation, type ConversationOptions } from './conversation.js';
import {
  Gate,
  type GateOptions,
  NO_AUTOPILOT,
  ONBOARD_CONTROLLER,
  type Outlet,
  SET_MESSAGE_INTERVAL,
  type Voice,
} from './gate.js';

const HEARTBEAT_MS = 1_000;
const MESSAGE_INTERVAL = 244;
const ACTIVE = 4;
const HEARTBEAT_FIELDS = {
  type: ONBOARD_CONTROLLER,
  autopilot: NO_AUTOPILOT,
  system_status: ACTIVE,
  mavlink_version: 3,
};
/** The system id to speak as before any vehicle is heard. */
const FIRST_GUESS = 1;
/** A link that has not carried a vehicle's heartbeat for this long no longer leads to it. */
const FORGET_MS = 5_000;

export interface SpeakerOptions extends GateOptions, ConversationOptions {}

/** The recorder's voice: a heartbeat on each link, and a conversation with each vehicle. It has no timer. */
export class Speaker {
  readonly gate: Gate;
  readonly #engine: Engine;
  readonly #options: SpeakerOptions;
  readonly #conversations = new Map<Vehicle, Conversation>();
  /** The vehicles heard on each outlet, and when. */
  readonly #outlets = new Map<Outlet, Map<Vehicle, Voice & { readonly heardMs: number }>>();
  #nowMs = 0;
  #nextBeatMs = 0;

  constructor(engine: Engine, options: SpeakerOptions) {
    this.gate = new Gate(options);
    this.#engine = engine;
    this.#options = options;
  }

  connect(outlet: Outlet): void {
    this.#outlets.set(outlet, new Map());
  }

  disconnect(outlet: Outlet): void {
    this.#outlets.delete(outlet);
  }

  /** Takes every frame just after the engine has. */
  heard(frame: Frame, outlet: Outlet): void {
    const id = frame.messageId;
    if (id === HEARTBEAT.messageId) this.#heartbeat(frame, outlet);
    else if (id === COMMAND_ACK.messageId || id === MESSAGE_INTERVAL) this.#streamReply(frame);
    else if (id === FILE_TRANSFER_PROTOCOL.messageId) this.#ftpReply(frame);
  }

  /** `nowMs` is on a clock that is never set. */
  tick(nowMs: number): void {
    this.#nowMs = nowMs;
    for (const [vehicle, conversation] of this.#conversations) {
      if (this.#engine.find(vehicle) === vehicle) {
        conversation.tick(nowMs);
      } else {
        conversation.downloads?.stop();
        this.#conversations.delete(vehicle);
      }
    }
    if (nowMs < this.#nextBeatMs) return;
    this.#nextBeatMs = Math.max(this.#nextBeatMs, nowMs - HEARTBEAT_MS / 2) + HEARTBEAT_MS;
    for (const [outlet, voices] of this.#outlets) this.#beat(outlet, voices);
  }

  stop(): void {
    for (const conversation of this.#conversations.values()) conversation.downloads?.stop();
  }

  #beat(outlet: Outlet, voices: Map<Vehicle, Voice>): void {
    for (const vehicle of voices.keys()) if (!this.#conversations.has(vehicle)) voices.delete(vehicle);
    const bySystem = new Map([...voices.values()].map((voice) => [voice.systemId, voice]));
    // PX4 on USB says nothing until it hears a heartbeat, and a router learns its peers from theirs.
    // Everything understands MAVLink 1, and it switches no port over.
    const systemId = this.#engine.vehicles.length === 1 ? this.#engine.vehicles[0]?.systemId : undefined;
    if (bySystem.size === 0) bySystem.set(0, { outlet, systemId: systemId ?? FIRST_GUESS, version: 1 });
    for (const voice of bySystem.values()) this.gate.send(voice, 'HEARTBEAT', HEARTBEAT_FIELDS);
  }

  #heartbeat(frame: Frame, outlet: Outlet): void {
    const vehicle = this.#engine.find(frame);
    if (!vehicle) return;
    const conversation =
      this.#conversations.get(vehicle) ??
      new Conversation(vehicle, new Channel(this.gate, vehicle.systemId), this.#options);
    this.#conversations.set(vehicle, conversation);
    // MAVLink 2 would switch ArduPilot's port over, for everyone on it. PX4 needs it for events.
    const version = HEARTBEAT.autopilot(frame) === PX4 ? 2 : frame.version;
    const voice = { outlet, systemId: vehicle.systemId, version, heardMs: this.#nowMs };
    this.#outlets.get(outlet)?.set(vehicle, voice);
    const current = conversation.channel.voice?.outlet;
    const heardThereMs = (current && this.#outlets.get(current)?.get(vehicle)?.heardMs) ?? Number.NEGATIVE_INFINITY;
    if (current === outlet || this.#nowMs - heardThereMs > FORGET_MS) conversation.channel.voice = voice;
  }

  #streamReply(frame: Frame): void {
    const vehicle = this.#engine.find(frame);
    const streams = vehicle && this.#conversations.get(vehicle)?.streams;
    if (!streams) return;
    if (frame.messageId === MESSAGE_INTERVAL) {
      streams.told(Number(frame.get('message_id')), Number(frame.get('interval_us')));
    } else if (COMMAND_ACK.command(frame) === SET_MESSAGE_INTERVAL && COMMAND_ACK.result(frame) === 0) {
      streams.takesIntervals = true;
    }
  }

  #ftpReply(frame: Frame): void {
    const { target_system, target_component } = FILE_TRANSFER_PROTOCOL;
    const component = target_component(frame);
    if (target_system(frame) !== frame.systemId || (component !== this.#options.componentId && component !== 0)) return;
    for (const [vehicle, conversation] of this.#conversations)
      if (vehicle.systemId === frame.systemId) conversation.ftpReply(frame);
  }
}
