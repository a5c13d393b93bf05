import type { Frame } from '../../mavlink/frame.js';
import { GPS_RAW_INT, SYSTEM_TIME } from '../../mavlink/messages.js';
import type { Keys } from '../../mfx/writer.js';
import { sourceOf } from '../base/address.js';
import { Bus, type Sender } from '../base/bus.js';
import type { FlightEvent } from '../base/event.js';
import { known } from '../base/values.js';
import { Airborne } from '../events/airborne.js';
import { watchBattery } from '../events/battery.js';
import { Photos } from '../events/cameras/photos.js';
import { watchVideo } from '../events/cameras/video.js';
import type { FlightContext } from '../events/context.js';
import { watchEstimator } from '../events/estimator.js';
import { watchFailsafe } from '../events/failsafe.js';
import { watchFence } from '../events/fence.js';
import { watchGps } from '../events/gps.js';
import { watchModes } from '../events/modes.js';
import { watchSensors } from '../events/sensors.js';
import { watchTargets } from '../events/targets.js';
import { watchTransitions } from '../events/transitions.js';
import { watchWaypoints } from '../events/waypoints.js';
import { EventLog } from '../file/event-log.js';
import { FlightId } from '../file/flight-id.js';
import { Origin } from '../file/origin.js';
import { cameraKeys, vehicleKeys } from '../file/sections.js';
import type { Ending, FlightResult, FlightSink } from '../file/sink.js';
import { Summary } from '../file/summary.js';
import { Track } from '../file/track.js';
import type { VehicleState } from '../state/vehicle-state.js';
import type { FlightView } from './view.js';

/** Texts and events count from this long before arming to this long after disarming. */
export const MARGIN_MS = 2_000;

/** The watchers that only emit events. A new kind of event is a file in events/ and a name here. */
const WATCHERS = [
  watchModes,
  watchTransitions,
  watchWaypoints,
  watchTargets,
  watchGps,
  watchSensors,
  watchFence,
  watchBattery,
  watchEstimator,
  watchFailsafe,
];

export interface Arming {
  readonly timeMs: number;
  readonly arrivalMs: number;
  /** False if the vehicle was armed when first heard. */
  readonly seen: boolean;
  /** What tells this arming from any other. */
  readonly seed: string;
  /** Whether it is read from the autopilot's own log, and so crossed no link. */
  readonly onboard: boolean;
}

/** One armed period of one vehicle. */
export class Flight implements FlightView {
  readonly arming: Arming;
  readonly track: Track;
  readonly photos: Photos;
  readonly #context: FlightContext;
  readonly #sink: FlightSink;
  readonly #origin: Origin;
  readonly #log: EventLog;
  readonly #airborne: Airborne;
  readonly #summary: Summary;
  readonly #id: FlightId;
  readonly #videoCameras: ReadonlySet<number>;
  #utcOffsetMs: number;
  #utcSettings: number;
  #latestMs: number;
  #hadGps = false;
  /** PX4 moves home to where it stands once it is disarmed. */
  #vehicleAtDisarm: Keys | undefined;
  disarmedMs: number | undefined;

