import { sourceOf } from '../base/address.js';
import { Bus } from '../base/bus.js';
import type { Emit, FlightEvent } from '../base/event.js';
import { Memory } from '../base/memory.js';
import { UtcClock } from '../clock/utc.js';
import { Cameras } from './cameras.js';
import type { BootContext } from './context.js';
import { Identity } from './identity.js';
import { Mission } from './mission.js';
import { Modes } from './modes.js';
import { Telemetry } from './telemetry.js';

const MAX_DETAIL = 1_000;

export interface StateOptions extends Omit<BootContext, 'bus' | 'memory' | 'emit'> {
  /** Whether to keep the frames that a journal starts with. */
  readonly remember: boolean;
  onEvent(event: FlightEvent): void;
}

/** All that is known of a vehicle since it was switched on, whether it flies or not. */
export class VehicleState {
  readonly context: BootContext;
  readonly identity: Identity;
  readonly telemetry: Telemetry;
  readonly utc: UtcClock;
  readonly modes: Modes;
  readonly mission: Mission;
  readonly cameras: Cameras;

  constructor({ remember, onEvent, ...rest }: StateOptions) {
    const ownSource = sourceOf(rest.address);
    const emit: Emit = (timeMs, type, detail, { severity = 'info', source = ownSource, position, level } = {}) => {
      const place = position ?? this.telemetry.position();
      const event = { timeMs, type, severity, detail: detail.slice(0, MAX_DETAIL), source, position: place, level };
      onEvent(event);
      return event;
    };
    const context = { ...rest, bus: new Bus(), memory: new Memory(remember), emit };
    this.context = context;
    this.identity = new Identity(context);
    this.telemetry = new Telemetry(context);
    this.utc = new UtcClock(context.bus, context.memory);
    this.modes = new Modes(context, this.identity);
    this.mission = new Mission(context);
    this.cameras = new Cameras(context);
  }
}
