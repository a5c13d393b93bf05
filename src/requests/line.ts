import { PX4, type VehicleView } from '../flight/index.js';
import { HEARTBEAT } from '../mavlink/messages.js';
import { type Gate, GET_MESSAGE_INTERVAL, NOBODY, type Outlet, type Voice, WAKE_UP } from './gate.js';

const CALL_MS = 1_000;
/** Routers forget a peer that has said nothing for 30 s. */
const REMIND_MS = 10_000;
/** A vehicle that speaks unasked has sent a heartbeat by then. */
const LISTEN_MS = 1_500;
const SILENT_MS = 3_000;
/** Whom to address before any vehicle is heard. Everything understands MAVLink 1, and it switches no port over. */
const FIRST_GUESS = { systemId: 1, componentId: 1, version: 1 } as const;

interface Heard extends Voice {
  readonly componentId: number;
  readonly heardMs: number;
}

const isPx4 = (vehicle: VehicleView): boolean => vehicle.state.identity.autopilot === PX4;

/**
 * Keeps one outlet talking, without a heartbeat that a failsafe could count. ArduPilot takes any heartbeat from the
 * system in MAV_GCS_SYSID for its ground station's, so one alone can start that failsafe's timer, and more hide it.
 * A harmless question does for routers and servers. Only PX4 on USB must hear a heartbeat, and takes anyone's.
 */
export class Line {
  readonly #outlet: Outlet;
  readonly #gate: Gate;
  readonly #heard = new Map<VehicleView, Heard>();
  #last: Heard | undefined;
  #openedMs: number | undefined;
  #calledMs = Number.NEGATIVE_INFINITY;

  constructor(outlet: Outlet, gate: Gate) {
    this.#outlet = outlet;
    this.#gate = gate;
  }

  /** Notes a vehicle's heartbeat, and gives the voice in which to answer it here. */
  heartbeat(vehicle: VehicleView, version: 1 | 2, nowMs: number): Voice {
    const { systemId, componentId } = vehicle;
    this.#last = { outlet: this.#outlet, systemId, componentId, version, heardMs: nowMs };
    this.#heard.set(vehicle, this.#last);
    return this.#last;
  }

  heardMs(vehicle: VehicleView): number {
    return this.#heard.get(vehicle)?.heardMs ?? Number.NEGATIVE_INFINITY;
  }

  /** `vehicles` are all that the recorder follows, on any link. */
  tick(nowMs: number, vehicles: readonly VehicleView[]): void {
    this.#openedMs ??= nowMs;
    const silent = !this.#last || nowMs - this.#last.heardMs > SILENT_MS;
    if (nowMs - this.#calledMs < (silent ? CALL_MS : REMIND_MS)) return;
    this.#calledMs = nowMs;
    for (const vehicle of this.#heard.keys()) if (!vehicles.includes(vehicle)) this.#heard.delete(vehicle);
    const mayLeadTo = (vehicle: VehicleView): boolean => this.#heard.has(vehicle) || vehicle.saysArmed !== false;
    const mayWake = nowMs - this.#openedMs >= LISTEN_MS && vehicles.filter(mayLeadTo).every(isPx4);
    if (silent && mayWake)
      this.#gate.send({ outlet: this.#outlet, systemId: NOBODY, version: 1 }, 'HEARTBEAT', WAKE_UP);
    else this.#ask();
  }

  #ask(): void {
    const voice = this.#last ?? { ...FIRST_GUESS, outlet: this.#outlet };
    this.#gate.send(voice, 'COMMAND_LONG', {
      target_system: voice.systemId,
      target_component: voice.componentId,
      command: GET_MESSAGE_INTERVAL,
      param1: HEARTBEAT.messageId,
    });
  }
}
