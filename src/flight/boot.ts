import type { Dialect } from '../mavlink/dialect.js';
import { Bus } from './bus.js';
import { type Emit, type FlightEvent, sourceOf } from './event.js';
import { watchCommands } from './events/commands.js';
import { Px4Events } from './events/px4-events.js';
import { watchTexts } from './events/texts.js';
import { Twins } from './px4/twins.js';
import { Cameras } from './state/cameras.js';
import type { BootContext } from './state/context.js';
import { Identity } from './state/identity.js';
import { Memory } from './state/memory.js';
import { Mission } from './state/mission.js';
import { Modes } from './state/modes.js';
import { Telemetry } from './state/telemetry.js';
import { UtcClock } from './state/utc.js';
import type { Address } from './types.js';

const MAX_DETAIL = 1_000;

export interface BootOptions extends Pick<BootContext, 'documents' | 'placeBootTime' | 'steadyMs'> {
  readonly address: Address;
  readonly dialect: Dialect;
  /** Whether to keep the frames that a journal starts with. */
  readonly remember: boolean;
  onEvent(event: FlightEvent): void;
}

/** All that is known of a vehicle since it was switched on, whether it flies or not. */
export class Boot {
  readonly context: BootContext;
  readonly identity: Identity;
  readonly telemetry: Telemetry;
  readonly utc: UtcClock;
  readonly modes: Modes;
  readonly mission: Mission;
  readonly cameras: Cameras;
  readonly px4Events: Px4Events;

  constructor({ remember, onEvent, ...rest }: BootOptions) {
    const ownSource = sourceOf(rest.address);
    const emit: Emit = (timeMs, type, detail, { severity = 'info', source = ownSource, position, level } = {}) => {
      const place = position ?? this.telemetry.position();
      const event = { timeMs, type, severity, detail: detail.slice(0, MAX_DETAIL), source, position: place, level };
      onEvent(event);
      return event;
    };
    const context = { ...rest, bus: new Bus(), memory: new Memory(remember), emit };
    const twins = new Twins();
    this.context = context;
    this.identity = new Identity(context);
    this.telemetry = new Telemetry(context);
    this.utc = new UtcClock(context);
    this.modes = new Modes(context, this.identity);
    this.mission = new Mission(context);
    this.cameras = new Cameras(context);
    this.px4Events = new Px4Events(context, this.modes, twins);
    watchTexts(context, this.identity, twins);
    watchCommands(context);
  }
}
