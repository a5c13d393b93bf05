import { type Engine, PX4, type VehicleView } from '../flight/index.js';
import type { Frame } from '../mavlink/frame.js';
import { CAMERA_CAPTURE_STATUS, COMMAND_ACK, HEARTBEAT } from '../mavlink/messages.js';
import { Channel } from './channel.js';
import { Conversation, type ConversationOptions } from './conversation.js';
import { Gate, type GateOptions, type Outlet, SET_MESSAGE_INTERVAL } from './gate.js';
import { Line } from './line.js';
import { isTransfer } from './transfers.js';

const MESSAGE_INTERVAL = 244;
/** A link that has not carried a vehicle's heartbeat for this long no longer leads to it. */
const FORGET_MS = 5_000;

export interface SpeakerOptions extends GateOptions, ConversationOptions {}

/** The recorder's voice: a line to each peer, and a conversation with each vehicle. It has no timer. */
export class Speaker {
  readonly gate: Gate;
  readonly #engine: Engine;
  readonly #options: SpeakerOptions;
  readonly #conversations = new Map<VehicleView, Conversation>();
  readonly #lines = new Map<Outlet, Line>();
  #nowMs = 0;

  constructor(engine: Engine, options: SpeakerOptions) {
    this.gate = new Gate(options);
    this.#engine = engine;
    this.#options = options;
  }

  connect(outlet: Outlet): void {
    this.#lines.set(outlet, new Line(outlet, this.gate));
  }

  disconnect(outlet: Outlet): void {
    this.#lines.delete(outlet);
  }

  /** Takes every frame just after the engine has. */
  heard(frame: Frame, outlet: Outlet): void {
    const id = frame.messageId;
    if (id === HEARTBEAT.messageId) this.#heartbeat(frame, outlet);
    else if (id === COMMAND_ACK.messageId || id === MESSAGE_INTERVAL) this.#streamReply(frame);
    else if (id === CAMERA_CAPTURE_STATUS.messageId) this.#captureStatus(frame);
    else if (isTransfer(id)) this.#transfer(frame);
  }

  /** `nowMs` is on a clock that is never set. */
  tick(nowMs: number): void {
    this.#nowMs = nowMs;
    for (const [vehicle, conversation] of this.#conversations) {
      if (this.#engine.find(vehicle) === vehicle) {
        conversation.tick(nowMs);
      } else {
        conversation.transfers?.drop();
        this.#conversations.delete(vehicle);
      }
    }
    for (const line of this.#lines.values()) line.tick(nowMs, this.#engine.vehicles);
  }

  /** What a vehicle has refused, as the user was told. */
  refusal(vehicle: VehicleView): string | undefined {
    return this.#conversations.get(vehicle)?.refusals.warning;
  }

  stop(): void {
    for (const conversation of this.#conversations.values()) conversation.transfers?.leave();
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
    const voice = this.#lines.get(outlet)?.heartbeat(vehicle, version, this.#nowMs);
    const current = conversation.channel.voice?.outlet;
    const heardThereMs = (current && this.#lines.get(current)?.heardMs(vehicle)) ?? Number.NEGATIVE_INFINITY;
    if (current === outlet || this.#nowMs - heardThereMs > FORGET_MS) conversation.channel.voice = voice;
  }

  #streamReply(frame: Frame): void {
    const vehicle = this.#engine.find(frame);
    const streams = vehicle && this.#conversations.get(vehicle)?.streams;
    if (!streams) return;
    if (frame.messageId === MESSAGE_INTERVAL) {
      streams.told(Number(frame.get('message_id')), Number(frame.get('interval_us')));
    } else if (COMMAND_ACK.command(frame) === SET_MESSAGE_INTERVAL && this.#isForUs(frame)) {
      streams.answered(COMMAND_ACK.result(frame));
    }
  }

  #transfer(frame: Frame): void {
    if (this.#isEcho(frame)) return;
    const [target, ours] = [frame.get('target_system'), this.#isForUs(frame)];
    for (const [{ systemId }, { transfers }] of this.#conversations) {
      const fromSystem = systemId === frame.systemId;
      if (fromSystem || target === systemId || target === 0) transfers?.heard(frame, fromSystem && ours);
    }
  }

  #captureStatus(frame: Frame): void {
    for (const [{ systemId }, { facts }] of this.#conversations)
      if (systemId === frame.systemId) facts?.captureStatus(frame.componentId);
  }

  /** Older firmware, and MAVLink 1, leave some replies unaddressed. */
  #isForUs(frame: Frame): boolean {
    const [system, component] = [frame.get('target_system'), frame.get('target_component')];
    return (!system || system === frame.systemId) && (!component || component === this.#options.componentId);
  }

  #isEcho(frame: Frame): boolean {
    return frame.componentId === this.#options.componentId && this.#engine.follows(frame.systemId);
  }
}
