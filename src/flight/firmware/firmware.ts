import type { Dialect } from '../../mavlink/dialect.js';
import type { DroneType } from '../base/heartbeat.js';

/** What a text or an event of the autopilot's says has happened. */
export type Meaning =
  | 'crash'
  | 'parachute'
  | 'termination'
  | 'motor fault'
  | 'returning'
  | 'fence breached'
  | 'fence regained'
  | 'rc lost'
  | 'station lost'
  | 'failsafe'
  | 'jamming'
  | 'spoofing';

/** What picks a firmware's meanings. */
export interface Build {
  readonly autopilot: number;
  readonly systemId: number;
  readonly componentId: number;
  /** Major times 100 plus minor, such as 405. NaN until the vehicle has said. */
  readonly version: number;
}

/** The outputs that drive lifting motors, counted from 0 and in the order of the motors' numbers. */
export interface Motors {
  readonly outputs: readonly number[];
  readonly minUs: number;
  readonly maxUs: number;
}

export type ParameterLookup = (name: string) => number | undefined;

/** What the fields of MAVLink mean on one autopilot. `others.ts` has what the protocol says, and each firmware departs from that. */
export interface Firmware {
  /** GLOBAL_POSITION_INT.vz. Where it is only likely, the altitude has the last word. */
  readonly vzPoints: 'down' | 'likely down' | 'likely up';
  readonly sendsVelocity: boolean;
  readonly headingPerDegree: number;
  /** Multiplies NAV_CONTROLLER_OUTPUT.alt_error to give the demanded altitude less the actual one. */
  readonly altitudeErrorSign: 1 | -1;
  /** Whether `eph` is a dilution of precision, and no distance. */
  readonly sendsHdop: boolean;
  /** What `rssi` is at full strength. */
  readonly fullRssi: number;
  /** Whether the heartbeat of an armed vehicle says STANDBY while it is on the ground. */
  readonly standbyMeansLanded: boolean;
  /** Whether the state FLIGHT_TERMINATION also stands for a kill switch. */
  readonly terminatesForKillSwitch: boolean;
  /** Whether a sensor that is needed and missing shows as enabled but not present. */
  readonly enablesMissingSensors: boolean;
  /** Whether SYS_STATUS shows the battery with least left, and not the first. */
  readonly showsEmptiestBattery: boolean;
  /** Whether an integer parameter is sent as its bytes, and not as a float of that value. */
  readonly parametersAreBytes: boolean;
  /** Whether item 0 of the mission is home, which moves by itself. */
  readonly firstItemIsHome: boolean;
  /** Whether cameras that the autopilot drives are numbered in `lens_id`, from 0. */
  readonly numbersCamerasByLens: boolean;
  /** Whether severity 1 may mark a routine text. */
  readonly mayHaveOldSeverities: boolean;
  /** The mode that holds the vehicle where it is, and also takes orders to go elsewhere. */
  readonly holdMode: string | undefined;
  /** From what value `vibration` is a fault, in m/s². */
  readonly vibrationLimitMs2: number;
  /** The first that matches a text gives its meaning. */
  readonly sayings: readonly (readonly [RegExp, Meaning | undefined])[];
  /** The worst axis of VIBRATION, in m/s². */
  vibration(x: number, y: number, z: number): number;
  modeName(customMode: number, droneType: DroneType, dialect: Dialect): string | undefined;
  /** For a mode that neither `modeName` nor the vehicle names. */
  spareModeName(customMode: number): string | undefined;
  /** Whether something that calls itself a plane takes off upright. */
  isVtol(modeName: string | undefined, vtolState: number, parameter: ParameterLookup): boolean;
  /** Undefined where the parameters do not tell. */
  motors(parameter: ParameterLookup): Motors | undefined;
}

/** Finds motors by the function that a parameter gives to each of 16 outputs. */
export function outputsOf(functions: readonly number[], functionOf: (output: number) => number | undefined): number[] {
  const given = Array.from({ length: 16 }, (_, output) => functionOf(output + 1));
  const outputs = functions.map((motor) => given.indexOf(motor));
  return outputs.slice(0, outputs.findLastIndex((output) => output >= 0) + 1);
}
