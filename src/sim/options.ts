export type VehicleKind = 'copter' | 'plane';
export const FAULTS = ['vibration', 'motor', 'battery', 'gps', 'crash'] as const;
export type Fault = (typeof FAULTS)[number];

export interface SimulationOptions {
  /** Default `copter`. */
  readonly vehicle?: VehicleKind;
  /** Default `ardupilot`. */
  readonly autopilot?: 'ardupilot' | 'px4';
  /** Carry a camera, as component 100. Default false. */
  readonly camera?: boolean;
  /** Default 1. */
  readonly systemId?: number;
  /** Default 1. */
  readonly flights?: number;
  /** About how long each flight is. Default: once through the pattern, some 3 minutes. */
  readonly durationS?: number;
  /** Time on the ground before each arming. Default 5. */
  readonly waitS?: number;
  /** What goes wrong, a third of the way through each flight. Default: nothing. */
  readonly fault?: Fault;
  /** The fraction of frames that is lost, in each direction. Default 0. */
  readonly loss?: number;
  /** Send only heartbeats until asked for more. Default false. */
  readonly silent?: boolean;
  /** Decides wind, sensor noise and losses. Default 1. */
  readonly seed?: number;
  /** The Unix time at which the simulation starts. Default: noon UTC on 1 June 2025. */
  readonly startMs?: number;
  /** 32 bytes. Every frame is signed, and input that is not signed with it is ignored. */
  readonly signingKey?: Uint8Array;
}

type WithoutDefault = 'durationS' | 'fault' | 'signingKey';
export type Settings = Required<Omit<SimulationOptions, WithoutDefault>> & Pick<SimulationOptions, WithoutDefault>;

const DEFAULTS: Settings = {
  vehicle: 'copter',
  autopilot: 'ardupilot',
  camera: false,
  systemId: 1,
  flights: 1,
  waitS: 5,
  loss: 0,
  silent: false,
  seed: 1,
  startMs: Date.UTC(2025, 5, 1, 12),
};

export function withDefaults(options: SimulationOptions): Settings {
  return { ...DEFAULTS, ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) };
}
