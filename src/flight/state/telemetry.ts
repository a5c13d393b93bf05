import type { Frame } from '../../mavlink/frame.js';
import * as M from '../../mavlink/messages.js';
import { isPlace, type Position, placeOf, RADIANS } from '../base/geo.js';
import type { BootContext } from './context.js';

const MAX_AGE_MS = 5_000;
const UNKNOWN_U16 = 65535;
export const FIX_3D = 3;

/** The latest value of something. NaN stands for unknown. */
export class Reading {
  value = Number.NaN;
  timeMs = Number.NEGATIVE_INFINITY;
  readonly #fallback: Reading | undefined;

  /** `fallback` stands in while this one is unknown. */
  constructor(fallback?: Reading) {
    this.#fallback = fallback;
  }

  set(value: number, timeMs: number): void {
    this.value = value;
    this.timeMs = timeMs;
  }

  /** NaN once the value is over 5 s old. */
  at(timeMs: number): number {
    const value = this.#freshAt(timeMs);
    return this.#fallback && Number.isNaN(value) ? this.#fallback.#freshAt(timeMs) : value;
  }

  #freshAt(timeMs: number): number {
    return timeMs - this.timeMs > MAX_AGE_MS ? Number.NaN : this.value;
  }
}

/** A position with the motion that its message gives. NaN stands for unknown. */
export class Fix {
  timeMs = Number.NEGATIVE_INFINITY;
  lat = Number.NaN;
  lon = Number.NaN;
  altM = Number.NaN;
  altRelM = Number.NaN;
  speedMs = Number.NaN;
  climbMs = Number.NaN;
  headingDeg = Number.NaN;
}

const unless = (value: number, unknown: number): number => (value === unknown ? Number.NaN : value);
const percent = (value: number): number => (value < 0 || value > 100 ? Number.NaN : value);

/** BATTERY_STATUS gives cells, or the whole voltage in the first one or two. */
function packVoltage(frame: Frame): number {
  const { voltages, voltages_ext } = M.BATTERY_STATUS;
  let millivolts = unless(voltages(frame), UNKNOWN_U16);
  for (let cell = 1; cell < 14; cell++) {
    const value = frame.u16(cell < 10 ? voltages.offset + 2 * cell : voltages_ext.offset + 2 * (cell - 10));
    if (value !== UNKNOWN_U16) millivolts += value;
  }
  return millivolts / 1000;
}

function unhealthyIn(status: Frame): number {
  const S = M.SYS_STATUS;
  const health = S.onboard_control_sensors_health(status);
  const inUse = S.onboard_control_sensors_present(status) & S.onboard_control_sensors_enabled(status);
  // Firmware that does not judge its sensors leaves the whole field at zero.
  return health === 0 ? Number.NaN : inUse & ~health;
}

