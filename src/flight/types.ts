import type { Cell } from '../mfx/rows.js';
import type { Keys } from '../mfx/writer.js';
import type { CameraDefinition } from './camera-definition.js';
import type { FlightEvent } from './event.js';
import type { EventCatalog } from './px4/catalog.js';
import type { CameraInfo } from './state/cameras.js';

export const ENDINGS = ['disarm', 'reboot', 'link_lost', 'end_of_capture', 'interrupted'] as const;
export type Ending = (typeof ENDINGS)[number];

export interface Address {
  readonly systemId: number;
  readonly componentId: number;
}

/** A frame kept as bytes, with when it arrived. */
export interface StampedFrame {
  readonly bytes: Uint8Array;
  readonly arrivalMs: number;
}

export interface FlightOpening extends Address {
  /** When the arming heartbeat arrived; NaN in a raw stream. */
  readonly arrivalMs: number;
  /** The frames that carry what was learned before arming, oldest first. */
  readonly learned: readonly StampedFrame[];
}

/** All that a finished flight has to say besides its rows. */
export interface FlightResult extends Address {
  readonly uuid: string;
  /** The moment of t = 0 on the vehicle's own timeline. */
  readonly startMs: number;
  /** The same moment in UTC; undefined if neither the vehicle nor the capture tells. */
  readonly startUtcMs: number | undefined;
  readonly durationMs: number;
  readonly ending: Ending;
  /** The keys of `[meta]` that the flight itself gives. */
  readonly meta: Keys;
  readonly extensions: Readonly<Record<string, Keys>>;
}

/** Takes one flight's rows as they are made. The cells are reused. */
export interface FlightSink {
  /** False if there is no room for it. */
  point(cells: Float64Array): boolean;
  /** The points so far were second best, and better ones follow. */
  discardPoints(): void;
  event(cells: readonly Cell[]): boolean;
  finish(result: FlightResult): void;
}

/** Documents that explain what a vehicle sends. A lookup does no I/O. */
export interface Documents {
  /** `crc` is that of the vehicle's COMPONENT_METADATA, if heard. */
  eventCatalog(crc: number | undefined): EventCatalog | undefined;
  cameraDefinition(camera: CameraInfo): CameraDefinition | undefined;
}

/** What the engine needs from the world, and gives to it. */
export interface EngineHost {
  readonly documents: Documents;
  /** Undefined leaves the flight unrecorded for now; it is offered again at the next heartbeat. */
  openFlight(opening: FlightOpening): FlightSink | undefined;
  /** Every event as it happens, in flight or not. */
  onEvent?(vehicle: Address, event: FlightEvent): void;
}