  constructor(vehicle: VehicleState, sink: FlightSink, arming: Arming) {
    const { telemetry, utc } = vehicle;
    const [armed, throughout] = [new Bus(), new Bus()];
    const context = { vehicle, armed, throughout, sawArming: arming.seen, emit: vehicle.context.emit };
    this.arming = arming;
    this.#latestMs = arming.timeMs;
    this.#context = context;
    this.#sink = sink;
    this.#origin = new Origin(arming.timeMs);
    this.#log = new EventLog(this.#origin, sink, sourceOf(vehicle.context.address));
    this.#id = new FlightId(arming.seed, armed);
    this.track = new Track(vehicle, this.#origin, sink, arming.seen);
    this.photos = new Photos(context);
    this.#airborne = new Airborne(context, arming.timeMs);
    this.#summary = new Summary(context);
    this.#videoCameras = watchVideo(context);
    for (const watch of WATCHERS) watch(context);
    telemetry.onFix = (fix) => {
      this.track.add(fix);
      if (fix === telemetry.fix) this.#airborne.follow(fix);
    };
    armed.own(GPS_RAW_INT, (frame) => {
      this.#hadGps ||= GPS_RAW_INT.fix_type(frame) > 1;
    });
    // The reading nearest to t = 0 dates it best, unless the vehicle's clock is set later.
    [this.#utcOffsetMs, this.#utcSettings] = [utc.offsetMs, utc.settings];
    armed.own(SYSTEM_TIME, () => this.redate());
  }

  get durationMs(): number {
    return (this.disarmedMs ?? this.#latestMs) - this.arming.timeMs;
  }

  get points(): number {
    return this.track.count;
  }

  get hasTrack(): boolean {
    return this.track.source !== 'none';
  }

  get photoCounts(): ReadonlyMap<number, number> {
    return this.photos.counts;
  }

  /** Takes the vehicle's date anew if its clock was set. */
  redate(): void {
    const { offsetMs, settings } = this.#context.vehicle.utc;
    if (settings !== this.#utcSettings) [this.#utcOffsetMs, this.#utcSettings] = [offsetMs, settings];
  }

  dispatch(sender: Sender, frame: Frame, timeMs: number): void {
    if (this.disarmedMs === undefined) this.#context.armed.dispatch(sender, frame, timeMs);
    this.#context.throughout.dispatch(sender, frame, timeMs);
  }

  log(event: FlightEvent): void {
    const inside =
      event.timeMs >= this.arming.timeMs - MARGIN_MS && !(event.timeMs > (this.disarmedMs as number) + MARGIN_MS);
    if (inside) this.#log.add(event);
  }

  /** `provenMs` is the time that frames have shown; `nowMs` runs on through a silence. */
  sweep(nowMs: number, provenMs: number): void {
    if (Number.isFinite(provenMs)) this.#latestMs = provenMs;
    this.#context.armed.sweep(nowMs);
    this.#context.throughout.sweep(nowMs);
    this.#log.sweep(provenMs);
  }

  disarm(timeMs: number): void {
    this.#context.vehicle.telemetry.onFix = undefined;
    this.#context.emit(timeMs, 'disarm', 'disarmed');
    this.#airborne.disarmed(timeMs);
    this.#vehicleAtDisarm = vehicleKeys(this.#context.vehicle);
    this.disarmedMs = timeMs;
  }

  /** Hands the flight to its sink. After a disarm, `ending` and `lastHeardMs` do not matter. */
  finish(ending: Ending, lastHeardMs: number, linkKeys: Keys): void {
    const { vehicle } = this.#context;
    const endMs = Math.max(this.disarmedMs ?? lastHeardMs, this.track.lastMs, this.#origin.timeMs + 1);
    vehicle.telemetry.onFix = undefined;
    vehicle.context.bus.sweep(Number.POSITIVE_INFINITY);
    this.#airborne.finish(endMs);
    this.sweep(Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY);
    this.#sink.finish(this.#result(this.disarmedMs === undefined ? ending : 'disarm', endMs, linkKeys));
  }

  #result(ending: Ending, endMs: number, linkKeys: Keys): FlightResult {
    const { vehicle } = this.#context;
    const { identity, mission, context } = vehicle;
    const { figures, source, dropped } = this.track;
    const startMs = this.#origin.timeMs;
    const dates = { vehicle: startMs + this.#utcOffsetMs, host: this.arming.arrivalMs };
    const [clock, startUtcMs] = Object.entries(dates).find(([, ms]) => !Number.isNaN(ms)) ?? ['assumed', undefined];
    const place = figures?.first;
    const cameras = [...vehicle.cameras.all.values()]
      .filter(({ id, info }) => info || !this.photos.isEcho(id))
      .sort((a, b) => a.id - b.id);
    const sensors = { imu: true, gps: this.#hadGps, rgb: cameras.length > 0, video: this.#videoCameras.size > 0 };
    const extensions: Record<string, Keys> = {
      x_vehicle: this.#vehicleAtDisarm ?? vehicleKeys(vehicle),
      x_recorder: {
        start: this.arming.seen ? 'armed' : 'already_armed',
        end: ending,
        clock,
        position_source: source,
        ...linkKeys,
        points_dropped: dropped || undefined,
        events_dropped: this.#log.dropped || undefined,
      },
      x_summary: {
        air_time_s: known(this.#airborne.airTimeMs / 1000, 1),
        distance_m: figures && known(figures.distanceM, 1),
        max_height_m: figures && known(figures.maxHeightM, 2),
        max_speed_ms: figures && known(figures.maxSpeedMs, 2),
        max_range_m: figures && known(figures.maxRangeM, 1),
        ...this.#summary.keys(),
      },
    };
    if (mission.items.size > 0) extensions.x_mission = mission.keys();
    for (const camera of cameras) {
      extensions[`x_camera_${camera.id}`] = cameraKeys(vehicle, camera, this.photos.counts.get(camera.id) ?? 0);
    }
    const meta = {
      drone_id: identity.uid ? `uid:${identity.uid}` : `sys:${context.address.systemId}`,
      drone_type: identity.droneType,
      status: this.arming.seen && ending === 'disarm' ? 'complete' : 'incomplete',
      location: place ? `${place.lat.toFixed(5)}, ${place.lon.toFixed(5)}` : 'unknown',
      sensors: Object.entries(sensors).flatMap(([name, seen]) => (seen ? [name] : [])),
      source_format_detail: `MAVLink ${identity.mavlinkVersion}`,
    };
    const uuid = this.#id.uuid();
    return { ...context.address, uuid, startMs, startUtcMs, durationMs: endMs - startMs, ending, meta, extensions };
  }
}