/** The vehicle's latest position and readings, in the units of the file. */
export class Telemetry {
  /** From GLOBAL_POSITION_INT. */
  readonly fix = new Fix();
  /** From GPS_RAW_INT with a 3D fix. */
  readonly gpsFix = new Fix();
  /** Called after `fix` or `gpsFix` took a new position. */
  onFix: ((fix: Fix) => void) | undefined;
  readonly rollDeg = new Reading();
  readonly pitchDeg = new Reading();
  readonly yawDeg = new Reading();
  readonly airspeedMs = new Reading();
  readonly currentA = new Reading();
  readonly fixType = new Reading();
  readonly satellites = new Reading();
  readonly waypoint = new Reading();
  readonly waypointDistanceM = new Reading();
  readonly crossTrackM = new Reading();
  readonly altitudeErrorM = new Reading();
  /** The sensors that are fitted, in use and unhealthy, as a mask of MAV_SYS_STATUS_SENSOR. */
  readonly unhealthySensors = new Reading();
  readonly landedState = new Reading();
  /** The battery with the lowest id is the one that flies the vehicle. */
  mainBatteryId = Number.POSITIVE_INFINITY;
  readonly #packVolts = new Reading();
  readonly #packPercent = new Reading();
  /** From SYS_STATUS, or else from BATTERY_STATUS. */
  readonly batteryVolts = new Reading(this.#packVolts);
  readonly batteryPercent = new Reading(this.#packPercent);

  constructor({ bus }: BootContext) {
    bus.own(M.GLOBAL_POSITION_INT, (frame, timeMs) => this.#position(frame, timeMs));
    bus.own(M.GPS_RAW_INT, (frame, timeMs) => this.#gps(frame, timeMs));
    bus.own(M.ATTITUDE, (frame, timeMs) => {
      this.rollDeg.set(M.ATTITUDE.roll(frame) / RADIANS, timeMs);
      this.pitchDeg.set(M.ATTITUDE.pitch(frame) / RADIANS, timeMs);
      this.yawDeg.set(M.ATTITUDE.yaw(frame) / RADIANS, timeMs);
    });
    bus.own(M.VFR_HUD, (frame, timeMs) => this.airspeedMs.set(M.VFR_HUD.airspeed(frame), timeMs));
    bus.own(M.SYS_STATUS, (frame, timeMs) => {
      this.batteryVolts.set(unless(M.SYS_STATUS.voltage_battery(frame), UNKNOWN_U16) / 1000, timeMs);
      this.batteryPercent.set(percent(M.SYS_STATUS.battery_remaining(frame)), timeMs);
      this.currentA.set(unless(M.SYS_STATUS.current_battery(frame), -1) / 100, timeMs);
      this.unhealthySensors.set(unhealthyIn(frame), timeMs);
    });
    bus.own(M.BATTERY_STATUS, (frame, timeMs) => {
      if (M.BATTERY_STATUS.id(frame) > this.mainBatteryId) return;
      this.mainBatteryId = M.BATTERY_STATUS.id(frame);
      this.#packVolts.set(packVoltage(frame), timeMs);
      this.#packPercent.set(percent(M.BATTERY_STATUS.battery_remaining(frame)), timeMs);
    });
    bus.own(M.MISSION_CURRENT, (frame, timeMs) => {
      this.waypoint.set(unless(M.MISSION_CURRENT.seq(frame), UNKNOWN_U16), timeMs);
    });
    bus.own(M.NAV_CONTROLLER_OUTPUT, (frame, timeMs) => {
      // Autopilots cap the distance at the field's largest value.
      this.waypointDistanceM.set(unless(M.NAV_CONTROLLER_OUTPUT.wp_dist(frame), UNKNOWN_U16), timeMs);
      this.crossTrackM.set(M.NAV_CONTROLLER_OUTPUT.xtrack_error(frame), timeMs);
      this.altitudeErrorM.set(M.NAV_CONTROLLER_OUTPUT.alt_error(frame), timeMs);
    });
    bus.own(M.EXTENDED_SYS_STATE, (frame, timeMs) => {
      this.landedState.set(unless(M.EXTENDED_SYS_STATE.landed_state(frame), 0), timeMs);
    });
  }

  /** The estimator's position, unless the GPS has a much newer one. */
  get bestFix(): Fix {
    return this.gpsFix.timeMs > this.fix.timeMs + MAX_AGE_MS ? this.gpsFix : this.fix;
  }

  position(): Position | undefined {
    const { lat, lon, altM } = this.bestFix;
    return placeOf(lat, lon, altM);
  }

  #position(frame: Frame, timeMs: number): void {
    const { fix } = this;
    const P = M.GLOBAL_POSITION_INT;
    const lat = P.lat(frame) / 1e7;
    const lon = P.lon(frame) / 1e7;
    if (!isPlace(lat, lon)) return;
    const north = P.vx(frame);
    const east = P.vy(frame);
    const heading = P.hdg(frame);
    fix.timeMs = timeMs;
    fix.lat = lat;
    fix.lon = lon;
    fix.altM = P.alt(frame) / 1000;
    fix.altRelM = P.relative_alt(frame) / 1000;
    fix.speedMs = Math.sqrt(north * north + east * east) / 100;
    fix.climbMs = -P.vz(frame) / 100;
    fix.headingDeg = heading > 35999 ? Number.NaN : heading / 100;
    this.onFix?.(fix);
  }

  #gps(frame: Frame, timeMs: number): void {
    const { gpsFix } = this;
    const G = M.GPS_RAW_INT;
    this.fixType.set(G.fix_type(frame), timeMs);
    this.satellites.set(unless(G.satellites_visible(frame), 255), timeMs);
    const lat = G.lat(frame) / 1e7;
    const lon = G.lon(frame) / 1e7;
    if (G.fix_type(frame) < FIX_3D || !isPlace(lat, lon)) return;
    gpsFix.timeMs = timeMs;
    gpsFix.lat = lat;
    gpsFix.lon = lon;
    gpsFix.altM = G.alt(frame) / 1000;
    gpsFix.speedMs = unless(G.vel(frame), UNKNOWN_U16) / 100;
    this.onFix?.(gpsFix);
  }
}
